from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate
from random import Random

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree
from music21 import converter

import pitchspell
from pitchspell.formats.midi.reader import Sequence
from pitchspell.notation import engraving
from pitchspell.pitch import spell_from

pytestmark = pytest.mark.filterwarnings("ignore:.*steady beat")

TYPES = ("breve", "whole", "half", "quarter", "eighth", "16th", "32nd", "64th", "128th")
QUARTERS = {name: Fraction(8, 2**halvings) for halvings, name in enumerate(TYPES)}
TIMES = st.floats(0, 8) | st.sampled_from([3, 4, 5, 7, 12, 32]).flatmap(
    lambda steps: st.integers(0, 3 * steps).map(lambda count: count / steps)
)


def sequence(notes, metres=(), tempo=60, **columns):
    """`notes` are onset, length and pitch, with times in quarter notes."""
    table = pl.DataFrame(
        notes, {"onset_quarters": float, "duration_quarters": float, "midi": int}, orient="row"
    )
    table = table.with_columns(
        movement=pl.lit("Air"),
        onset=pl.col("onset_quarters") * 1000,
        voice=1,
        fifths=spell_from(pl.col("midi"), -3),
        **columns,
    )
    return engraving.spelt(Sequence(table, [(0, tempo)], list(metres), {}), lambda notes: notes, None, "test")


def engraved(sequence):
    return etree.fromstring(engraving.engrave(sequence, "test"))


@pytest.fixture
def read_back(tmp_path):
    def read(sequence):
        (path := tmp_path / "score.musicxml").write_bytes(engraving.engrave(sequence, "test"))
        return pitchspell.read(path)

    return read


def test_held_notes_triplets_and_ties_keep_their_times(read_back):
    notes = [(0, 7, 60), (0, 1 / 3, 64), (1 / 3, 1 / 3, 65), (2 / 3, 1 + 7 / 12, 67), (2.25, 0.25, 70)]
    times = read_back(sequence(notes, [(0, 3, 4)])).select("onset", "duration", "midi", "bar").rows()
    assert times == [
        (0, 7000, 60, 1),
        (0, 333, 64, 1),
        (333, 334, 65, 1),
        (667, 1583, 67, 1),
        (2250, 250, 70, 1),
    ]


def test_loose_playing_is_tidied(read_back):
    notes = read_back(sequence([(0.03, 0.9, 60), (0.96, 0.95, 62), (2.05, 0, 64)]))
    assert notes.select("onset", "duration").rows() == [(0, 1000), (1000, 1000), (2000, 500)]


def test_a_time_signature_in_mid_bar_makes_an_upbeat(read_back):
    music = sequence([(beat, 1, 67) for beat in range(5)], [(1, 3, 4)])
    assert read_back(music)["bar"].to_list() == [0, 1, 1, 1, 2]
    assert [beats.text for beats in engraved(music).iter("beats")] == ["3"]


ANY_MUSIC = given(
    notes=st.lists(st.tuples(TIMES, TIMES, st.integers(12, 127) | st.just(60)), min_size=1, max_size=30),
    metres=st.lists(
        st.tuples(st.floats(0, 8), st.integers(1, 13), st.sampled_from([2, 4, 8, 16])), max_size=2
    ),
)


@ANY_MUSIC
@pytest.mark.filterwarnings("ignore:.*of no length")
def test_no_note_is_lost_or_renamed(read_back, notes, metres):
    music = sequence(notes, metres)
    pitches = [Counter(table.select("midi", "fifths").rows()) for table in (read_back(music), music.notes)]
    assert pitches[0] == pitches[1]


@ANY_MUSIC
def test_any_music_is_valid(schema, notes, metres):
    schema.assertValid(engraved(sequence(notes, metres)))


