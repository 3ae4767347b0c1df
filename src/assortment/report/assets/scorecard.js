// The scorecard's sections: the range by brand, segment and price tier, what leaves it, and where its gain comes from.

const TIERS = ["low", "middle", "high", "(no price)"];
const SCORES = ["listings", "space", "sales", "revenue", "profit"];

function uncomparedNotice(shelves) {
  const { planned, compared } = total(shelves);
  const notices = present([
    planned < shelves.length && `Left out: ${shelvesCounted(shelves.length - planned)} without a plan.`,
    compared < planned &&
      `Counted in the listings alone: ${shelvesCounted(planned - compared)} where today's range does not fit.`,
  ]);
  return notices.length > 0 && notice(notices.join(" "));
}

/** One row of a table, from the scorecard's rows for one value in one or more categories. */
function score(rows) {
  const added = (field) => (isKnown(rows, field) ? sum(rows, field) : null);
  const scores = SCORES.map((name) => [name, comparison(added(`${name}_now`), added(`${name}_planned`))]);
  return { ...rows[0], ...Object.fromEntries(scores) };
}

function scoreColumn(label, name, rows) {
  const isSmall = name !== "listings" && rows.every((row) => Math.abs(row[name].planned) < 100);
  const amount = (value) => fixed(value, isSmall ? 1 : 0);
  const show = (_, { [name]: { now, planned, share } }) =>
    now == null
      ? NOTHING
      : [`${amount(now)} → ${amount(planned)}`, share != null && small(toned(signed(tenthsOfPercent(share))))];
  return numberColumn(label, (row) => row[name].change, show);
}

/** Space is not shown for several categories together, since each may measure it in its own unit. */
function scoreTable(heading, nameColumn, rows, hasSpace) {
  const shelf = firstShelf(rows[0]);
  const figures = figuresOf(shelf).map(([name, ending]) => [`${capital(name)} ${period(shelf)}`, ending]);
  const columns = [["Listings", "listings"], ...(hasSpace ? [["Space", "space"]] : []), ...figures.reverse()];
  return section(heading, table([nameColumn, columns.map(([label, name]) => scoreColumn(label, name, rows))], rows));
}

/** For one category or, given none, for the chain. */
function scoreTables(scores, category) {
  if (!scores.length) return section("By brand, segment and price tier", note("The scorecard is not in the database."));
  return groupsOf(scores, (row) => measure(firstShelf(row))).map((alike) => {
    const by = (attribute, field) => {
      const rows = alike.filter((row) => row.attribute === attribute);
      return groupsOf(largestFirst(rows, "profit_planned"), (row) => row[field])
        .map(score)
        .sort((a, b) => b.profit.planned - a.profit.planned);
    };
    const value = (row) => row.attribute_value;
    const prices = (row) =>
      category && row.lowest_price != null && small(`${money(row.lowest_price)} to ${money(row.highest_price)}`);
    const tierColumn = textColumn("Price tier", value, (row) => [capital(value(row)), prices(row)], "name");
    const tiers = by("price_tier", "attribute_value").sort((a, b) => TIERS.indexOf(value(a)) - TIERS.indexOf(value(b)));
    const named = (attribute) =>
      scoreTable(
        `By ${attribute}`,
        textColumn(capital(attribute), value, undefined, "name"),
        by(attribute, "attribute_value"),
        category,
      );
    const categories = { ...categoryColumn(category ? {} : { page: "scorecard" }), style: "text name" };
    return [
      scoreTable(category ? "In all" : "By category", categories, by("all", "category"), true),
      named("brand"),
      category && named("segment"),
      scoreTable("By price tier within the category", tierColumn, tiers, category),
    ];
  });
}

function delistings(rows) {
  const heading = "Products that leave the chain";
  if (!rows.length) return section(heading, note("None: every product stays in at least one store."));
  const detail = (row) => [row.brand && `${row.brand} · `, link({ category: row.category }, row.category)];
  return section(
    heading,
    note("No plan carries these any more. Check supplier terms and remaining stock."),
    table(
      [
        productColumn(detail),
        numberColumn("Stores now", (row) => row.stores),
        numberColumn(
          "Units sold",
          (row) => row.sales,
          (sales, row) => `${quantity(sales)} ${period(firstShelf(row))}`,
        ),
        textColumn("Why", (row) => row.reason, exampleReason, "prose"),
      ],
      rows,
      5,
    ),
  );
}

function brandExits(rows) {
  const heading = "Brands that leave a store";
  if (!rows.length) return section(heading, note("None: no shelf loses a brand that the products table names."));
  const storeLink = ({ category }, store, losesBrand) => [
    link({ category, store }, store),
    losesBrand && " (altogether)",
  ];
  // The stores that lose the brand altogether come first.
  const where = (row) => [
    withCommas(row.store_ids.map((store, place) => storeLink(row, store, place < row.stores_left))),
    row.shelves_left > row.store_ids.length && ` and ${whole(row.shelves_left - row.store_ids.length)} more`,
  ];
  return section(
    heading,
    note("A brand leaves a shelf when all its products there go, and a store when no planned shelf there has it."),
    table(
      [
        textColumn("Brand", (row) => row.brand, undefined, "name"),
        categoryColumn(),
        numberColumn("Shelves now", (row) => row.stores),
        numberColumn("Leaves the shelf", (row) => row.shelves_left),
        numberColumn("Leaves the store", (row) => row.stores_left),
        textColumn("In stores", (row) => row.store_ids.join(), where, "name"),
      ],
      rows,
    ),
  );
}

function bestChanges(points) {
  const most = points.find((point) => point.brings_most);
  const share = most.gain / most.all_gain;
  return section(
    "Where the gain comes from",
    note(
      `The best ${whole(most.changes)} of ${counted(most.all_changes, "change")} `,
      `(${percent(most.changes / most.all_changes)}) ${most.changes === 1 ? "brings" : "bring"} `,
      share > 1 + HALF_A_CENT ? "more than the whole" : `${percent(share)} of the`,
      ` gain in ${most.objective}. A swap counts as two changes.`,
    ),
    bestChangesChart(points),
  );
}

function drivers(rows) {
  const heading = "What shoppers stay within";
  if (!rows.length) return section(heading, note("This is not in the database."));
  const isAssumed = (row) => row.source === "prior";
  const strength = (row) => [
    `${capital(spaced(row.attribute))} ${percent(row.strength)}`,
    isAssumed(row) && [" ", badge(SOURCES.prior, "warn")],
  ];
  const strengths = (alike) => {
    const shown = alike.filter((row) => isAssumed(row) || row.strength >= HALF_A_CENT);
    return shown.length ? withCommas(shown.map(strength)) : "Nothing in particular";
  };
  const byCategory = groupsOf(rows, (row) => row.category).map((alike) => ({ category: alike[0].category, alike }));
  return section(
    heading,
    note(
      "Of the shoppers who switch when their product is missing, the share who look for the same segment, brand and ",
      "so on. The rest look anywhere in the category. ",
      rows.some(isAssumed) ? "Where the data say too little, the figure is assumed." : "All are measured.",
    ),
    table(
      [
        categoryColumn({ page: "scorecard" }),
        textColumn(
          "Stay within",
          (row) => row.alike[0].attribute,
          (row) => strengths(row.alike),
          "name",
        ),
      ],
      byCategory,
    ),
  );
}
