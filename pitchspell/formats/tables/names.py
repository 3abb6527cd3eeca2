"""Read a table's column of pitch names, in our notation or with music21's dash for a flat."""

import polars as pl

from pitchspell.errors import PitchspellError, warn
from pitchspell.formats.tables.cells import Cells
from pitchspell.pitch import parse_name, to_midi

NAME_LIKE = r"^[A-Ga-g][-#♯x𝄪b♭𝄫♮]*[0-9]*$"
_DASHED = r"^[A-Ga-g]-"
_DOUBTFUL = r"^[A-Ga-g]-1$"  # C-1 is the lowest C, or music21's C flat 1


def parse_names(cells: Cells, role: str, midi: pl.Series | None = None) -> tuple[pl.Series, pl.Series]:
    """Return ``fifths`` and ``midi`` from a column of names. ``midi`` is null where no octave is given.

    The table's own `midi`, or else its other names, decide what a dash means. Raise `PitchspellError` if
    nothing does, or if a cell is not a name.
    """
    text = cells.text(role)
    if text.str.contains(_DASHED).any():
        flat = _dash_is_flat(cells, role) if midi is None else _sounds_flat(text, midi)
        text = text.zip_with(~flat.fill_null(False), text.str.replace_all("-", "b", literal=True))
    positions, pitches = {}, {}
    for name in text.drop_nulls().unique(maintain_order=True):
        try:
            positions[name], pitches[name] = parse_name(name)
        except PitchspellError:
            cells.refuse(role, text == name, "is not a pitch such as C4, F#4 or Bb3")
    return (
        text.replace_strict(positions, default=None, return_dtype=pl.Int64),
        text.replace_strict(pitches, default=None, return_dtype=pl.Int64),
    )


def _sounds_flat(text: pl.Series, midi: pl.Series) -> pl.Series:
    naturals = {letter: to_midi(letter, 0, -1) for letter in "CDEFGAB"}
    natural = (
        text.str.head(1).str.to_uppercase().replace_strict(naturals, default=None, return_dtype=pl.Int64)
    )
    return text.str.contains(_DASHED) & ((natural != midi % 12) | ~text.str.contains(r"^.-\d+$"))


def _dash_is_flat(cells: Cells, role: str) -> pl.Series:
    text = cells.text(role)
    dashed, doubtful = text.str.contains(_DASHED), text.str.contains(_DOUBTFUL)
    has_dash_flats, has_other_flats = (dashed & ~doubtful).any(), text.str.contains("^.[b♭𝄫]|^.[#♯]+-").any()
    if has_dash_flats == has_other_flats:
        cells.refuse(role, doubtful, "may have a flat or an octave below 0; write flats with b, as in Bb3")
    if has_dash_flats and not text.str.contains(r"^.\d").any():  # trackers pad a natural's name, as in C-4
        cause = "may be a flat or a natural, since no name is plain; write flats with b, as in Bb3"
        cells.refuse(role, text.str.contains(r"^[CFcf]-\d"), cause)
        if text.str.contains("#").any():
            warn(f"{cells.where}: took the dash in {text.filter(dashed)[0]!r} for a flat, as music21 does")
    return dashed if has_dash_flats else dashed & ~doubtful
