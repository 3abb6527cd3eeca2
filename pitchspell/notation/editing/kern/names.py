"""Change names in a bar of kern, and nothing but those and the accidentals that they affect.

A kern note always has its sharps or flats, whatever the signature and the notes before it. So a change can
affect only the marks that say what is printed: ``n`` for a natural, ``X`` after a sign that is shown in any
case, and ``y`` after one that is hidden.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from pitchspell.formats.scores.kern.layout import Line, Word
from pitchspell.formats.scores.kern.tokens import PITCH, TYPED_SIGNS, parse
from pitchspell.formats.scores.ties import TIE_STOP
from pitchspell.notation.accidentals import Written, needed
from pitchspell.notation.editing.kern.keys import moved
from pitchspell.pitch import letter_and_alter, octave

# Doubled, X and y are about the whole note. A y straight after the letters would hide any sign put before it.
_SIGN = re.compile(r"[-#n]+(?:X(?!X)|y(?!y))?|(?<=[a-gA-G])y(?!y)")
_FORCED = re.compile(r"[-#n]X(?!X)")
_HIDDEN = re.compile(r"(?<=[-#n])y(?!y)")
_PLAIN_NATURAL = re.compile(r"n+(?![-#nXxyijZ])")  # x, i, j and Z are the usual marks of an editor's signs


def name_of(word: str) -> Written:
    """Return the name of a notehead such as ``8f#L``."""
    _, midi, fifths, _ = parse(word).notes[0]
    return Written(*letter_and_alter(fifths), octave(midi, fifths))


def ties_of(word: str) -> int:
    """Return the flags of a notehead's ties."""
    return parse(word).notes[0][3]


def is_signed(word: str, is_needed: bool) -> bool:
    """Return whether a notehead is printed with an accidental, given whether it needs one."""
    return not _HIDDEN.search(word) and bool(is_needed or _FORCED.search(word) or "n" in word)


def by_staff(bar: Sequence[Line]) -> dict[tuple[int, int], list[Word]]:
    """Return the noteheads of a bar in order of time, for each staff and key signature."""
    staves = defaultdict(list)
    for word in (word for line in bar for word in line.heads()):
        staves[word.column.staff, word.column.signature].append(word)
    return staves


def renamed(
    bar: Sequence[Line], names: Mapping[tuple[int, int], Written], signature_move: int
) -> Iterator[tuple[tuple[int, int], str]]:
    """Yield the address and the new text of each word that changes if noteheads get these `names`."""
    for (_, signature), words in by_staff(bar).items():
        tied = [bool(ties_of(word.text) & TIE_STOP) for word in words]
        old = [name_of(word.text) for word in words]
        new = [names.get(word.address, name) for word, name in zip(words, old, strict=True)]
        before = needed(list(zip(old, tied, strict=True)), signature)
        after = needed(list(zip(new, tied, strict=True)), moved(signature, signature_move))
        for word, was, name, was_needed, is_needed in zip(words, old, new, before, after, strict=True):
            if name != was:
                yield word.address, _with_name(word.text, name, is_needed)
            elif is_needed != was_needed:
                yield (
                    word.address,
                    _shown(word.text, name) if is_needed else _PLAIN_NATURAL.sub("", word.text),
                )


def _with_name(word: str, name: Written, is_needed: bool) -> str:
    word, alter = word.translate(TYPED_SIGNS), int(name.alter)
    letters = name.letter.lower() * (name.octave - 3) or name.letter * (4 - name.octave)
    sign = "#" * alter + "-" * -alter or "n" * is_needed
    # Some editions put X on every sign that their source prints.
    forced = "X" * bool(is_needed and alter and _FORCED.search(word))
    return PITCH.sub(letters + sign + forced, _SIGN.sub("", word), count=1)


def _shown(word: str, name: Written) -> str:
    if not name.alter and "n" not in word:
        word = PITCH.sub(r"\g<0>n", word, count=1)
    return _HIDDEN.sub("", word)
