"""The parts, lyrics and signatures of scores that are made from MIDI files."""

import mido
import numpy as np
import pytest

import pitchspell

HIGH = [(beat, 1, midi) for beat, midi in enumerate([72, 74, 76, 77])]
LOW = [(beat, 1, midi) for beat, midi in enumerate([48, 43, 45, 41])]


def on(channel, notes):
    return [(*note, channel) for note in notes]


def layout(score):
    """The name of each part, and its first clefs."""
    return [
        (name.text.strip(), " ".join("".join(clef.itertext()) for clef in part[0].iter("clef")))
        for name, part in zip(score.iter("part-name"), score.iter("part"), strict=True)
    ]


def words(kind, texts, step=1):
    return [(step * index, mido.MetaMessage(kind, text=text)) for index, text in enumerate(texts)]


def key(name, place=0):
    return place, mido.MetaMessage("key_signature", key=name)


@pytest.mark.parametrize(
    ("name", "program", "expected"),
    [
        (None, 73, ("Flute", "G2")),
        (None, 41, ("Viola", "C3")),
        (None, 25, ("Acoustic Guitar", "G2-1")),
        ("Bratsche", 48, ("Bratsche", "C3")),
        ("Bass", 33, ("Bass", "F4-1")),
        ("Bass", 48, ("Bass", "F4-1")),
        ("Bass", 52, ("Bass", "F4")),
        ("Ténor 2", None, ("Ténor 2", "G2-1")),
        ("Alto Recorder", 74, ("Alto Recorder", "G2")),
    ],
)
def test_an_instrument_has_its_name_and_clef(make, track, name, program, expected):
    programs = {} if program is None else {0: program}
    score = make(track(name="My waltz"), track([(0, 4, 60)], name, programs)).score
    assert (score.findtext("movement-title"), layout(score)) == ("My waltz", [expected])
    assert score.findtext(".//midi-program") == str((program or 52) + 1)


def test_a_transposing_instrument_is_at_concert_pitch_and_says_so(make, track):
    score = make(track(HIGH, "Clarinet in Bb", {0: 71})).score
    assert [score.findtext(f".//{tag}") for tag in ("step", "words", "part-abbreviation")] == [
        "C",
        "concert pitch",
        "Cl.",
    ]


def test_a_program_may_come_from_another_track(make, track):
    assert layout(make(track(programs={2: 42}), track(on(2, LOW))).score) == [("Cello", "F4")]


@pytest.mark.parametrize("programs", [{}, dict.fromkeys(range(6), 24)])
@pytest.mark.parametrize("step", [0, 0.5])
def test_the_strings_of_a_guitar_are_one_staff(make, track, programs, step):
    notes = [(step * string, 0.5, midi, 5 - string) for string, midi in enumerate([40, 47, 52, 56, 59, 76])]
    assert layout(make(track(notes, programs=programs)).score) == [("Guitar", "G2-1")]


def test_bowed_and_plucked_channels_are_one_violin(make, track):
    violin = track(on(0, HIGH[:3]) + on(1, HIGH[3:]), programs={0: 40, 1: 45})
    assert layout(make(violin, track(on(2, LOW), programs={2: 42})).score) == [
        ("Violin", "G2"),
        ("Cello", "F4"),
    ]


def test_the_sections_in_a_single_track_stay_apart(make, track):
    score = make(track(on(0, HIGH) + on(1, LOW), "Hymn", {0: 52, 1: 52})).score
    assert (score.findtext("movement-title"), layout(score)) == (
        "Hymn",
        [("Choir 1", "G2"), ("Choir 2", "F4")],
    )


@pytest.mark.parametrize(
    ("names", "programs"),
    [
        ((None, None), {0: 0}),
        ((None, None), {}),
        (("Left Hand", "Right Hand"), {}),
        (("Piano LH", "Piano RH"), {0: 1}),
    ],
)
def test_a_track_for_each_hand_is_one_braced_piano(make, track, names, programs):
    score = make(track(LOW, names[0], programs), track(HIGH, names[1])).score
    assert (layout(score), score.findtext(".//part-symbol")) == ([("Piano", "G2 F4")], "brace")
    assert [note.findtext("staff") for note in score.iter("note") if note.findtext(".//octave") == "5"] == [
        "1"
    ] * 4


@pytest.mark.parametrize("names", [("Soprano", "Bass"), ("Piano 1", "Piano 2"), ("Melody", "Chords")])
def test_two_players_are_not_joined(make, track, names):
    score = make(track(HIGH, names[0], {0: 0}), track(on(1, LOW), names[1], {1: 0})).score
    assert tuple(name for name, _ in layout(score)) == names


def test_a_left_hand_that_crosses_middle_c_stays_on_its_staff(make, track):
    left = [(beat / 2, 0.5, midi) for beat, midi in enumerate([55, 62, 59, 62] * 2)]
    score = make(track([(0, 4, 79), *left], programs={0: 0}, name="Piano")).score
    assert [note.findtext("staff") for note in score.iter("note")] == ["1"] + ["2"] * 8


