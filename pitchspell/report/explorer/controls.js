// The menus, the list of movements and the words around the plot. Users' text is only ever set as text.

const byId = (id) => document.getElementById(id);
const corpora = JSON.parse(byId("corpora").textContent);
// The names of the `corpus`, `algorithm`, `other` algorithm and `movement`. They are also kept in the address.
let wanted = {};
let sortedBy = "errors";
let drawing = Promise.resolve();

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const sum = (corpus, key, algorithm) => corpus.movements.reduce((total, movement) => total + movement[key][algorithm], 0);
const share = (part, whole) => (100 * part < whole ? "under 1%" : `${Math.round((100 * part) / whole)}%`);
const localCounts = (value) => `${counted(value("local_errors"), "local error")} and ${counted(value("side_changes"), "side change")}`;
const capitalised = (text) => text[0].toUpperCase() + text.slice(1);
const givenTo = (algorithm) => (algorithm.given.length ? `, given ${algorithm.given.join(", ")}` : "");

function choose(change) {
  Object.assign(wanted, change);
  const pairs = Object.entries(wanted).filter(([, name]) => name);
  history.replaceState(null, "", `#${new URLSearchParams(pairs)}`);
  show();
}

function show() {
  const corpus = corpora.find((corpus) => corpus.name === wanted.corpus) ?? corpora[0];
  const totals = corpus.algorithms.map((_, algorithm) => sum(corpus, "errors", algorithm));
  const order = [...totals.keys()].sort((first, second) => totals[first] - totals[second]);
  const named = (name) => order.find((algorithm) => corpus.algorithms[algorithm].name === name);
  const first = named(wanted.algorithm) ?? order[0];
  const chosen = [...new Set([first, named(wanted.other) ?? first])];
  const view = { corpus, totals, order, chosen };
  showMenus(view);
  const listed = showMovements(view);
  const movement = corpus.movements.find((movement) => movement.name === wanted.movement) ?? listed[0] ?? corpus.movements[0];
  byId("movements").tBodies[0].rows[listed.indexOf(movement)]?.setAttribute("aria-current", "true");
  // One drawing follows another, and only the last choice is drawn.
  const turn = (drawing = drawing.then(() => turn === drawing && showMovement({ ...view, movement })).catch(reportError));
}

function showMenus({ corpus, totals, order, chosen }) {
  const options = (algorithms, selected) => algorithms.map((index) => {
    const algorithm = corpus.algorithms[index];
    return new Option(`${marked(algorithm)} (${algorithm.method}${givenTo(algorithm)})`, algorithm.name, false, index === selected);
  });
  byId("corpus").replaceChildren(...corpora.map((each) => new Option(each.name, each.name, false, each === corpus)));
  byId("algorithm").replaceChildren(...options(order, chosen[0]));
  byId("other").replaceChildren(new Option("none", ""), ...options(order.filter((index) => index !== chosen[0]), chosen[1]));
  const notes = corpus.movements.reduce((total, movement) => total + movement.notes, 0);
  const sentences = chosen.map((algorithm) =>
    `${marked(corpus.algorithms[algorithm])} makes ${counted(totals[algorithm], "error")}, ` +
    `or ${localCounts((key) => sum(corpus, key, algorithm))}.`);
  byId("totals").textContent = [`${counted(notes, "note")} are scored.`, ...sentences].join(" ");
  const given = corpus.algorithms.filter((algorithm) => algorithm.given.length);
  const remarks = given.map((algorithm) => `‡ ${algorithm.name} was given more than the notes: ${algorithm.given.join(", ")}. `);
  byId("licence").textContent =
    `${remarks.join("")}This page holds the music of ${corpus.name}, so its licence applies: ${corpus.licence}`;
}

