import mido
import polars as pl
import pytest

from pitchspell import PitchspellError
from pitchspell.notation.via_musescore import program
from pitchspell.peers import musescore, partitura
from pitchspell.pitch import class_name, parse_name

E_MAJOR, F_MINOR = "E4 F#4 G#4 A4 B4 C#5 D#5 E5 B4 G#4 E4", "F4 G4 Ab4 Bb4 C5 Db5 E5 F5 C5 Ab4 F4"


def melody(names, step_ms=500):
    fifths, midi = zip(*map(parse_name, names.split()), strict=True)
    return pl.DataFrame({"midi": midi, "fifths": fifths}).with_columns(
        movement=pl.lit("air"), onset=step_ms * pl.int_range(len(midi)), duration=step_ms, voice=1
    )


@pytest.fixture(params=["partitura", "musescore"])
def spell(request):
    if request.param == "partitura":
        pytest.importorskip("partitura")
        return partitura.spell
    try:
        program.find()
    except PitchspellError:
        pytest.skip("needs MuseScore; install it, or set PITCHSPELL_MUSESCORE to its path")
    return musescore.spell


@pytest.mark.parametrize("names", [E_MAJOR, F_MINOR])
def test_a_scale_in_octaves_gets_its_names_in_the_order_of_the_rows(spell, names):
    upper = melody(names)
    notes = pl.concat([upper, upper.with_columns(pl.col("midi") - 24, pl.col("voice") + 1)])
    assert spell(notes.drop("fifths")) == list(map(class_name, notes["fifths"]))


def test_unisons_and_notes_without_duration_get_names_too(spell):
    notes = melody(E_MAJOR)
    notes = pl.concat([notes, notes[2:4], notes[6].with_columns(pl.col("duration") * 0)]).sort("onset")
    assert spell(notes.drop("fifths")) == list(map(class_name, notes["fifths"]))


def test_musescore_is_given_nothing_but_notes_and_no_drums(tmp_path):
    notes = melody("C4 " * 40).with_columns(voice=pl.int_range(40) // 2)
    musescore.write_midi(notes, tmp_path / "notes.mid")
    tracks = mido.MidiFile(tmp_path / "notes.mid").tracks
    assert len(tracks) == 20
    for track in tracks:
        assert [message.type for message in track] == ["note_on", "note_off"] * 2 + ["end_of_track"]
        assert track[0].channel != 9
    assert mido.MidiFile(tmp_path / "notes.mid").length == pytest.approx(20)


def test_a_dropped_note_is_named_as_the_nearest_of_its_pitch_class():
    played = melody("C#4 C#5 D4 E4 F4 Db3 Db4 Eb4 G#4")
    written = melody("C#4 D4 E4 F4 Db4", step_ms=700)
    assert musescore.carry_names(written, played).tolist() == played["fifths"].to_list()


def test_a_missing_musescore_is_reported(monkeypatch):
    monkeypatch.setenv("PITCHSPELL_MUSESCORE", "nowhere")
    with pytest.raises(PitchspellError, match="'nowhere', which is not a program"):
        musescore.spell(melody(E_MAJOR))
