// Sections on the adds, the drops and the planned shelf.

const FIRM_MEANS =
  `A change is firm if its chance of paying is ${percent(about.firmChance)} or more, ` +
  "given the doubt about demand and about how many shoppers switch.";
const WORTH_MEANS = "Worth is a change's share of its shelf's gain; the add and the drop of a swap have half each.";
const NEAR_CERTAIN = 0.99;
const DECISIONS = { accept: "You accepted this", reject: "You rejected the change" };

function productColumn(detail = (row) => row.product_id !== row.product_name && row.product_id) {
  const show = (row) => [row.product_name, small(detail(row))];
  const sought = (row) => present([row.product_name, row.product_id, row.category]).join(" ");
  return textColumn("Product", sought, show, "name");
}

function actionColumn() {
  const tones = { add: "good", drop: "bad" };
  const show = (row) => badge(capital(row.action), tones[row.action]);
  return textColumn("Action", (row) => row.action, show);
}

/** Columns for figures that not every database has. Each is false if no row has the figure. */
const worthColumn = (rows, field, shelf) =>
  isKnown(rows, field) &&
  changeColumn(`Worth ${period(shelf)}`, (row) => row[field], moneyLike(rows.map((row) => row[field])));
const firmColumn = (rows) => isKnown(rows, "firm") && numberColumn("Of which firm", (row) => row.firm);
const chanceColumn = (rows) =>
  isKnown(rows, "chance_of_gain") && numberColumn("Chance that it pays", (row) => row.chance_of_gain, firmness);

function firmness(chance, row) {
  if (chance == null) return NOTHING;
  const doubt = chance <= 1 - about.firmChance ? badge("Unlikely", "bad") : badge("Close call", "warn");
  const isRoundedUpToFirm = !row.is_firm && percent(chance) === percent(about.firmChance);
  const shown = `${isRoundedUpToFirm ? "under " : ""}${percent(Math.min(chance, NEAR_CERTAIN))}`;
  return [row.is_firm ? badge("Firm") : doubt, small(shown)];
}

const remark = (...text) => present(text).length > 0 && element("div", { class: "remark" }, text);
const hasWaste = (row) => row.expected_waste >= HALF_A_CENT;
const wasteRemark = (row) => hasWaste(row) && small(`${quantity(row.expected_waste)} thrown away`);
const noteRemark = (text) => text && remark("Your note: ", element("q", {}, text));

function whyColumn() {
  const show = (row) => [
    row.reason,
    remark(row.guard && [badge(`Guard: ${spaced(row.guard)}`), " "], row.decision && badge(DECISIONS[row.decision])),
    noteRemark(row.note),
  ];
  return textColumn("Why", (row) => present([row.reason, row.note]).join(" "), show, "prose");
}

function topChanges(action, shelf) {
  const rows = chain("changes").filter((row) => row.action === action && measure(row) === measure(shelf));
  const worth = worthColumn(rows, "worth", shelf);
  const heading = worth ? `Best ${action}s` : `Commonest ${action}s`;
  if (!rows.length) return section(`${capital(action)}s`, note(`Nothing to ${action} for ${shelf.objective}.`));
  const product = productColumn((row) => link({ category: row.category }, row.category));
  return section(
    heading,
    note(
      worth && `By their share of the gain in ${shelf.objective}. `,
      "Each category's page lists them all, with reasons. ",
      firmColumn(rows) && FIRM_MEANS,
    ),
    table([product, worth, numberColumn("Stores", (row) => row.stores), firmColumn(rows)], rows, 5),
  );
}

const exampleReason = (row) => [
  link({ category: row.category, store: row.store_id }, storeName(row.store_id)),
  ": ",
  row.reason,
];

