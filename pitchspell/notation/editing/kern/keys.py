"""Move a kern file's key signatures to the other enharmonic side."""

import re

from pitchspell.formats.scores.kern import key_signature, signature_of
from pitchspell.formats.scores.score import NO_KEY
from pitchspell.notation.editing.kern.text import Text
from pitchspell.pitch import LETTERS, letter_and_alter, to_fifths

_KEY = re.compile(r"\*(([A-Ga-g])([-#]?)(:(?:[a-z]{3})?))")


def moved(signature: int, move: int) -> int:
    """Return a signature with `move` added, unless it would then have more than seven sharps or flats."""
    return signature + move if abs(signature + move) <= 7 else signature


def move_signatures(text: Text, move: int) -> None:
    """Move each signature such as ``*k[f#c#]``, and each key such as ``*D:``, that can be `moved`."""
    for address, word in text.interpretations():
        if word.startswith("*k[") and (old := key_signature(word)) is not NO_KEY:
            if (new := moved(int(old), move)) != old:
                letters, sign = (LETTERS, "#") if new > 0 else (LETTERS[::-1], "-")
                text.replace(address, f"*k[{''.join(each + sign for each in letters[: abs(new)].lower())}]")
        elif (key := _KEY.fullmatch(word)) and abs(signature_of(key[1]) + move) <= 7:
            _, tonic, sign, mode = key.groups()
            letter, alter = letter_and_alter(
                to_fifths(tonic.upper(), sign.count("#") - sign.count("-")) + move
            )
            letter = letter if tonic.isupper() else letter.lower()
            text.replace(address, f"*{letter}{'#' * alter}{'-' * -alter}{mode}")