@pytest.mark.parametrize(
    "events",
    [
        words("lyrics", ["Hal-", "le-", "lu", "ja"]),
        words("lyrics", ["Hal", "-le", "-lu", "ja\r"]),
        words("lyrics", ["Hal", "le", "lu ", "ja "]),
        words("text", ["@TTitle"]) + words("text", ["\\Hal", "le", "lu", " ja"]),
        words("lyrics", ["Hal-", "le-", "lu", "ja"], step=0.8),
    ],
)
@pytest.mark.parametrize("own_track", [False, True])
def test_lyrics_are_kept_with_their_hyphens(make, track, events, own_track):
    accompaniment = track([(0, 4, 48, 1)], "Cello")
    tracks = [track(HIGH), track(events=events)] if own_track else [track(HIGH, events=events)]
    notes = make(accompaniment, *tracks).score.findall("part[@id='P2']//note")
    sung = [" ".join(note.find("lyric").itertext()) for note in notes]
    assert sung == ["begin Hal", "middle le", "end lu", "single ja"]


def test_verses_spare_syllables_and_markup_stay_text(make, track):
    texts = [(0, "Grüß".encode().decode("latin-1")), (0, "<b>&\x01"), (1, "one"), (1.5, "more" * 50)]
    score = make(
        track(HIGH[:2], events=[(at, mido.MetaMessage("lyrics", text=text)) for at, text in texts])
    ).score
    sung = [(lyric.get("number"), lyric.findtext("text")) for lyric in score.iter("lyric")]
    assert sung == [("1", "Grüß"), ("2", "<b>&"), ("1", "one " + "more" * 50)]


def test_remarks_are_not_lyrics(make, track):
    assert make(track(HIGH, events=words("text", ["Made with care"]))).score.find(".//lyric") is None


@pytest.mark.parametrize(
    ("events", "option", "signatures"),
    [
        ([], "F", ["-1"]),
        ([key("C")], "'D minor'", ["-1"]),
        ([key("G")], "F", ["-1"]),
        ([key("Bb")], "C", ["0"]),
        ([key("C"), key("D", 4)], "F", ["-1", "2"]),
        ([key("Fm"), key("F", 4)], "F", ["-4", "-1"]),
        ([key("F#"), key("D", 4)], "Gb", ["-6", "2"]),
    ],
)
@pytest.mark.parametrize("algorithm", ["learned", "ps13"])
def test_the_signature_follows_the_key(make, track, events, option, signatures, algorithm):
    notes = [(beat, 1, midi) for beat, midi in enumerate([65, 67, 69, 72, 62, 64, 67, 69])]
    score = make(track(notes, events=events), options=f"--key {option} -a {algorithm}").score
    assert [fifths.text for fifths in score.iter("fifths")] == signatures


def test_key_switches_are_left_out_with_a_warning(make, track):
    warning = make(track([(0, 1, 0), (1, 1, 11), (2, 1, 12), *HIGH]), options="--key C#").stderr
    assert "song.mid: left out 2 notes below C0" in warning
    assert "the first is MIDI note 0 at 0.0 s" in warning
    notes = pitchspell.read("song.musicxml")
    assert (len(notes), notes.filter(midi=12)["fifths"].item()) == (5, 0)  # not B sharp, in octave -1


def test_a_file_of_only_key_switches_is_refused(make, track):
    assert "there are no notes to make a score of" in make(track([(0, 1, 5)]), status=1).stderr


def test_a_unison_of_no_length_is_left_out_with_a_warning(make, track):
    assert "left out 1 note of no length" in make(track([(0, 0, 72), *HIGH])).stderr
    assert pitchspell.read("song.musicxml")["duration"].to_list() == [500] * 4


def test_a_band_with_lyrics_is_valid(make, track, schema):
    voice = track([(0, 0, 71), *HIGH], "Horn", events=words("lyrics", ["a-", "b"]))
    schema.assertValid(make(voice, track(on(1, LOW + HIGH), programs={1: 0}), track(on(2, LOW))).score)


def test_a_free_performance_gets_a_pointer_to_musescore(make, track):
    rng = np.random.default_rng(0)
    for onsets, is_free in (
        (np.arange(60) / 2, False),
        (1 + np.arange(60) / 2 + rng.normal(0, 0.03, 60), False),
        (np.cumsum(rng.normal(0.61, 0.04, 60)), True),
    ):
        assert ("--via musescore" in make(track((onset, 0.4, 60) for onset in onsets)).stderr) == is_free


def test_a_given_time_signature_replaces_those_of_the_file(make, track):
    events = [
        (place, mido.MetaMessage("time_signature", numerator=count)) for place, count in ((0, 4), (4, 5))
    ]
    melody = track([(beat, 1, 60) for beat in range(12)], events=events)
    score = make(melody, options="--time-signature 6/8").score
    assert (score.xpath("//time/*/text()"), len(score.findall("part/measure"))) == (["6", "8"], 4)
    for wrong in ("3", "3/5", "0/4", "99/1"):
        assert "such as 3/4" in make(melody, options=f"--time-signature {wrong}", status=1).stderr