@ANY_MUSIC
def test_values_add_up_to_their_bars_and_tuplets_close(notes, metres):
    score = engraved(sequence(notes, metres))
    divisions = int(score.findtext(".//divisions"))
    for measure in score.iter("measure"):
        lengths = Counter()
        for note in measure.xpath("note[not(chord or grace)]"):
            lengths[note.findtext("voice")] += (length := Fraction(int(note.findtext("duration")), divisions))
            if kind := note.findtext("type"):
                ratio = Fraction(
                    *(int(note.findtext(f".//{tag}-notes", "1")) for tag in ("normal", "actual"))
                )
                assert length == QUARTERS[kind] * ratio * Fraction(2 + len(note.findall("dot")), 2)
        assert len(set(lengths.values())) == 1
        brackets = [tuplet.get("type") for tuplet in measure.iter("tuplet")]
        assert brackets == ["start", "stop"] * (len(brackets) // 2)


def melody(lengths, gate=1, jitter=0):
    """A rising line. A negative length is a rest, and each note is held for `gate` of its length."""
    random = Random(1)
    onsets = accumulate(map(abs, lengths), initial=0)
    return [
        (max(onset + random.uniform(-jitter, jitter), 0), length * gate, 60 + 2 * index % 24)
        for index, (onset, length) in enumerate(zip(onsets, lengths, strict=False))
        if length > 0
    ]


def rhythm(notes, metre=(4, 4), tempo=120):
    """Note values by their denominators. r is a rest, t a tuplet, ~ a tie, + a chord and g a grace note."""
    marks = {"rest": "r", "time-modification": "t", "tie[@type='start']": "~", "chord": "+", "grace": "g"}
    return " ".join(
        f"{4 / QUARTERS[note.findtext('type')]}{'.' * len(note.findall('dot'))}"
        + "".join(mark for path, mark in marks.items() if note.find(path) is not None)
        for note in engraved(sequence(notes, [(0, *metre)], tempo)).iter("note")
    )


@pytest.mark.parametrize("jitter", [0, 0.02])
@pytest.mark.parametrize("gate", [0.6, 0.75, 0.8, 0.9, 0.95, 1.05, 1.1, 1.2])
@pytest.mark.parametrize(
    ("lengths", "expected"),
    [
        ([1] * 8, "4 4 4 4 4 4 4 4"),
        ([1, 0.5, 0.5, 2, 1.5, 0.5, 1, -1, 0.75, 0.25, 1, 1, 1], "4 8 8 2 4. 8 4 4r 8. 16 4 4 4"),
        ([1 / 3] * 3 + [0.25] * 4 + [1, 1], "8t 8t 8t 16 16 16 16 4 4"),
    ],
)
def test_articulation_makes_no_rests_ties_or_voices(lengths, expected, gate, jitter):
    assert rhythm(melody(lengths, gate, jitter)) == expected


@pytest.mark.parametrize(
    ("lengths", "metre", "expected"),
    [
        ([0.5, -0.5, 1, -0.5, 0.5, 1], (4, 4), "8 8r 4 8r 8 4"),
        ([3, -1], (4, 4), "2. 4r"),
        ([0.5, 1, 1, 1, 0.5], (4, 4), "8 4 8~ 8 4 8"),
        ([1, 2, 1], (4, 4), "4 2 4"),
        ([2 / 3] * 3 + [0.2] * 5 + [0.5] + [1 / 6] * 3, (4, 4), "4t 4t 4t 16t 16t 16t 16t 16t 8 16t 16t 16t"),
        ([1, 1, 1, 1.5, -1.5], (6, 8), "4 8~ 8 4 4. 4.r"),
        ([1, 1, 1.5], (7, 8), "4 4 4."),
    ],
)
def test_written_rhythms_come_back_and_show_the_beat(lengths, metre, expected):
    assert rhythm(melody(lengths), metre) == expected


def test_short_notes_are_staccato():
    music = melody([0.5] * 8, gate=0.4)
    assert (rhythm(music), len(engraved(sequence(music)).findall(".//staccato"))) == (" ".join("8" * 8), 8)


@pytest.mark.parametrize("tempo", [40, 160])
@pytest.mark.parametrize("gate", [0.7, 1, 1.4])
@pytest.mark.parametrize("step", [1 / 32, 1 / 16, 1 / 12, 0.07, 0.11, 1 / 7])
def test_runs_stay_single_notes_in_one_voice(step, gate, tempo):
    notes = melody([step] * 24, gate)
    score = engraved(sequence(notes, tempo=tempo))
    assert not score.xpath("//chord | //grace | //backup")
    assert len(score.xpath("//note[pitch][not(tie[@type='stop'])]")) == len(notes)


def test_a_trill_over_a_held_note_is_a_voice_of_single_notes():
    trill = [(index / 8, 0.15, 72 + 2 * (index % 2)) for index in range(8)]
    assert rhythm([(0, 1, 64), *trill], (1, 4)) == "32 " * 8 + "4"


def test_what_is_too_fast_for_any_value_becomes_grace_notes(read_back):
    music = sequence(melody([0.015] * 40))
    assert (engraved(music).find(".//chord"), len(read_back(music))) == (None, 40)


def test_a_crushed_note_is_a_grace_note():
    assert rhythm([(0, 0.94, 60), (0.94, 0.06, 66), (1, 1, 67)], (2, 4)) == "4 8g 4"


@pytest.mark.parametrize("spread", [0.01, 0.04])
def test_a_loose_or_strummed_chord_is_one_chord(spread):
    notes = [
        (beat + spread * index, 0.9, midi) for beat in (0, 1) for index, midi in enumerate([60, 64, 67, 72])
    ]
    assert rhythm(notes, (2, 4)) == "4 4+ 4+ 4+ 4 4+ 4+ 4+"


def test_a_rolled_chord_gets_an_arpeggio_sign():
    notes = [(index / 8, 4 - index / 8, midi) for index, midi in enumerate([60, 64, 67])]
    assert (rhythm(notes), len(engraved(sequence(notes)).findall(".//arpeggiate"))) == ("1 1+ 1+", 3)


def test_the_higher_voice_has_its_stems_up_though_it_enters_later():
    notes = engraved(sequence([(0, 4, 62), (1, 3, 72)])).iterfind(".//note[pitch]")
    assert {note.findtext(".//step"): note.findtext("stem") for note in notes} == {"C": "up", "D": "down"}


def test_beams_show_the_beats():
    score = engraved(sequence(melody([0.5] * 4 + [0.75, 0.25, 0.5, 0.5])))
    assert ["/".join(beam.text for beam in note.iter("beam")) for note in score.iter("note")] == [
        *("begin", "continue", "continue", "end"),
        *("begin", "end/backward hook", "begin", "end"),
    ]


def test_a_bar_of_odd_length_does_not_throw_later_notes_off_the_beat():
    notes = [(0, 4, 60), *((4.07 + beat, 1, 62) for beat in range(8))]
    assert engraved(sequence(notes, [(4.07, 4, 4)])).find(".//tie") is None


def test_the_clef_changes_for_a_passage_but_not_for_a_note():
    pitches = [43] * 8 + [48, 67, 48, 48] + [48] * 4 + [72] * 8
    score = engraved(sequence([(beat, 1, midi) for beat, midi in enumerate(pitches)], program=70))
    assert [bar.findtext(".//sign") for bar in score.iter("measure")] == ["F", None, None, None, "C", None]


def test_accidentals_follow_the_signature_and_the_bar():
    notes = [(beat, 1, midi) for beat, midi in enumerate([70, 71, 71, 70, 66, 66, 65, 70])]
    signs = [note.findtext("accidental") for note in engraved(sequence(notes, key_signature=-1)).iter("note")]
    assert signs == [None, "natural", None, "flat", "sharp", None, "natural", None]


def test_the_signature_changes_at_a_bar_line():
    music = sequence([(0, 4, 62), (4, 4, 62), (8, 4, 62)], key_signature=pl.Series([2, 2, -1]))
    assert [bar.findtext(".//fifths") for bar in engraved(music).iter("measure")] == ["2", None, "-1"]


def test_wide_music_gets_two_staves_that_music21_opens():
    score = converter.parseData(engraving.engrave(sequence([(0, 4, 36), (0, 4, 79)]), "test").decode())
    assert [(staff["Clef"][0].sign, staff.pitches[0].midi) for staff in score.parts] == [("G", 79), ("F", 36)]


def test_tracks_become_parts_whose_names_stay_text():
    music = replace(sequence([(0, 4, 60), (0, 4, 64)], part=pl.Series([1, 2])), track_names={2: "<b>&\x00"})
    assert [name.text.strip() for name in engraved(music).iter("part-name")] == ["", "<b>&"]


def test_a_table_is_written_at_the_tempo_of_its_commonest_step():
    onsets = [round(1000 / 3 * step) for step in range(8)]
    notes = pl.DataFrame(
        {"onset": onsets, "duration": 333, "midi": 60, "fifths": 0, "voice": 1, "movement": "a"}
    )
    score = engraved(engraving.spelt(engraving.as_sequence(notes), lambda notes: notes, None, "test"))
    assert (score.findtext(".//per-minute"), {kind.text for kind in score.iter("type")}) == ("90", {"eighth"})


@pytest.mark.parametrize(
    ("notes", "message"), [([], "no notes"), ([(500, 1, 60)], "limit of 100 notes and bars")]
)
def test_refusals(monkeypatch, notes, message):
    monkeypatch.setattr(engraving, "MAX_SYMBOLS", 100)
    with pytest.raises(pitchspell.PitchspellError, match=message):
        engraved(sequence(notes))
