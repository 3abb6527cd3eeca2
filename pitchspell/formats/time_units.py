"""The units in which a caller or a table may give times."""

from pitchspell.errors import PitchspellError

# A quarter note lasts 500 ms, as in a MIDI file that sets no tempo.
MILLISECONDS = {"ms": 1, "s": 1000, "quarters": 500}


def check_time_unit(time_unit: str | None) -> None:
    if time_unit not in (None, *MILLISECONDS):
        raise PitchspellError(f"time_unit must be 'ms', 's' or 'quarters', got {time_unit!r}")
