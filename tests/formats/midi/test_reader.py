import struct
import warnings

import mido
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pitchspell
from pitchspell import PitchspellError, PitchspellWarning, limits
from pitchspell.formats.midi import reader as midi

pytestmark = pytest.mark.filterwarnings("error::pitchspell.PitchspellWarning")

END = "00 ff2f00"
# With 100 (64 in hex) ticks to a quarter note, C4 and then E4 last 500 ms each.
TWO_NOTES = "00 903c40  64 803c00  00 904040  64 804000"
TWO_NOTES_READ = [(0, 500, 60), (500, 500, 64)]


def smf(*tracks, kind=1, division=100):
    chunks = [bytes.fromhex(track + END) for track in tracks]
    header = struct.pack(">4sLHHH", b"MThd", 6, kind, len(tracks), division)
    return header + b"".join(struct.pack(">4sL", b"MTrk", len(chunk)) + chunk for chunk in chunks)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "song.mid"


@pytest.fixture
def read(path):
    def notes(data, columns=("onset", "duration", "midi")):
        path.write_bytes(data)
        return pitchspell.read(path).select(columns).rows()

    return notes


@pytest.mark.parametrize(
    "track",
    [
        TWO_NOTES,
        "00 903c40  64 903c00  00 904040  64 904000",  # velocity 0
        "00 903c40  64 3c00  00 4040  64 4000",  # running status
        "00 903c40  32 ff0100  32 3c00  00 4040  64 4000",  # ... which outlives a text event
        "00 903c40  32 ff6001aa  32 803c00  00 904040  64 804000",  # an unknown meta event has a delay
        "00 903c40  64 b07b00  00 904040  64 b07800",  # all notes off, all sound off
        "00 b0407f  00 c005  00 e00040  00 f0037e7ff7" + TWO_NOTES,  # pedal, program, bend, sysex
        "00 ff030483658358  00 ff050282a0" + TWO_NOTES,  # Shift-JIS text
        "00 803c00" + TWO_NOTES,  # a stray note-off
    ],
)
def test_ways_to_write_the_same_notes(read, track):
    assert read(smf(track)) == TWO_NOTES_READ


@given(lengths=st.tuples(st.integers(0, 60), st.integers(0, 60)), stray=st.binary(max_size=3))
def test_no_wrong_length_or_stray_byte_loses_a_note(read, lengths, stray):
    events = bytes.fromhex(TWO_NOTES + END)
    chunks = (struct.pack(">4sL", b"MTrk", length) + events + stray for length in lengths)
    with warnings.catch_warnings(action="ignore"):
        assert read(smf("", "")[:14] + b"".join(chunks)) == sorted(TWO_NOTES_READ * 2)


@pytest.mark.parametrize("port", ["00 ff210101", "00 ff090142"])  # by number, and by the device's name
def test_drums_on_one_port_leave_the_same_channel_of_another_pitched(read, port):
    drums = "00 b00078  00 902440  64 802400"
    with pytest.warns(PitchspellWarning, match="left out 2 drum note.* channel 1, 10"):
        assert read(smf(drums, port + TWO_NOTES + "00 992440")) == TWO_NOTES_READ


def test_a_setting_without_a_port_is_for_the_first_port_if_all_notes_have_one(read):
    rhythm_on_channel_2 = "00 f00a 41104212 401215 02 17 f7"
    with pytest.warns(PitchspellWarning, match="left out 1 drum note.* channel 2"):
        assert read(smf(rhythm_on_channel_2, "00 ff090142 00 912440 00 812400" + TWO_NOTES)) == TWO_NOTES_READ


def test_tempo_in_any_track_applies_to_all(read):
    assert read(smf(TWO_NOTES, "64 ff5103 0f4240")) == [(0, 500, 60), (500, 1000, 64)]


@pytest.mark.parametrize(("division", "ms"), [(0xE728, 100), (0xE304, 834)])  # 25 × 40 and 29.97 × 4 a second
def test_smpte_time_ignores_tempo(read, division, ms):
    assert read(smf("00 ff5103 0f4240  00 903c40  64 803c00", division=division)) == [(0, ms, 60)]


def test_first_note_off_ends_the_first_of_two_notes(read):
    assert read(smf("00 903c40  32 903c40  32 803c00  64 803c00")) == [(0, 500, 60), (250, 750, 60)]


def test_note_of_length_zero_is_kept(read):
    assert read(smf("00 903c40  00 803c00")) == [(0, 0, 60)]


def test_note_never_switched_off_ends_with_its_own_track(read):
    with pytest.warns(PitchspellWarning, match="track 1: 1 note.* never switched off"):
        assert read(smf("00 903740  32 ff0100", TWO_NOTES))[0] == (0, 250, 55)


def test_drums_are_left_out_and_counted(read):
    with pytest.warns(PitchspellWarning, match="left out 2 drum note.* channel 10"):
        notes = read(smf("00 992440  10 992640", TWO_NOTES), ["midi", "voice"])
    assert notes == [(60, 1), (64, 1)]


def test_roland_message_moves_the_drums(read):
    drums_on_1, notes_on_10 = "00 f00a 41104212 401115 01 19f7", "00 f00a 41104212 401015 00 1bf7"
    with pytest.warns(PitchspellWarning, match="2 drum note.* channel 1$"):
        assert read(smf(drums_on_1 + notes_on_10 + "00 993740  64 893700", TWO_NOTES)) == [(0, 500, 55)]


def test_each_track_and_channel_is_a_voice(read):
    data = smf("00 903c40  00 914040  64 803c00  00 814000", "00 904340  64 804300")
    assert read(data, ["midi", "voice", "part"]) == [(60, 1, 1), (64, 2, 1), (67, 3, 2)]


