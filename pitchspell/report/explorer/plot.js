// The plot of one movement: a lane for each algorithm, above the notes. Both share the axis of time.
// All marks of one colour are one path, since an element for each note would make long movements slow.

const plot = byId("plot");
const [BLUE, VERMILION, GREEN, ORANGE, INK, PALE, FAINT] =
  ["#0072b2", "#d55e00", "#009e73", "#e69f00", "#1f2328", "#c9ced4", "#eef0f2"];
const [LANE_PIXELS, NOTES_PIXELS, GAP_PIXELS] = [19, 270, 14];
const MARGIN = { l: 10, r: 10, t: 28, b: 40 };
const LONGEST_LABEL = 28;
const MOST_TICKS = 10;
const ON_TOP_PIXELS = 2; // how far the mark of an error covers those beside it
const CONTEXT_SECONDS = 3; // shown on each side of a single note

// Plotly reads some HTML in its labels.
const escaped = (text) => text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);

function marks(name, yref, color, width, strokes) {
  const path = strokes.join("") || "M0,0";
  return { type: "path", xref: "x", yref, path, line: { color, width }, name };
}

// Return the notes in groups that have the same key.
function grouped(notes, key) {
  const groups = new Map();
  for (const note of notes) (groups.get(key(note)) ?? groups.set(key(note), []).get(key(note))).push(note);
  return [...groups.values()];
}

function lanes({ corpus, movement, notes, errors, order }) {
  const [passages, ticks, targets] = [[], [], []];
  order.forEach((algorithm, lane) => {
    const kinds = new Map();
    for (const passage of errors[algorithm].passages) {
      const [from, to] = span(passage.notes);
      passages.push(`M${from},${lane - 0.32}H${to}V${lane + 0.32}H${from}Z`);
      for (const note of passage.notes) kinds.set(note, `passage ${passageSide(passage, movement, algorithm)}`);
    }
    const local = new Set(errors[algorithm].local);
    for (const note of local) {
      ticks.push(`M${note.start},${lane - 0.32}V${lane + 0.32}`);
      kinds.set(note, note.distances[algorithm] ? "local error" : "local error, as its passage is on the other side");
    }
    for (const chord of grouped(notes.filter((note) => kinds.has(note)), (note) => note.start)) {
      const lines = () => [
        `${corpus.algorithms[algorithm].marked} at ${place(chord[0])}`,
        ...new Set(chord.map((note) => `${bothNames(note, movement, algorithm)} (${kinds.get(note)})`)),
      ];
      const [from, to] = span(chord);
      targets.push({ from, to, y: lane, reach: 0, lines });
      if (chord.some((note) => local.has(note))) targets.push({ from, to: from, y: lane, reach: ON_TOP_PIXELS, lines });
    }
  });
  const bands = { ...marks("passage on the other side", "y2", ORANGE, 1, passages), fillcolor: ORANGE, fillrule: "nonzero" };
  return { shapes: [bands, marks("local error", "y2", INK, 1.5, ticks)], targets };
}

function pianoRoll({ corpus, movement, notes, chosen }) {
  const names = chosen.map((algorithm) => corpus.algorithms[algorithm].marked);
  // A note's kind has a bit for each chosen algorithm that is wrong.
  const kind = (note) => chosen.reduce((bits, algorithm, bit) => bits | ((note.distances[algorithm] !== 0) << bit), 0);
  const kinds = chosen.length === 1
    ? [["right", PALE], [`${names[0]} is wrong`, VERMILION]]
    : [["both right", PALE], [`only ${names[0]} is wrong`, VERMILION], [`only ${names[1]} is wrong`, BLUE], ["both wrong", GREEN]];
  const shapes = kinds.map(([name, colour], bits) => {
    const strokes = notes.filter((note) => kind(note) === bits).map((note) => `M${note.start},${note.midi}H${note.end}`);
    return marks(name, "y", colour, bits ? 4 : 2.5, strokes);
  });
  const text = (note) => [
    `written ${pitchName(note.midi, note.written)} at ${place(note)}`,
    ...chosen.map((algorithm, index) =>
      `${names[index]}: ${speltName(note, movement, algorithm)}${note.distances[algorithm] ? " (wrong)" : ""}`),
  ];
  const targets = grouped(notes, (note) => `${note.start} ${note.midi}`).map((same) => {
    const [from, to] = span(same);
    const lines = () => [...new Set(same.map((note) => text(note).join("\n")))].flatMap((joined) => joined.split("\n"));
    return { from, to, y: same[0].midi, reach: same.some(kind) ? ON_TOP_PIXELS : 0, lines };
  });
  return { shapes, targets };
}

// Return the seconds at which the first of some notes starts and the last ends.
function span(notes) {
  return [notes[0].start, notes.reduce((end, note) => Math.max(end, note.end), notes[0].start)];
}

function padded([from, to]) {
  const margin = Math.max(0.015 * (to - from), 0.25);
  return [from - margin, to + margin];
}

