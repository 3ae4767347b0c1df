// Unpacks the tables that page.py embedded, and adds them up.

const about = JSON.parse(document.getElementById("about").textContent);

/** A part's tables, as a function from a table's name to its rows. An absent table has none. */
async function unpack(part) {
  const packed = document.getElementById(part);
  if (!packed) return () => [];
  const binary = atob(packed.textContent);
  const bytes = new Uint8Array(binary.length).map((_, index) => binary.charCodeAt(index));
  const tables = await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
  const rows = new Map(Object.entries(tables).map(([name, columns]) => [name, asRows(columns)]));
  return (name) => rows.get(name) ?? [];
}

function asRows(columns) {
  const rows = [];
  for (const [name, column] of Object.entries(columns)) {
    const values = column.codes?.map((code) => column.texts[code] ?? null) ?? column;
    values.forEach((value, index) => ((rows[index] ??= {})[name] = value));
  }
  return rows;
}

function groupBy(rows, key) {
  const groups = new Map();
  for (const row of rows) {
    const name = key(row);
    if (!groups.has(name)) groups.set(name, []);
    groups.get(name).push(row);
  }
  return groups;
}

const groupsOf = (rows, key) => [...groupBy(rows, key).values()];
const sum = (rows, field) => rows.reduce((total, row) => total + (row[field] ?? 0), 0);
const largestFirst = (rows, field) => [...rows].sort((a, b) => (b[field] ?? -1e300) - (a[field] ?? -1e300));
const hasPlan = (shelf) => shelf.expected_profit != null;

const isKnown = (rows, field) => rows.some((row) => row[field] != null);

/** Null unless every row has the figure: part of a total would pass for the whole. */
const fullSum = (rows, field) => (rows.length && rows.every((row) => row[field] != null) ? sum(rows, field) : null);

function comparison(now, planned) {
  const change = now == null || planned == null ? null : planned - now;
  return { now, planned, change, share: change != null && now > 0 ? change / now : null };
}

/** What an objective can be totalled in, and the ending of the columns that hold it. `profit` holds any objective. */
const FIGURES = {
  profit: { profit: "profit", revenue: "revenue", units: "sales" },
  revenue: { revenue: "profit", units: "sales" },
  units: { units: "profit" },
};
const figuresOf = (shelf) => Object.entries(FIGURES[shelf.objective] ?? FIGURES.profit);

/** The totals of shelves that share a measure, with the first shelf's names. The gain is null if none is compared. */
function total(shelves) {
  const planned = shelves.filter(hasPlan);
  const compared = planned.filter((shelf) => shelf.current_profit != null);
  const counting = compared.length ? compared : planned;
  const figures = figuresOf(shelves[0]).map(([name, ending]) => ({
    name,
    actual: fullSum(counting, `actual_${ending}`),
    ...comparison(fullSum(counting, `current_${ending}`), fullSum(counting, `expected_${ending}`)),
  }));
  return {
    ...shelves[0],
    shelves: shelves.length,
    planned: planned.length,
    compared: compared.length,
    added: fullSum(planned, "products_added"),
    dropped: fullSum(planned, "products_dropped"),
    firm: isKnown(planned, "firm") ? sum(planned, "firm") : null,
    waste: sum(counting, "expected_waste"),
    guardCost: sum(counting, "guard_cost"),
    decisionCost: sum(counting, "decision_cost"),
    figures,
    current: figures[0].now,
    expected: compared.length ? figures[0].planned : null,
    gain: figures[0].change,
    gainShare: figures[0].share,
  };
}

/** The rows that belong to these shelves, each with its shelf's store and category. */
function onShelves(rows, shelves) {
  const places = new Map(shelves.map(({ shelf, store_id, category }) => [shelf, { store_id, category }]));
  return rows.filter((row) => places.has(row.shelf)).map((row) => ({ ...row, ...places.get(row.shelf) }));
}

const totalsBy = (shelves, field) => largestFirst(groupsOf(shelves, (shelf) => shelf[field]).map(total), "gain");

/** Shelves split into those whose money may be added up, profit first. */
const byMeasure = (shelves) =>
  groupsOf(shelves, measure).sort((a, b) => collator.compare(measure(a[0]), measure(b[0])));

const chain = await unpack("chain");
const categories = groupBy(chain("shelves"), (shelf) => shelf.category);
const firstShelf = (row) => categories.get(row.category)[0];
const stores = groupBy(chain("shelves"), (shelf) => shelf.store_id);
const storeList = [...stores.values()].map(([first]) => first).sort((a, b) => collator.compare(a.store_id, b.store_id));
const clusters = groupBy(storeList, (store) => store.cluster_id);
