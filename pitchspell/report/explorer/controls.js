// The menus, the list of movements and the words around the plot. Users' text is only ever set as text.

const corpora = JSON.parse(byId("corpora").textContent);
let drawing = Promise.resolve();

const share = (part, whole) => (100 * part < whole ? "under 1%" : `${Math.round((100 * part) / whole)}%`);
const localCounts = (value) => `${counted(value("local_errors"), "local error")} and ${counted(value("side_changes"), "side change")}`;

function choose(change) {
  changeAddress(change);
  show();
}

function show() {
  const view = viewOf(corpora);
  showMenus(view);
  showTotals(view);
  showMovements(view);
  showProblems(view);
  // One drawing follows another, and only the last choice is drawn.
  const turn = (drawing = drawing.then(() => turn === drawing && showMovement(view)).catch(reportError));
}

function showMenus({ corpus, measure, order, chosen, search }) {
  const options = (algorithms, selected) => algorithms.map((index) => {
    const algorithm = corpus.algorithms[index];
    const seen = algorithm.seen ? `, ${algorithm.seen}` : "";
    return new Option(`${algorithm.marked} (${algorithm.label}${seen})`, algorithm.name, false, index === selected);
  });
  byId("corpus").replaceChildren(...corpora.map((each) => new Option(each.name, each.name, false, each === corpus)));
  byId("algorithm").replaceChildren(...options(order, chosen[0]));
  byId("other").replaceChildren(new Option("none", ""), ...options(order.filter((index) => index !== chosen[0]), chosen[1]));
  byId("measure").replaceChildren(...MEASURES.map((each) => new Option(COUNTS[each], each, false, each === measure)));
  if (byId("search").value !== search) byId("search").value = search;
}

function showTotals({ corpus, chosen }) {
  const notes = corpus.movements.reduce((total, movement) => total + movement.notes, 0);
  const sentences = chosen.map((index) => {
    const algorithm = corpus.algorithms[index];
    const seen = algorithm.seen ? ` Training music: ${algorithm.seen}.` : "";
    const total = (key) => sum(corpus, key, index);
    return `${algorithm.marked} (${algorithm.label}) makes ${localCounts(total)}, or ${counted(total("errors"), "error")}.${seen}`;
  });
  byId("totals").textContent = [`${counted(notes, "note")} are scored.`, ...sentences].join(" ");
  byId("remarks").replaceChildren(...corpus.remarks.map((remark) => element("p", {}, remark)));
  byId("licence").textContent = `This page holds the music of ${corpus.name}, so its licence applies: ${corpus.licence}`;
}

function showMovements({ columns, sort, listed, movement: shown }) {
  const heading = ([column, [text]]) => {
    const ariaSort = column !== sort ? null : sort === "name" ? "ascending" : "descending";
    return element("th", { scope: "col", ariaSort }, element("button", { onclick: () => choose({ sort: column }) }, text));
  };
  const row = (movement) => element("tr",
    { onclick: () => choose({ movement: movement.name, zoom: "" }), ariaCurrent: movement === shown ? "true" : null },
    element("td", {}, element("button", {}, movement.title ?? movement.name),
      element("small", {}, movement.title ? `${movement.composer}, ${movement.name}` : movement.composer)),
    ...Object.values(columns).map(([, value]) => element("td", {}, count(value(movement)))));
  const table = byId("movements");
  const hadFocus = table.tBodies[0].contains(document.activeElement);
  table.tHead.replaceChildren(element("tr", {}, ...Object.entries({ name: ["Movement"], ...columns }).map(heading)));
  table.tBodies[0].replaceChildren(...listed.map(row));
  const [current, list] = [table.querySelector("[aria-current]"), table.parentElement];
  if (hadFocus) current?.querySelector("button").focus();
  // A movement that the address names may lie far down the list.
  const below = current ? current.offsetTop - list.scrollTop : 0;
  if (below < 0 || below > list.clientHeight) list.scrollTop = current.offsetTop - list.clientHeight / 2;
}

function showProblems({ corpus, search, listed, problems }) {
  const offers = [];
  if (!listed.length) {
    const untitled = corpus.movements.some((movement) => movement.title) ? "" : " Its files have no titles, so only their names and composers were searched.";
    problems.push(`No movement of ${corpus.name} matches “${search}”.${untitled}`);
    const offer = (other, words, ending) => {
      const found = matching(other, words).length;
      const onclick = () => choose({ corpus: other.name, search: words, movement: "", zoom: "" });
      if (found) offers.push(" ", element("button", { onclick }, `Show ${counted(found, "movement")} ${ending}.`));
    };
    // The names of files often have only the start of a word, such as "sym" for a symphony.
    const starts = search.replace(/(\p{L}{3})\p{L}+/gu, "$1");
    if (untitled) offer(corpus, starts, `with “${starts}”`);
    for (const other of corpora) offer(other, search, `of ${other.name}`);
  }
  byId("problems").replaceChildren(problems.join(" "), ...offers);
  byId("problems").hidden = !problems.length;
}

