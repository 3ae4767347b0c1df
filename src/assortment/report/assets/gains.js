// Sections on the gain, and on the shelves that have none to show.

const BARS = 12;
const UPHEAVAL = 1 / 3;

const categoryColumn = (place = {}) =>
  textColumn(
    "Category",
    (row) => row.category,
    (row) => link({ ...place, category: row.category }, row.category),
  );

const storeColumn = (place = {}) =>
  textColumn(
    "Store",
    (row) => row.store_id,
    (row) => link({ ...place, store: row.store_id }, row.store_id),
  );

function gainTiles(totals) {
  const { gain, gainShare, current, expected, period_days: days } = totals;
  return [
    tile(
      `Gain in ${measure(totals)}`,
      signed(money(gain)),
      gain ? `About ${whole(Number(((gain * 365) / days).toPrecision(2)))} a year, if demand holds` : null,
    ),
    tile(
      `Change in ${totals.objective}`,
      signed(percent(gainShare, 1)),
      `From ${money(current)} to ${money(expected)} ${period(totals)}`,
    ),
  ];
}

/** The tiles and warnings at the top of any page that covers several shelves. */
function headline(shelves) {
  const totals = total(shelves);
  const { planned, compared } = totals;
  const measures = byMeasure(shelves)
    .map(total)
    .filter((each) => each.compared);
  const unplanned = groupsOf(
    shelves.filter((shelf) => !hasPlan(shelf)),
    (shelf) => shelf.status,
  );
  const assumed = shelves.filter((shelf) => hasPlan(shelf) && shelf.delta_source === "prior").length;
  const droppedShare = totals.dropped / sum(shelves.filter(hasPlan), "products_now");
  const causes = unplanned.map((alike) => `${NO_PLAN[alike[0].status].toLowerCase()}: ${whole(alike.length)}`);
  return [
    element(
      "div",
      { class: "tiles" },
      measures.map(gainTiles),
      planned > 0 && tile("Range changes", whole(totals.added + totals.dropped), changesCounted(totals)),
      tile("Shelves planned", `${whole(planned)} of ${whole(shelves.length)}`, "A shelf is one category in one store"),
    ),
    revenueNotice(shelves),
    unitsNotice(shelves),
    noDemandNotice(shelves),
    droppedShare > UPHEAVAL &&
      notice(
        `The plans drop ${percent(droppedShare)} of today's products, so the gain rests heavily on the forecasts. `,
        "A max_changes rule gives a smaller first step.",
      ),
    assumed > 0 &&
      notice(
        `How many shoppers switch products is assumed, not measured, for ${whole(assumed)} of the ${whole(planned)} `,
        "shelves planned. See ",
        link({ page: "evidence" }, "Evidence"),
        ".",
      ),
    planned < shelves.length &&
      notice(
        `No plan for ${shelvesCounted(shelves.length - planned)} (${causes.join("; ")}). `,
        "The reasons are at the end of this page.",
      ),
    compared < planned &&
      notice(
        `The gain leaves out ${shelvesCounted(planned - compared)} where today's range does not fit the space given.`,
      ),
  ];
}

function noDemandNotice(shelves) {
  const model = about.modelsWithoutDemand.find((name) => shelves.some((shelf) => shelf.model === name));
  const caveat = "ignores demand and counts one unit of each product, so its figures are not forecasts";
  return Boolean(model) && notice(`The ${model} model ${caveat}.`);
}

const unitsNotice = (shelves) =>
  shelves.some((shelf) => hasPlan(shelf) && shelf.objective === "units") &&
  notice("Where no prices were given, plans aim for the most units, whatever each one earns.");

function revenueNotice(shelves) {
  const revenue = shelves.filter((shelf) => shelf.objective === "revenue");
  if (!revenue.some(hasPlan)) return null;
  const isMixed = revenue.length < shelves.length;
  const names = counted(groupBy(revenue, (shelf) => shelf.category).size, "category", "categories");
  return notice(
    isMixed
      ? `No costs were given for ${names}, which are planned for revenue and totalled apart.`
      : "No costs were given, so plans aim for the most revenue, not profit, and may drop cheap products that pay well.",
  );
}

const gainColumns = (amount) => [
  numberColumn("Adds", (row) => row.added),
  numberColumn("Drops", (row) => row.dropped),
  numberColumn("Today's range", (row) => row.current, amount),
  numberColumn("Plan", (row) => row.expected, amount),
  numberColumn(
    "Gain",
    (row) => row.gain,
    (gain) => toned(signed(amount(gain))),
  ),
  numberColumn(
    "Gain %",
    (row) => row.gainShare,
    (share) => toned(signed(percent(share, 1))),
  ),
];

function gainTable(heading, totals, ...leading) {
  const status = (row) => {
    if (row.shelves > 1) return `${whole(row.planned)} of ${whole(row.shelves)}`;
    return row.planned
      ? row.compared
        ? "Yes"
        : "Yes; today's range does not fit"
      : badge(NO_PLAN[row.status], "warn");
  };
  const planned =
    totals.some((row) => row.compared < row.shelves) && textColumn("Planned", (row) => row.planned, status);
  return section(
    heading,
    note(`Expected ${measure(totals[0])}. Choose a name to see more.`),
    table([leading, planned, gainColumns(moneyLike(totals.map((row) => row.gain)))], totals),
  );
}

function categoryGains(totals, place = {}) {
  const shown = totals.filter((row) => row.compared);
  return (
    shown.length > 0 &&
    section(
      "Gain by category",
      shown.length > BARS && note(`The ${BARS} largest of ${whole(shown.length)}.`),
      gainChart(
        shown.slice(0, BARS),
        (row) => row.category,
        (row) => ({ ...place, category: row.category }),
      ),
    )
  );
}

function storeGains(totals) {
  const shown = largestFirst(
    totals.filter((row) => row.gainShare != null),
    "gainShare",
  );
  if (shown.length < 2) return null;
  const middle = (shown[(shown.length - 1) >> 1].gainShare + shown[shown.length >> 1].gainShare) / 2;
  const losing = shown.filter((row) => row.gain < 0).length;
  return section(
    "Gain across stores",
    note(
      `The typical store gains ${percent(middle, 1)}. `,
      losing > 0 && `In ${counted(losing, "store")}, rules, a shared range or caution cost more than the changes earn.`,
    ),
    spreadChart(shown),
  );
}

function storeTable(totals, place = {}) {
  const group = clusters.size > 1 && textColumn("Store group", (row) => row.cluster_id);
  return gainTable("Stores", totals, storeColumn(place), group);
}

function unplannedShelves(shelves) {
  const rows = shelves.filter((shelf) => !hasPlan(shelf));
  const gravity = ["failed", "infeasible", "skipped"];
  rows.sort((a, b) => gravity.indexOf(a.status) - gravity.indexOf(b.status));
  return (
    rows.length > 0 &&
    section(
      "Shelves without a plan",
      table(
        [
          storeColumn(),
          categoryColumn(),
          textColumn(
            "Status",
            (row) => NO_PLAN[row.status],
            (row) => badge(NO_PLAN[row.status], "warn"),
          ),
          textColumn("Why", (row) => row.message, undefined, "prose"),
        ],
        rows,
      ),
    )
  );
}
