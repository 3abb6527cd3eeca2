"""Describe each note by a set of features, nearly all of which are intervals from it to other notes."""

from collections.abc import Iterator

import numpy as np

from pitchspell.algorithms.compiling import helper, kernel
from pitchspell.pitch import Ints
from pitchspell.proofreading.wrong_notes.codes import ROOM, Codes, Group, add_code
from pitchspell.proofreading.wrong_notes.layout import FLATTEST, NAMES, Lines, Record, Records
from pitchspell.proofreading.wrong_notes.parallels import KEPT, parallels

_BLOCK = 2048  # notes that are described at once
_MOST_NOTES = 24  # of one chord that are looked at
_NOTES_BACK = 64  # among which held notes are sought
_NOTES_AROUND = 96  # on each side, among which the same letter is sought
_CHORDS_AROUND = 8
_NONE = 99  # in place of an interval
_ROUNDING_MS = 2


def features(score: Lines, voices: Lines, wanted: Ints) -> Iterator[Codes]:
    """Yield, block by block, the codes of the wanted notes of `score`. A row may hold a code twice."""
    notes = score.notes
    tally = np.zeros((len(score.chords) + 1, NAMES), np.int32)  # of the chords so far that have each name
    tally[notes["in_score"] + 1, notes["fifths"] - FLATTEST] = 1
    np.cumsum(tally, axis=0, out=tally)
    bar_onsets = np.append(notes["onset"], notes["end"].max() + 1)[
        np.searchsorted(np.maximum.accumulate(notes["bar"]), np.arange(notes["bar"].max() + 2))
    ]
    recurrences = []
    for lines, column in ((score, "in_score"), (voices, "in_voice")):
        chords, place = np.unique(notes[column][wanted].astype(np.int64), return_inverse=True)
        recurrences.append((lines, chords, parallels(lines.chords, chords), place))
    motion = np.empty(len(notes), np.int64)
    _motions(notes, *voices, motion)
    for start in range(0, len(wanted), _BLOCK):
        block = wanted[start : start + _BLOCK]
        codes = np.empty((len(block), ROOM), np.int32)
        codes[:, 0] = 0
        _describe(*score, *voices, motion, tally, bar_onsets, block, codes)
        for kind, (lines, chords, found, place) in enumerate(recurrences):
            _recurrences(notes, block, kind, *lines, chords, found, place[start : start + _BLOCK], codes)
        yield codes


@helper
def _within(value: int, limit: int) -> int:
    return max(-limit, min(value, limit))


@helper
def _doublings(value: int) -> int:
    """Return 0 for 0, 1 for 1, 2 for 2 and 3, 3 for 4 to 7, and so on."""
    count = 0
    while value > 0:
        value, count = value >> 1, count + 1
    return count


@helper
def _longer(length: int, than: int) -> int:
    """Return -1, 0 or 1, with room for the rounding of times."""
    return (length > than + _ROUNDING_MS) - (length < than - _ROUNDING_MS)


@helper
def _nearest(notes: Records, chords: Records, c: int, distance: int, step: int) -> int:
    """Return the note that is nearest to `step` in a chord so far along the line from `c`, or -1."""
    if not 0 <= c + distance < len(chords) or chords[c + distance].line != chords[c].line:
        return -1
    chord = chords[c + distance]
    best = chord.start
    for j in range(chord.start + 1, min(chord.stop, chord.start + _MOST_NOTES)):
        if abs(notes[j].step - step) < abs(notes[best].step - step):
            best = j
    return int(best)


@kernel
def _motions(notes: Records, by_voice: Records, voices: Records, motion: Ints) -> None:
    """Note how each note is reached and left in its voice: by repetition, by step, by leap, or not at all."""
    for i in range(len(notes)):
        motion[i] = 0
        for side in (-1, 1):
            j = _nearest(by_voice, voices, notes[i].in_voice, side, notes[i].step)
            motion[i] = 3 * motion[i] + (min(abs(by_voice[j].step - notes[i].step), 2) if j >= 0 else 2)