// Return ticks for the visible time: bar numbers if the page has them, and otherwise minutes and seconds.
function timeTicks(barStarts, [from, to]) {
  const most = Math.max(2, Math.min(MOST_TICKS, plot.clientWidth / 90));
  if (barStarts.length) {
    const visible = barStarts.filter((note) => from <= note.start && note.start <= to);
    const step = [1, 2, 5, 10, 20, 50].find((step) => visible.length / step <= most) ?? Math.ceil(visible.length / most);
    const shown = visible.filter((_, index) => index % step === 0);
    return { tickvals: shown.map((note) => note.start), ticktext: shown.map((note) => String(note.bar)) };
  }
  const step = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 3600].find((step) => (to - from) / step <= most) ?? Math.ceil((to - from) / most);
  const tickvals = [];
  for (let time = Math.ceil(from / step) * step; time <= to; time += step) tickvals.push(time);
  return { tickvals, ticktext: tickvals.map((time) => clock(time)) };
}

function laneLabel(algorithm, { corpus, measure, movement, chosen }) {
  const name = corpus.algorithms[algorithm].marked;
  const kept = LONGEST_LABEL / 2 - 1;
  const short = escaped(name.length > LONGEST_LABEL ? `${name.slice(0, kept)}…${name.slice(-kept)}` : name);
  const label = `${short} (${count(movement[measure][algorithm])}${movement.shifts[algorithm] ? ", shifted" : ""})`;
  return chosen.includes(algorithm) ? `<b>${label}</b>` : label;
}

function showLegend(shapes) {
  byId("legend").replaceChildren(...shapes.map(({ name, line }) => {
    const item = element("li", {}, name);
    item.style.setProperty("--mark", line.color);
    return item;
  }));
}

function zoomTo(range) {
  plot.scrollIntoView({ block: "nearest" });
  return Plotly.relayout(plot, { "xaxis.range": padded(range) });
}

// Draw a movement. `view` has its `corpus`, its `notes`, each algorithm's `errors`, the algorithms in the `order` of
// their lanes, and the one or two that are `chosen`. `onZoom` gets each new range of time, or null for the whole.
async function draw(view, onZoom) {
  const { movement, notes, order } = view;
  const [above, below] = [lanes(view), pianoRoll(view)];
  const whole = padded(span(notes));
  const range = view.zoom ?? whole;
  const hasBars = movement.bars && notes.length === movement.notes;
  const barStarts = hasBars ? notes.filter((note, index) => note.bar !== notes[index - 1]?.bar) : [];
  const pitches = [...new Set(notes.map((note) => note.midi))];
  const octaves = Array.from({ length: 11 }, (_, octave) => 12 * octave);
  const inner = LANE_PIXELS * order.length + GAP_PIXELS + NOTES_PIXELS;
  const vertical = { fixedrange: true, automargin: true, zeroline: false, gridcolor: FAINT, ticklabelstandoff: 4 };
  const layout = {
    height: inner + MARGIN.t + MARGIN.b,
    margin: MARGIN,
    font: { family: getComputedStyle(plot).fontFamily, color: INK },
    shapes: [...above.shapes, ...below.shapes],
    showlegend: false,
    hovermode: false,
    xaxis: {
      title: { text: hasBars ? "Bar" : "Time (minutes and seconds)", standoff: 4 },
      range: [...range],
      autorangeoptions: { minallowed: whole[0], maxallowed: whole[1] },
      zeroline: false,
      gridcolor: FAINT,
      ...timeTicks(barStarts, range),
    },
    yaxis: {
      ...vertical,
      domain: [0, NOTES_PIXELS / inner],
      range: [Math.min(...pitches) - 2, Math.max(...pitches) + 2],
      tickvals: octaves,
      ticktext: octaves.map((midi) => pitchName(midi, 0)),
    },
    yaxis2: {
      ...vertical,
      domain: [(NOTES_PIXELS + GAP_PIXELS) / inner, 1],
      range: [order.length - 0.5, -0.5],
      tickvals: order.map((_, lane) => lane),
      ticktext: order.map((algorithm) => laneLabel(algorithm, view)),
    },
  };
  const buttons = [["zoom2d", "pan2d", "zoomIn2d", "zoomOut2d", "autoScale2d", "toImage"]];
  const options = { responsive: true, displaylogo: false, doubleClick: "autosize", showTips: false, modeBarButtons: buttons };
  // Plotly hides an axis that has no points.
  const anchors = ["y", "y2"].map((yaxis) => ({ x: whole, y: [0, 0], yaxis, mode: "none" }));
  showLegend(layout.shapes);
  await Plotly.newPlot(plot, anchors, layout, options);
  labelMarks({ xy: below.targets, xy2: above.targets });
  plot.on("plotly_relayout", (change) => {
    if (!Object.keys(change).some((key) => key.includes("range"))) return;
    const { range } = plot.layout.xaxis;
    const { tickvals, ticktext } = timeTicks(barStarts, range);
    hideLabel();
    onZoom(change["xaxis.autorange"] ? null : range);
    Plotly.relayout(plot, { "xaxis.tickvals": tickvals, "xaxis.ticktext": ticktext });
  });
}
