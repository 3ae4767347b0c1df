// Sections on the adds, the drops and the planned shelf.

const HOLDS = "A change is firm if it is also made when more, or fewer, shoppers switch products than expected.";

function productColumn(detail = (row) => row.product_id !== row.product_name && row.product_id) {
  const show = (row) => [row.product_name, small(detail(row))];
  return textColumn("Product", (row) => `${row.product_name} ${row.product_id}`, show, "name");
}

function actionColumn() {
  const tones = { add: "good", drop: "bad" };
  return textColumn(
    "Action",
    (row) => row.action,
    (row) => badge(capital(row.action), tones[row.action]),
  );
}

const firmColumn = (rows) => rows.some((row) => row.holds != null) && numberColumn("Of which firm", (row) => row.holds);

function commonChanges(action, heading) {
  const rows = chain("changes").filter((row) => row.action === action);
  const product = productColumn((row) => link({ category: row.category }, row.category));
  if (!rows.length) return section(heading, note(`Nothing to ${action}.`));
  const holds = firmColumn(rows);
  return section(
    heading,
    note("Each category's page lists them all, with reasons. ", holds && HOLDS),
    table([product, numberColumn("Stores", (row) => row.stores), holds], rows, 5),
  );
}

function categoryChanges(changes, action, shelf) {
  const rows = changes.filter((row) => row.action === action);
  const heading = `Products to ${action}`;
  if (!rows.length) return section(heading, note(`Nothing to ${action}.`));
  const example = (row) => [
    link({ category: row.category, store: row.store_id }, storeName(row.store_id)),
    ": ",
    row.reason,
  ];
  const holds = firmColumn(rows);
  return section(
    heading,
    note(
      `Units sold are summed over the stores that ${action} the product; `,
      "the reason is from the store where it sells most. ",
      holds && HOLDS,
    ),
    table(
      [
        productColumn(),
        numberColumn("Stores", (row) => row.stores),
        holds,
        numberColumn(`Units ${period(shelf)}`, (row) => row.sales, quantity),
        textColumn("Why", (row) => row.reason, example, "prose"),
      ],
      rows,
      5,
    ),
  );
}

function shelfChanges(lines) {
  const rows = ["add", "drop"].flatMap((action) => lines.filter((line) => line.action === action));
  if (!rows.length) return section("Changes to make", note("None: keep today's range."));
  const isTested = rows.some((row) => row.holds_across_delta != null);
  const firmness = (row) =>
    row.holds_across_delta == null ? NOTHING : row.holds_across_delta ? badge("Firm") : badge("Close call", "warn");
  return section(
    "Changes to make",
    note(
      isTested
        ? HOLDS
        : switchedOff("sensitivity") && `The test of how firm each change is ${switchedOff("sensitivity")}`,
    ),
    table(
      [
        actionColumn(),
        productColumn(),
        isTested && textColumn("Confidence", (row) => row.holds_across_delta, firmness),
        textColumn("Why", (row) => row.reason, undefined, "prose"),
      ],
      rows,
      20,
    ),
  );
}

function shelfRange(lines, shelf) {
  const rows = lines.filter((line) => line.action !== "drop");
  return section(
    "The planned shelf",
    note(
      rows.length
        ? "Stock is what stands on the shelf after each refill. Extra sales are those that no other product here " +
            "would win back without this one."
        : "The plan carries nothing on this shelf.",
    ),
    rows.length > 0 &&
      table(
        [
          productColumn(),
          actionColumn(),
          numberColumn("Stock", (row) => row.units),
          // Without units_per_facing, facings only repeat the units.
          rows.some((row) => row.facings !== row.units) && numberColumn("Facings", (row) => row.facings),
          numberColumn(`Units sold ${period(shelf)}`, (row) => row.sales, quantity),
          numberColumn(capital(measure(shelf)), (row) => row.earns, moneyLike(rows.map((row) => row.earns))),
          numberColumn(
            "In stock when wanted",
            (row) => row.fill_rate,
            (share) => percent(share),
          ),
          numberColumn(
            "Extra sales",
            (row) => row.incrementality,
            (share) => percent(share),
          ),
        ],
        rows,
      ),
  );
}
