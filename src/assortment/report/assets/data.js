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

/** The totals of shelves that share a measure, with the first shelf's names. The gain is null if none is compared. */
function total(shelves) {
  const planned = shelves.filter(hasPlan);
  const compared = planned.filter((shelf) => shelf.current_profit != null);
  const over = (rows, field) => (rows.length ? sum(rows, field) : null);
  const current = over(compared, "current_profit");
  const expected = over(compared, "expected_profit");
  const gain = compared.length ? expected - current : null;
  return {
    ...shelves[0],
    shelves: shelves.length,
    planned: planned.length,
    compared: compared.length,
    added: over(planned, "products_added"),
    dropped: over(planned, "products_dropped"),
    current,
    expected,
    gain,
    gainShare: current > 0 ? gain / current : null,
  };
}

const totalsBy = (shelves, field) => largestFirst(groupsOf(shelves, (shelf) => shelf[field]).map(total), "gain");

/** Shelves split into those whose money may be added up, profit first. */
const byMeasure = (shelves) =>
  groupsOf(shelves, measure).sort((a, b) => collator.compare(measure(a[0]), measure(b[0])));

const chain = await unpack("chain");
const categories = groupBy(chain("shelves"), (shelf) => shelf.category);
const stores = groupBy(chain("shelves"), (shelf) => shelf.store_id);
const storeList = [...stores.values()].map(([first]) => first).sort((a, b) => collator.compare(a.store_id, b.store_id));
const clusters = groupBy(storeList, (store) => store.cluster_id);