@kernel
def _describe(
    notes: Records,
    chords: Records,
    by_voice: Records,
    voices: Records,
    motion: Ints,
    tally: Codes,
    bar_onsets: Codes,
    wanted: Ints,
    codes: Codes,
) -> None:
    for n in range(len(wanted)):
        i, own = wanted[n], codes[n]
        _itself(notes[i], motion[i], bar_onsets, own)
        _harmony(notes, chords, motion, i, own)
        _melody(notes[i], by_voice, voices, own)
        _neighbourhood(notes, chords, i, own)
        _letters(notes, i, own)
        _counts(notes[i], tally, own)


@helper
def _itself(note: Record, motion: int, bar_onsets: Codes, codes: Codes) -> None:
    """Describe the note alone. Its place in the bar comes from the onsets, since few tables have beats."""
    bar = max(bar_onsets[note.bar + 1] - bar_onsets[note.bar], 1)
    place = round(48 * (note.onset - bar_onsets[note.bar]) / bar)
    strength = (place % 48 == 0) + (place % 24 == 0) + (place % 12 == 0 or place % 16 == 0)
    strength += place % 6 == 0 or place % 8 == 0
    add_code(codes, Group.SIGNATURE, note.fifths - note.signature, (note.fifths + 1) // 7, 0, 0)
    add_code(codes, Group.NAME, note.fifths, 0, 0, 0)
    add_code(codes, Group.REGISTER, note.step // 3, 0, 0, 0)
    add_code(codes, Group.RHYTHM, 0, min(_doublings(48 * (note.end - note.onset) // bar), 7), strength, 0)
    add_code(codes, Group.RHYTHM, 1, motion, strength, 0)


@helper
def _harmony(notes: Records, chords: Records, motion: Ints, i: int, codes: Codes) -> None:
    """Describe the notes that sound with this one."""
    note = notes[i]
    chord = chords[note.in_score]
    bass = top = i
    names = 0
    stop = min(chord.stop, i + _NOTES_BACK)
    for j in range(max(stop - 2 * _NOTES_BACK, chord.start - _NOTES_BACK, 0), stop):
        other = notes[j]
        if j == i or (j < chord.start and other.end <= note.onset + _ROUNDING_MS):
            continue
        fifths, steps = other.fifths - note.fifths, other.step - note.step
        add_code(codes, Group.SOUNDING, fifths, j < chord.start, _longer(other.end, note.end), 0)
        spacing = np.sign(steps) * (1 + (abs(steps) > 7))
        add_code(
            codes, Group.SPACING, fifths, spacing, (other.voice == note.voice) + (other.part == note.part), 0
        )
        add_code(codes, Group.OTHER_MOTION, fifths, motion[j], 0, 0)
        bass = j if other.step < notes[bass].step else bass
        top = j if other.step > notes[top].step else top
        names |= 1 << (_within(fifths, 15) + 15)
    add_code(codes, Group.BASS, notes[bass].fifths - note.fifths, bass == i, motion[i] % 3, 0)
    add_code(codes, Group.TOP, notes[top].fifths - note.fifths, top == i, 0, 0)
    add_code(codes, Group.CHORD, names, 0, 0, 0)
    for j in range(stop, min(stop + _MOST_NOTES, len(notes))):
        if notes[j].onset < note.end - _ROUNDING_MS:
            first = notes[j].in_score == note.in_score + 1
            add_code(codes, Group.ENTERING, notes[j].fifths - note.fifths, first, motion[j] % 3, 0)


@helper
def _melody(note: Record, notes: Records, chords: Records, codes: Codes) -> None:
    """Describe the note's own voice."""
    before = after = _NONE
    for side in (-1, 1):
        last = _NONE
        for k in range(1, 5):
            j = _nearest(notes, chords, note.in_voice, side * k, note.step)
            if j < 0:
                break
            other = notes[j]
            fifths, steps = other.fifths - note.fifths, other.step - note.step
            interval = 32 * fifths + (steps if abs(steps) < 8 else 8 * np.sign(steps))
            add_code(codes, Group.MELODY, side * k, interval, 0, 0)
            chord = chords[other.in_voice]
            if k <= 2 and chord.stop - chord.start > 1:
                for m in range(chord.start, min(chord.stop, chord.start + _MOST_NOTES)):
                    add_code(codes, Group.MELODY_CHORD, side * k, notes[m].fifths - note.fifths, 0, 0)
            if k == 1:
                rest = (other.onset - note.end if side > 0 else note.onset - other.end) > _ROUNDING_MS
                longer = _longer(other.end - other.onset, note.end - note.onset)
                add_code(codes, Group.LINK, side, fifths, 3 * rest + longer, 0)
                add_code(codes, Group.LINK, 2 * side, other.bar == note.bar, _within(steps, 3), 0)
                before, after = (interval, after) if side < 0 else (before, interval)
            elif k == 2:
                add_code(codes, Group.PAIR, side, last, interval, 0)
            last = interval
    add_code(codes, Group.TURN, before, after, 0, 0)


@helper
def _neighbourhood(notes: Records, chords: Records, i: int, codes: Codes) -> None:
    """Describe the chords before and after the note, in all voices."""
    note = notes[i]
    for side in (-1, 1):
        close = seen = 0
        for k in range(1, _CHORDS_AROUND + 1):
            if not 0 <= note.in_score + side * k < len(chords):
                break
            chord = chords[note.in_score + side * k]
            distance = side * (1 + _doublings(k - 1))  # chords 3 and 4 count as one, and so do 5 to 8
            seen = seen if k in (4, 6, 7, 8) else 0
            nearest = chord.start
            for j in range(chord.start, min(chord.stop, chord.start + _MOST_NOTES)):
                fifths = notes[j].fifths - note.fifths
                if not seen >> (fifths & 63) & 1:
                    seen |= 1 << (fifths & 63)
                    add_code(codes, Group.NEARBY, distance, fifths, chord.bar == note.bar, 0)
                if abs(notes[j].step - note.step) < abs(notes[nearest].step - note.step):
                    nearest = j
            if close < 2 and abs(notes[nearest].step - note.step) <= 2:
                add_code(
                    codes, Group.CLOSE, side * (1 + close), notes[nearest].fifths - note.fifths, min(k, 3), 0
                )
                close += 1
            if k <= 3:
                bass = notes[chord.start]
                add_code(
                    codes, Group.NEAR_BASS, side * k, bass.fifths - note.fifths, bass.step < note.step - 5, 0
                )


@helper
def _letters(notes: Records, i: int, codes: Codes) -> None:
    """Describe the last and the next form of each letter, and of the note's own line of the staff."""
    note = notes[i]
    forms = 0
    for side in (-1, 1):
        letters, names, form, on_line = 0, 0, _NONE, False
        j = i
        while 0 <= j < len(notes) and abs(j - i) < _NOTES_AROUND and notes[j].in_score == note.in_score:
            j += side
        for _ in range(_NOTES_AROUND):
            if not 0 <= j < len(notes):
                break
            other = notes[j]
            j += side
            fifths, bars = other.fifths - note.fifths, min(abs(other.bar - note.bar), 2)
            if not letters >> (fifths % 7) & 1:
                letters |= 1 << (fifths % 7)
                add_code(codes, Group.LETTER, side, fifths, bars > 0, 0)
            if fifths % 7 == 0:
                distance = min(_doublings(abs(other.in_score - note.in_score)), 5)
                if not names >> (fifths & 63) & 1:
                    where = 4 * bars + 2 * (other.step == note.step) + (other.part == note.part)
                    add_code(codes, Group.OWN_LETTER, side * (1 + (names != 0)), fifths, distance, where)
                    form = form if names else fifths
                    names |= 1 << (fifths & 63)
                if not on_line and other.step == note.step and other.part == note.part:
                    on_line = True
                    altered = (note.fifths - note.signature + 1) // 7
                    add_code(codes, Group.OWN_LINE, side, fifths, bars, altered)
        forms = 256 * forms + form
    add_code(codes, Group.OWN_BOTH, forms, (note.fifths - note.signature + 1) // 7, 0, 0)


@helper
def _counts(note: Record, tally: Codes, codes: Codes) -> None:
    """Describe how common each name is around the note."""
    for reach in (12, 64):
        first, last = max(note.in_score - reach, 0), min(note.in_score + reach + 1, len(tally) - 1)
        for name in range(NAMES):
            fifths = name + FLATTEST - note.fifths
            count = tally[last, name] - tally[first, name] - (fifths == 0)
            if count or fifths == 0:
                add_code(codes, Group.COUNT, reach, fifths, _doublings(count), 0)


@kernel
def _recurrences(
    notes: Records,
    wanted: Ints,
    kind: int,
    members: Records,
    chords: Records,
    own_chords: Ints,
    found: Records,
    place: Ints,
    codes: Codes,
) -> None:
    """Describe what stands in each note's place in the parallels of the score (`kind` 0) or voices."""
    for n in range(len(wanted)):
        note, chord, own = notes[wanted[n]], chords[own_chords[place[n]]], codes[n]
        votes = 0
        for k in range(KEPT):
            parallel = found[place[n], k]
            if parallel.likeness < 0.25:
                break
            there = chords[parallel.chord]
            quality = int(5 * (parallel.likeness + 0.95 * parallel.of_names))
            moved = (parallel.steps != 0 or parallel.fifths != 0) + (parallel.fifths != 0)
            where = 0 if there.onset == chord.onset else 1 + min(abs(there.bar - chord.bar), 9) // 3
            shape = int(2.99 * parallel.before) + 3 * int(2.99 * parallel.after)
            exact = parallel.of_names >= (parallel.before + parallel.after) / 2 - 0.02
            agrees, others, implied, nearest = _counterpart(note, chord, members, there, parallel)
            size = min(chord.stop - chord.start, 3)
            if agrees:
                add_code(own, Group.AGREES, kind, k, quality, moved)
                add_code(own, Group.AGREES, 2 + kind, min(k, 1), where, quality // 2)
            elif nearest <= 2 or nearest == 7:
                add_code(own, Group.IMPLIES, 2 * kind + min(k, 1), implied, quality, moved == 2)
                if quality >= 5:
                    add_code(own, Group.IMPLIES_HOW, kind, implied, where, exact)
                    add_code(own, Group.IMPLIES_HOW, 2 + kind, implied, min(others, 3), size)
                add_code(own, Group.IMPLIES_HOW, 4 + kind, min(nearest, 3), shape, min(k, 1))
            else:
                add_code(own, Group.ABSENT, kind, k, quality, 0)
            if quality >= 5:
                votes += 1 if agrees else 8 if nearest == 0 else 64
        add_code(own, Group.VOTE, kind, votes, 0, 0)


@helper
def _counterpart(
    note: Record, chord: Record, members: Records, there: Record, parallel: Record
) -> tuple[bool, int, int, int]:
    """Compare a note of a `chord` with the parallel chord `there`.

    Return whether that has the note, how many notes it has that this chord lacks, and the interval and the
    staff steps to the nearest of those.
    """
    agrees, others, implied, nearest = False, 0, 0, 8
    for j in range(there.start, min(there.stop, there.start + _MOST_NOTES)):
        step, name = members[j].step + parallel.steps, members[j].fifths + parallel.fifths
        if step == note.step and name == note.fifths:
            agrees = True
        elif not chord.steps >> np.uint64(step & 63) & chord.names >> np.uint64(name & 63) & np.uint64(1):
            others += 1
            if abs(step - note.step) < nearest:
                nearest, implied = abs(step - note.step), 32 * (name - note.fifths) + step - note.step
    return agrees, others, implied, nearest
