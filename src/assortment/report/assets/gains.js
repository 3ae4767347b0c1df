// Sections on the gain, and on the shelves that have none to show.

const BARS = 12;
const LOSS_MEANS = "A rule, guard or decision, a discontinued product, a shared range or caution can force that.";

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

function gainColumns(totals) {
  const amount = moneyLike(totals.map((row) => row.gain));
  const otherFigure = ({ name }, place) => {
    const changes = totals.map((row) => row.figures[place].change);
    const isShown = place > 0 && changes.some((change) => change != null);
    return isShown && changeColumn(`Change in ${name}`, (row) => row.figures[place].change, moneyLike(changes));
  };
  return [
    changeColumn("Gain", (row) => row.gain, amount),
    changeColumn("Gain %", (row) => row.gainShare, tenthsOfPercent),
    numberColumn("Today's range", (row) => row.current, amount),
    numberColumn("Plan", (row) => row.expected, amount),
    totals[0].figures.map(otherFigure),
    numberColumn("Adds", (row) => row.added),
    numberColumn("Drops", (row) => row.dropped),
  ];
}

function gainTable(heading, totals, name, group) {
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
    table([name, gainColumns(totals), planned, group], totals),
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
      `The typical store ${middle < 0 ? "loses" : "gains"} ${percent(Math.abs(middle), 1)}. `,
      losing > 0 && `In ${counted(losing, "store")} the plan earns less than today's range. ${LOSS_MEANS}`,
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