def test_key_events_hold_from_their_time_in_all_tracks(read):
    assert read(smf("64 ff5902fd01", TWO_NOTES), ["key_signature"]) == [(None,), (-3,)]


@pytest.mark.parametrize(
    ("data", "repair"),
    [
        (smf("00 ff59022a00" + TWO_NOTES), "key event with an impossible value"),
        (smf("00 ff5902ffff" + TWO_NOTES), "key event with an impossible value"),
        (smf("00 ff5103000000" + TWO_NOTES), "tempo events with a value of 0"),
        (smf(TWO_NOTES.replace("903c40", "903cc8")), "track 1, byte 22: took data bytes above 127"),
        (smf("00 90c840" + TWO_NOTES), "pitch or controller is above 127"),
        (smf("00 f8" + TWO_NOTES), "system messages"),
        (smf(TWO_NOTES) + b"\x1a" * 50, "50 bytes after the last track"),
        (smf(TWO_NOTES).replace(b"MTrk\0\0", b"MTrk\0\1"), "shorter than its header says"),
        (b"\r\n" + smf(TWO_NOTES), "2 bytes before the header"),
        (smf("", TWO_NOTES).replace(b"\0MTrk", b"\0\0\7MTrk"), "track 2: ignored 2 bytes before it"),
        (smf("") + smf(TWO_NOTES)[14:], "read 2 tracks"),
    ],
)
def test_harmless_damage_is_repaired_with_a_warning(read, data, repair):
    with pytest.warns(PitchspellWarning, match=repair):
        assert read(data) == TWO_NOTES_READ


def test_wrappers_and_foreign_chunks_are_passed_over(read):
    data = smf(TWO_NOTES)
    assert read(b"RIFF\0\0\0\0RMIDdata\0\0\0\0" + data) == TWO_NOTES_READ
    assert read(data[:14] + b"XFIH\0\0\0\2hi" + data[14:]) == TWO_NOTES_READ


def test_each_sequence_of_type_2_is_a_movement_with_its_own_tempo(read):
    data = smf("00 ff5103 0f4240" + TWO_NOTES, TWO_NOTES, kind=2)
    assert read(data, ["movement", "onset"]) == [
        ("song-1", 0),
        ("song-1", 1000),
        ("song-2", 0),
        ("song-2", 500),
    ]


@pytest.mark.parametrize("data", [smf(), smf(""), smf("", "", kind=2)])
def test_file_without_notes_gives_an_empty_table(read, data):
    assert read(data) == []


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (smf(TWO_NOTES)[:-9], "cut off in mid-track"),
        (smf(TWO_NOTES, "")[:-12], "1 of its 2 tracks"),
        (smf(TWO_NOTES)[:10], "cut off in its header"),
        (smf("00 ff017f"), "cut off in mid-event"),
        (smf("00 3c40"), "byte 22: damaged"),
        (b"<html>Not found</html>", "not a MIDI file"),
        (b"", "empty"),
        (smf(TWO_NOTES, division=0), "impossible time division"),
        (smf(TWO_NOTES, kind=7), "type 7"),
        (smf("00 903c40  ffffff7f 803c00"), "24 hours"),
    ],
)
def test_unreadable_file_is_named_with_the_cause(read, data, cause):
    with pytest.raises(PitchspellError, match=f"song.mid.*{cause}"):
        read(data)


def test_too_many_notes_are_refused_before_the_rest_is_read(read, monkeypatch):
    for module in (limits, midi):
        monkeypatch.setattr(module, "MAX_NOTES", 1)
    with pytest.raises(PitchspellError, match="2 million notes"):
        read(smf(TWO_NOTES + "00 ff017f"))


def test_file_in_memory_gives_the_same_table(path):
    path.write_bytes(smf("00 ff59020200  64 ff5103 0f4240", TWO_NOTES))
    assert midi.from_mido(mido.MidiFile(path)).equals(pitchspell.read(path))


def test_sequence_has_what_a_score_needs(path):
    path.write_bytes(smf("00 ff580403021808  64 ff5103 0f4240", "00 ff0304 4f626f65" + TWO_NOTES))
    (sequence,) = midi.read_sequences(path)
    assert sequence.notes.select("onset_quarters", "duration_quarters").rows() == [(0, 1), (1, 1)]
    assert sequence.tempos == [(0, 120), (1, 60)]
    assert sequence.time_signatures == [(0, 3, 4)]
    assert sequence.track_names == {2: "Oboe"}


def test_onsets_of_a_performance_are_those_that_mido_plays(mirror):
    path = mirror / "asap/Bach/Fugue/bwv_864/SunD01M.mid"
    now, onsets = 0, []
    for message in mido.MidiFile(path):
        now += message.time * 1000
        if message.type == "note_on" and message.velocity:
            onsets.append(now)
    assert pitchspell.read(path)["onset"].to_list() == pytest.approx(onsets, abs=0.501)


@pytest.mark.parametrize("setup", ["00 b10078", "00 f008 43104c00007e00f7  00 b1007f"], ids=["GM2", "XG"])
def test_drums_chosen_by_their_bank_are_left_out_until_the_bank_changes(read, setup):
    with pytest.warns(PitchspellWarning, match="1 drum note.* on channel 2"):
        notes = read(smf(f"{setup}  00 912440  64 812400  00 b10000  00 914040  64 814000"))
    assert notes == [(500, 500, 64)]


def test_the_last_bank_is_pitched_outside_xg(read):
    assert read(smf("00 b0007f" + TWO_NOTES)) == TWO_NOTES_READ