async function showMovement(view) {
  const { corpus, measure, movement, chosen } = view;
  byId("shown").hidden = !movement;
  if (!movement) return;
  const notes = movement.packed ? await unpack(movement) : [];
  const errors = corpus.algorithms.map((_, algorithm) => errorsOf(notes, movement, algorithm));
  const files = `results/mistakes/${corpus.name}/clean/${corpus.algorithms[chosen[0]].name}.parquet`;
  let extent = ` Each algorithm has its number of ${COUNTS[measure]} in brackets.`;
  if (!movement.packed) extent = ` The page had no room for its notes. The target ${files} lists the wrong ones.`;
  else if (notes.length < movement.notes) extent += " The page had room only for the notes that some algorithm spells wrongly.";
  byId("title").textContent = `${movement.composer}: ${movement.title ?? movement.name}`;
  byId("facts").textContent = `${movement.title ? `${movement.name}, ` : ""}${counted(movement.notes, "note")}.${extent}`;
  byId("verdicts").replaceChildren(...chosen.map((algorithm) => verdict(view, algorithm, errors[algorithm])));
  plot.hidden = byId("legend").hidden = !notes.length;
  // The movement is named with the zoom, which would mean nothing in another.
  const onZoom = (range) => changeAddress({ zoom: range?.map((end) => +end.toFixed(3)).join("_"), movement: movement.name });
  if (notes.length) await draw({ ...view, notes, errors }, onZoom);
}

// Return what an algorithm does in the movement, with its passages, the costliest first, and its local errors.
function verdict({ corpus, movement }, algorithm, { passages, local }) {
  const here = (key) => movement[key][algorithm];
  const part = here("local_errors") ? `, which is ${share(here("local_errors"), sum(corpus, "local_errors", algorithm))} of its local errors on this corpus` : "";
  const shifted = here("shifts") ? ` It spells most of the movement on the ${side(-here("shifts"))}, so all its names are shifted before they are scored.` : "";
  const sentence = here("errors")
    ? ` makes ${localCounts(here)} here${part}. With no passage forgiven, it makes ${counted(here("errors"), "error")}.`
    : " makes no error here.";
  const passageItem = (passage) => {
    const { notes } = passage;
    const [first, last] = [notes[0], notes.at(-1)];
    const where = element("button", { onclick: () => zoomTo(span(notes)) }, `From ${place(first)} to ${place(last)}`);
    const size = ` (notes ${count(first.index + 1)} to ${count(last.index + 1)}): ${counted(notes.length, "error")}, ${passageSide(passage, movement, algorithm)}`;
    return element("li", {}, where, size);
  };
  const localItem = (note) => {
    const onclick = () => zoomTo([note.start - CONTEXT_SECONDS, note.end + CONTEXT_SECONDS]);
    const why = note.distances[algorithm] ? "" : ", though its passage is on the other side";
    return element("li", {}, element("button", { onclick }, capitalised(place(note))), `: ${bothNames(note, movement, algorithm)}${why}`);
  };
  const list = (className, heading, items) => {
    const listed = element("ul", { className });
    for (const item of items) listed.append(item); // there may be too many for one call
    return items.length ? [element("h3", {}, heading), listed] : [];
  };
  return element("div", {},
    element("p", {}, element("b", {}, corpus.algorithms[algorithm].marked), sentence, shifted),
    ...list("passages", "Passages on the other side", [...passages].sort((a, b) => b.notes.length - a.notes.length).map(passageItem)),
    ...list("local", "Local errors", local.map(localItem)));
}

byId("empty").hidden = corpora.length > 0;
document.querySelector("main").hidden = corpora.length === 0;
if (corpora.length) {
  byId("corpus").onchange = ({ target }) => choose({ corpus: target.value, movement: "", zoom: "" });
  byId("algorithm").onchange = ({ target }) => choose({ algorithm: target.value });
  // These two change the columns, so the one that was sorted by may go.
  byId("other").onchange = ({ target }) => choose({ other: target.value, sort: "" });
  byId("measure").onchange = ({ target }) => choose({ measure: target.value, sort: "" });
  byId("search").oninput = ({ target }) => choose({ search: target.value, movement: "", zoom: "" });
  addEventListener("hashchange", show);
  show();
}