// List the movements that match the search, in the chosen order, and return them.
function showMovements({ corpus, chosen: [first, second] }) {
  const name = (algorithm) => marked(corpus.algorithms[algorithm]);
  const columns = second === undefined
    ? Object.fromEntries(Object.entries(COUNTS).map(([key, label]) => [key, [capitalised(label), (m) => m[key][first]]]))
    : { errors: [name(first), (m) => m.errors[first]], other: [name(second), (m) => m.errors[second]], gap: ["Gap", (m) => Math.abs(m.errors[first] - m.errors[second])] };
  const key = sortedBy === "name" || sortedBy in columns ? sortedBy : "errors";
  const words = byId("search").value.toLowerCase().split(/\s+/);
  const listed = corpus.movements.filter((m) => words.every((word) => `${m.composer} ${m.name}`.toLowerCase().includes(word)));
  listed.sort(key === "name" ? (a, b) => a.name.localeCompare(b.name) : (a, b) => columns[key][1](b) - columns[key][1](a));

  const heading = ([column, [text]]) => {
    const onclick = () => { sortedBy = column; show(); };
    return element("th", { scope: "col", ariaSort: column === key ? "descending" : null }, element("button", { onclick }, text));
  };
  const row = (movement) => element("tr", { onclick: () => choose({ movement: movement.name }) },
    element("td", {}, element("button", {}, movement.name), element("small", {}, movement.composer)),
    ...Object.values(columns).map(([, value]) => element("td", {}, count(value(movement)))));
  const table = byId("movements");
  const hadFocus = table.tBodies[0].contains(document.activeElement);
  table.tHead.replaceChildren(element("tr", {}, ...Object.entries({ name: ["Movement"], ...columns }).map(heading)));
  table.tBodies[0].replaceChildren(...listed.map(row));
  if (!listed.length) table.tBodies[0].append(element("tr", {}, element("td", { colSpan: 1 + Object.keys(columns).length }, "No movement matches.")));
  if (hadFocus) table.tBodies[0].rows[listed.findIndex((m) => m.name === wanted.movement)]?.querySelector("button").focus();
  return listed;
}

async function showMovement(view) {
  const { corpus, movement, chosen } = view;
  const notes = movement.packed ? await unpack(movement) : [];
  const errors = corpus.algorithms.map((_, algorithm) => movement.packed && errorsOf(notes, movement, algorithm));
  const files = `results/mistakes/${corpus.name}/clean/${corpus.algorithms[chosen[0]].name}.parquet`;
  let extent = " Each algorithm has its number of errors in brackets.";
  if (!movement.packed) extent = ` The page had no room for its notes. The target ${files} lists the wrong ones.`;
  else if (notes.length < movement.notes) extent += " The page had room only for the notes that some algorithm spells wrongly.";
  byId("title").textContent = `${movement.composer}: ${movement.name}`;
  byId("facts").textContent = `${counted(movement.notes, "note")}.${extent}`;
  byId("verdicts").replaceChildren(...chosen.map((algorithm) => verdict(view, algorithm, errors[algorithm]?.passages ?? [])));
  plot.hidden = byId("legend").hidden = !notes.length;
  if (notes.length) await draw({ ...view, notes, errors });
}

// Return what an algorithm does in the movement, with a list of its passages, the costliest first.
function verdict({ corpus, totals, movement }, algorithm, passages) {
  const errors = movement.errors[algorithm];
  const shifted = movement.shifts[algorithm] ? ` It spells most of the movement on the ${side(-movement.shifts[algorithm])}, so all its names are shifted before they are scored.` : "";
  const sentence = errors
    ? ` makes ${counted(errors, "error")} here, ${share(errors, totals[algorithm])} of its errors on this corpus. ` +
      `With passages forgiven, that is ${localCounts((key) => movement[key][algorithm])}.`
    : " makes no error here.";
  const item = (passage) => {
    const { notes } = passage;
    const [first, last] = [notes[0], notes.at(-1)];
    const where = element("button", { onclick: () => zoomTo(notes) }, `From ${place(first)} to ${place(last)}`);
    const size = ` (notes ${count(first.index + 1)} to ${count(last.index + 1)}): ${counted(notes.length, "error")}, ${passageSide(passage, movement, algorithm)}`;
    return element("li", {}, where, size);
  };
  const items = [...passages].sort((a, b) => b.notes.length - a.notes.length).map(item);
  const name = element("b", {}, marked(corpus.algorithms[algorithm]));
  return element("div", {}, element("p", {}, name, sentence, shifted), element("ul", { hidden: !items.length }, ...items));
}

function followAddress() {
  wanted = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
  show();
}

byId("empty").hidden = corpora.length > 0;
document.querySelector("main").hidden = corpora.length === 0;
if (corpora.length) {
  byId("corpus").onchange = ({ target }) => choose({ corpus: target.value, movement: "" });
  byId("algorithm").onchange = ({ target }) => choose({ algorithm: target.value });
  byId("other").onchange = ({ target }) => choose({ other: target.value });
  byId("search").oninput = () => choose({ movement: "" });
  addEventListener("hashchange", followAddress);
  followAddress();
}