function categoryChanges(changes, action, shelf) {
  const rows = changes.filter((row) => row.action === action);
  const heading = `Products to ${action}`;
  if (!rows.length) return section(heading, note(`Nothing to ${action}.`));
  const why = (row) => [
    exampleReason(row),
    remark(
      row.is_delisted && [badge("Leaves the chain", "warn"), " "],
      row.guarded > 0 && [badge(`A guard decided in ${counted(row.guarded, "store")}`), " "],
      row.decided > 0 && badge(`You decided in ${counted(row.decided, "store")}`),
    ),
    row.notes?.map(noteRemark),
  ];
  const worth = worthColumn(rows, "worth", shelf);
  const sales = (value, row) => [quantity(value), wasteRemark(row)];
  return section(
    heading,
    note(
      `Figures are summed over the stores that ${action} the product. `,
      `The reason is from the one where it ${worth ? "is worth" : "sells"} most. `,
      worth && `${WORTH_MEANS} `,
      firmColumn(rows) && FIRM_MEANS,
    ),
    table(
      [
        productColumn(),
        worth,
        numberColumn("Stores", (row) => row.stores),
        firmColumn(rows),
        numberColumn(`${action === "add" ? "Should sell" : "Sells"} ${period(shelf)}`, (row) => row.sales, sales),
        textColumn("Why", (row) => row.reason, why, "prose"),
      ],
      rows,
      5,
    ),
  );
}

/** The changes of one shelf or, with `acrossCategories`, of a store's shelves that share a measure. */
function changeList(lines, shelf, acrossCategories = false) {
  const heading = "Changes to make";
  const changes = ["add", "drop"].flatMap((action) => lines.filter((line) => line.action === action));
  if (!changes.length) return section(heading, note("None: keep today's range."));
  const rows = largestFirst(changes, "change_value");
  const sales = (value, row) => [
    quantity(value),
    row.sales_low != null && small(`${quantity(row.sales_low)} to ${quantity(row.sales_high)}`),
    wasteRemark(row),
  ];
  const stock = (units, row) =>
    units > 0 && [whole(units), row.facings != null && row.facings !== units && small(counted(row.facings, "facing"))];
  const [worth, chance] = [worthColumn(rows, "change_value", shelf), chanceColumn(rows)];
  return section(
    heading,
    note(
      worth && `Best first, in ${shelf.objective}. ${WORTH_MEANS} `,
      isKnown(rows, "sales_low") && "Under an add's sales is their likely range (a 90% interval). ",
      chance ? FIRM_MEANS : switchedOff("sensitivity") && `The test of how firm they are ${switchedOff("sensitivity")}`,
    ),
    table(
      [
        productColumn(),
        acrossCategories && categoryColumn({ store: shelf.store_id }),
        actionColumn(),
        worth,
        chance,
        numberColumn(`Units sold ${period(shelf)}`, (row) => row.sales, sales),
        numberColumn("Stock", (row) => row.units, stock),
        whyColumn(),
      ],
      rows,
      20,
    ),
  );
}

function keptOnPurpose(lines) {
  const rows = lines.filter((line) => line.action === "keep" && (line.guard || line.decision || line.note));
  return rows.length > 0 && section("Kept by a guard or a decision", table([productColumn(), whyColumn()], rows));
}

function brandNotice(part, shelves) {
  const exits = groupsOf(onShelves(part("brand_exits"), shelves), (row) => row.brand);
  const names = exits.map((alike) => `${alike[0].brand} (${alike.map((row) => row.category).join(", ")})`);
  return exits.length > 0 && notice(`Brands that leave a shelf here: ${names.join("; ")}.`);
}

function shelfRange(lines, shelf) {
  const heading = "The planned shelf";
  const rows = lines.filter((line) => line.action !== "drop");
  if (!rows.length) return section(heading, note("The plan carries nothing on this shelf."));
  return section(
    heading,
    note(
      "Stock is what stands on the shelf after each refill. ",
      "Extra sales are those that no other product here would win back without this one.",
    ),
    table(
      [
        productColumn(),
        actionColumn(),
        numberColumn("Stock", (row) => row.units),
        // Without units_per_facing, facings only repeat the units.
        rows.some((row) => row.facings !== row.units) && numberColumn("Facings", (row) => row.facings),
        numberColumn(`Units sold ${period(shelf)}`, (row) => row.sales, quantity),
        rows.some(hasWaste) && numberColumn("Thrown away", (row) => row.expected_waste, quantity),
        shelf.objective !== "units" &&
          numberColumn(capital(measure(shelf)), (row) => row.earns, moneyLike(rows.map((row) => row.earns))),
        shareColumn("In stock when wanted", (row) => row.fill_rate),
        shareColumn("Extra sales", (row) => row.incrementality),
      ],
      rows,
    ),
  );
}
