// The address of the page holds the whole view, so that it can be kept, shared, and returned to with Back.

// It names the `corpus`, `algorithm`, `other` algorithm, `measure`, `search`, `sort`, `movement` and `zoom`.
const wanted = () => Object.fromEntries(new URLSearchParams(location.hash.slice(1)));

// Change the address. The first key of `change` says what the user did.
function changeAddress(change) {
  const address = `#${new URLSearchParams(Object.entries({ ...wanted(), ...change }).filter(([, value]) => value))}`;
  const [action] = Object.keys(change);
  // Back should not have to undo every letter of a search, or every zoom.
  const isSmallStep = action === "zoom" || (action === "search" && history.state === action);
  history[isSmallStep || address === (location.hash || "#") ? "replaceState" : "pushState"](action, "", address);
}

// Return what the address asks for. `problems` has a sentence for each thing that the page does not have.
function viewOf(corpora) {
  const asked = wanted();
  const problems = [];
  const pick = (key, items, nameOf, fallback, owner, noun = key) => {
    const found = items.find((item) => nameOf(item) === asked[key]);
    const instead = fallback === undefined ? "" : `, so ${nameOf(fallback)} is shown instead`;
    if (found === undefined && asked[key]) problems.push(`${owner} has no ${noun} called “${asked[key]}”${instead}.`);
    return found ?? fallback;
  };
  const corpus = pick("corpus", corpora, (each) => each.name, corpora[0], "This page");
  const measure = pick("measure", MEASURES, String, USUAL_MEASURE, "This page");
  const totals = corpus.algorithms.map((_, algorithm) => sum(corpus, measure, algorithm));
  const order = [...totals.keys()].sort((first, second) => totals[first] - totals[second]);
  const [nameOf, owner] = [(algorithm) => corpus.algorithms[algorithm].name, `The corpus ${corpus.name}`];
  const first = pick("algorithm", order, nameOf, order[0], owner, "result of an algorithm");
  const chosen = [...new Set([first, pick("other", order, nameOf, undefined, owner, "result of an algorithm") ?? first])];

  const columns = columnsOf(corpus, measure, chosen);
  const sort = pick("sort", ["name", ...Object.keys(columns)], String, undefined, "The list", "column") ?? measure;
  const search = asked.search ?? "";
  const listed = matching(corpus, search);
  listed.sort(sort === "name" ? (a, b) => a.name.localeCompare(b.name) : (a, b) => columns[sort][1](b) - columns[sort][1](a));
  const movement = pick("movement", corpus.movements, (each) => each.name, listed[0], owner);

  const ends = asked.zoom?.split("_").map(Number);
  const isRange = ends?.length === 2 && ends.every(Number.isFinite) && ends[0] < ends[1];
  if (asked.zoom && !isRange) problems.push(`“${asked.zoom}” is no range of time, so the whole movement is shown.`);
  const zoom = isRange && movement?.name === (asked.movement ?? movement?.name) ? ends : null;
  return { corpus, measure, totals, order, chosen, columns, sort, search, listed, movement, zoom, problems };
}

const sum = (corpus, key, algorithm) => corpus.movements.reduce((total, movement) => total + movement[key][algorithm], 0);

// Return the columns of counts in the list of movements, each with its heading and its function.
function columnsOf(corpus, measure, [first, second]) {
  const name = (algorithm) => corpus.algorithms[algorithm].marked;
  if (second === undefined) {
    return Object.fromEntries(Object.entries(COUNTS).map(([key, label]) => [key, [capitalised(label), (m) => m[key][first]]]));
  }
  return {
    [measure]: [name(first), (m) => m[measure][first]],
    other: [name(second), (m) => m[measure][second]],
    gap: ["Gap", (m) => Math.abs(m[measure][first] - m[measure][second])],
  };
}

// Return the movements that have every word of the search. Case, accents and endings do not count, so
// that "symphony" finds "Symphonie" too.
function matching(corpus, search) {
  const plain = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  const words = plain(search).split(/\s+/).map((word) => word.replace(/(?<=\p{L}{5})(y|ies?|s)$/u, ""));
  return corpus.movements.filter((movement) => {
    const text = plain(`${movement.composer} ${movement.name} ${movement.title ?? ""}`);
    return words.every((word) => text.includes(word));
  });
}
