// The notes of a movement: unpacking them, and saying their names and places in words.

// Return the notes that `_pack` in movements.py stored. `distances` has each algorithm's spelt position on the
// line of fifths, less the written one.
async function unpack(movement) {
  const bytes = Uint8Array.from(atob(movement.packed), (character) => character.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  const numbers = new Int32Array(await new Response(stream).arrayBuffer());
  const rows = 6 + movement.shifts.length;
  const length = numbers.length / rows;
  let [index, onset, bar] = [0, movement.start, 0];
  return Array.from({ length }, (_, column) => {
    const values = Array.from({ length: rows }, (_, row) => numbers[row * length + column]);
    const [indexStep, onsetStep, barStep, duration, midi, written, ...distances] = values;
    [index, onset, bar] = [index + indexStep, onset + onsetStep, bar + barStep];
    const [start, end] = [onset / 1000, (onset + duration) / 1000];
    return { index, start, end, bar: movement.bars ? bar : null, midi, written, distances };
  });
}

function pitchName(midi, fifths) {
  const alter = Math.floor((fifths + 1) / 7);
  const signs = (alter > 0 ? "♯" : "♭").repeat(Math.abs(alter));
  return `${"FCGDAEB"[fifths + 1 - 7 * alter]}${signs}${Math.floor((midi - alter) / 12) - 1}`;
}

// Return the name that an algorithm gave. In a shifted movement, the name that is scored follows it.
function speltName(note, movement, algorithm) {
  const scored = note.written + note.distances[algorithm];
  const shift = movement.shifts[algorithm];
  const name = pitchName(note.midi, scored - shift);
  return shift ? `${name}, shifted to ${pitchName(note.midi, scored)}` : name;
}

const bothNames = (note, movement, algorithm) =>
  `written ${pitchName(note.midi, note.written)}, spelt ${speltName(note, movement, algorithm)}`;

function clock(seconds, decimals = 0) {
  const size = Number(Math.abs(seconds).toFixed(decimals));
  const rest = (size % 60).toFixed(decimals).replace(/^\d(?!\d)/, "0$&");
  return `${seconds < 0 ? "−" : ""}${Math.floor(size / 60)}:${rest}`;
}

const place = (note) => `${note.bar === null ? "" : `bar ${note.bar}, `}${clock(note.start, 1)}`;
const side = (distance) => (distance > 0 ? "sharp side" : "flat side");

// Return how a passage was spelt. A shift can make the one part wrong that was spelt as it is written.
function passageSide(passage, movement, algorithm) {
  const distance = passage.distance - movement.shifts[algorithm];
  return distance ? `on the ${side(distance)}` : "spelt as written, but wrong after the shift";
}

// Return an algorithm's wrong notes: its `passages`, each with its own notes, and the `local` errors.
function errorsOf(notes, movement, algorithm) {
  const passages = (movement.passages?.[algorithm] ?? []).map(([first, last, distance]) => ({ first, last, distance, notes: [] }));
  const local = [];
  let next = 0;
  for (const note of notes) {
    while (passages[next]?.last < note.index) next++;
    const passage = passages[next]?.first <= note.index ? passages[next] : null;
    if (note.distances[algorithm] !== (passage?.distance ?? 0)) local.push(note);
    else passage?.notes.push(note);
  }
  return { passages, local };
}
