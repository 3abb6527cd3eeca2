import mido
import pytest
from music21 import chord, converter, harmony, instrument, key, note, stream

from pitchspell import PitchspellError, spell_midi, spell_stream


def names(music):
    return [pitch.nameWithOctave for element in music.recurse().notes for pitch in element.pitches]


def tiny(notes, sharps):
    part = converter.parse(f"tinyNotation: 4/4 {notes}")
    part.measure(1).keySignature = key.KeySignature(sharps)
    return part.makeAccidentals(overrideStatus=True, cautionaryNotImmediateRepeat=False)


def test_a_stream_is_copied_unless_asked():
    melody = stream.Stream([note.Note(name) for name in ("G4", "A#4", "D5", "G-4", "G4")])
    assert names(spell_stream(melody)) == ["G4", "B-4", "D5", "F#4", "G4"]
    assert names(melody)[1] == "A#4"
    assert spell_stream(melody, in_place=True) is melody
    assert names(melody)[1] == "B-4"


def test_chords_are_respelt_but_not_symbols_drums_or_quarter_tones():
    music = stream.Stream()
    music.append([chord.Chord("G3 A#3 D4"), harmony.ChordSymbol("F#"), note.Unpitched(), note.Note("A~4")])
    before = names(music)
    assert names(spell_stream(music)) == ["G3", "B-3", *before[2:]]


def test_tied_notes_are_alike_and_only_needed_accidentals_show():
    part = spell_stream(tiny("g4 a# d' g-~ g- g d' g", -2))
    assert names(part) == ["G4", "B-4", "D5", "F#4", "F#4", "G4", "D5", "G4"]
    shown = [bool(pitch.accidental and pitch.accidental.displayStatus) for pitch in part.pitches]
    assert shown[:5] == [False, False, False, True, False]


def test_the_signature_decides_the_side_unless_a_key_does():
    part = tiny("d-4 f a- d-", 7)
    assert names(spell_stream(part)) == ["C#4", "E#4", "G#4", "C#4"]
    assert names(spell_stream(part, key="Db major")) == ["D-4", "F4", "A-4", "D-4"]


def test_a_transposing_part_is_heard_at_sounding_pitch_and_stays_at_written_pitch():
    clarinet = tiny("a4 c' e' a- a1", 0)
    clarinet.insert(0, instrument.Clarinet())
    clarinet.atSoundingPitch = False
    score = spell_stream(stream.Score([clarinet, tiny("G4 A# d d G1", -2)]))
    assert names(score.parts[0]) == ["A4", "C5", "E5", "G#4", "A4"]
    assert names(score.parts[1])[1] == "B-3"


def test_an_empty_stream():
    assert names(spell_stream(stream.Score())) == []


def test_a_mido_file_is_spelt_on_the_side_of_its_key_event():
    track = mido.MidiTrack([mido.MetaMessage("key_signature", key="Gb")])
    for pitch in (66, 70, 73, 71, 70):
        track += [mido.Message("note_on", note=pitch), mido.Message("note_off", note=pitch, time=240)]
    notes = spell_midi(mido.MidiFile(tracks=[track]))
    assert notes["name"].to_list() == ["Gb4", "Bb4", "Db5", "Cb5", "Bb4"]
    assert notes["onset"].to_list() == [0, 250, 500, 750, 1000]


@pytest.mark.parametrize("function", [spell_stream, spell_midi])
def test_a_path_is_refused_by_name(function):
    with pytest.raises(PitchspellError, match=r"must be a .*, got 'song\.mid'"):
        function("song.mid")


def test_an_argument_of_another_function_is_an_unknown_parameter():
    with pytest.raises(PitchspellError, match="parameter 'time_unit'"):
        spell_midi(mido.MidiFile(), time_unit="s")
