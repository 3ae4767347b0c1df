// The pages, from the chain down to one shelf. Each is a list of sections.

const home = () => link({}, "Whole chain");
const GAIN_MEANS = "The gain is what the planned ranges are expected to earn over today's, in the same space.";

function chainPage() {
  const shelves = chain("shelves");
  const size = `${counted(stores.size, "store")} and ${counted(categories.size, "category", "categories")}`;
  const warnings = chain("issues").filter((issue) => issue.severity === "warning").length;
  const measures = byMeasure(shelves).map((alike) => [totalsBy(alike, "category"), totalsBy(alike, "store_id")]);
  return [
    title([], "Whole chain", `${size}${about.isDemo ? " of a simulated dairy chain" : ""}. ${GAIN_MEANS}`),
    headline(shelves),
    lossNotice(),
    warnings > 0 &&
      notice(
        `${counted(warnings, "finding")} in the data to check: see `,
        link({ page: "data" }, "Data and assumptions"),
        ".",
      ),
    totalsSections(shelves),
    about.coverage && note(about.coverage),
    measures.map(([byCategory, byStore]) => sideBySide(categoryGains(byCategory), storeGains(byStore))),
    byMeasure(shelves.filter(hasPlan)).map(([shelf]) =>
      sideBySide(topChanges("add", shelf), topChanges("drop", shelf)),
    ),
    measures.map(([byCategory]) => gainTable("Categories", byCategory, categoryColumn())),
    measures.map(([, byStore]) => storeTable(byStore)),
    unplannedShelves(shelves),
  ];
}

async function categoryPage(category) {
  const shelves = categories.get(category);
  const totals = total(shelves);
  const rows = await unpack(totals.category_part);
  const byStore = totalsBy(shelves, "store_id");
  return [
    title([home()], category, `${counted(shelves.length, "store")}. ${GAIN_MEANS}`),
    headline(shelves),
    lossNotice(category),
    totals.planned > 0 && [
      totalsSection(totals),
      ["add", "drop"].map((action) => categoryChanges(rows("changes"), action, totals)),
      sideBySide(storeGains(byStore), spaceCurve(rows("curve"), totals)),
      demandTransfer(rows("transfers"), totals, totals.dropped),
      sideBySide(substitution(chain("rates").filter((rate) => rate.category === category)), backtest(category)),
      ruleCosts(rows("rule_costs"), totals),
    ],
    whatIfs(rows("what_ifs"), totals, categoryRemark),
    storeTable(byStore, { category }),
    unplannedShelves(shelves),
  ];
}

async function storePage(store) {
  const shelves = stores.get(store);
  const cluster = shelves[0].cluster_id;
  const measures = byMeasure(shelves).map((alike) => totalsBy(alike, "category"));
  const part = await unpack(shelves[0].shelf_part);
  const group =
    clusters.size > 1 &&
    section(
      `${clusterName(cluster)}: ${counted(clusters.get(cluster).length, "similar store")}`,
      note("What sets this store's group apart from the chain."),
      bullets(traits(cluster)),
    );
  return [
    title([home()], storeName(store), `${counted(shelves.length, "category", "categories")}. ${GAIN_MEANS}`),
    headline(shelves),
    brandNotice(part, shelves),
    totalsSections(shelves),
    byMeasure(shelves.filter(hasPlan)).map((alike) => changeList(onShelves(part("lines"), alike), alike[0], true)),
    sideBySide(
      measures.map((totals) => categoryGains(totals, { store })),
      traits(cluster).length > 0 && group,
    ),
    measures.map((totals) => gainTable("Categories", totals, categoryColumn({ store }))),
    unplannedShelves(shelves),
  ];
}

function shelfTiles(shelf, facts) {
  const totals = total([shelf]);
  const space = `${quantity(facts.space_used)} of ${quantity(facts.capacity)}`;
  const refills = facts.refill_days != null && `. Refilled ${every(facts.refill_days)}`;
  return element(
    "div",
    { class: "tiles" },
    totals.compared
      ? gainTiles(totals)
      : tile(
          `Planned ${measure(shelf)}`,
          money(shelf.expected_profit),
          "Today's range does not fit, so there is no gain to show",
        ),
    tile("Products", `${whole(shelf.products_now)} → ${whole(shelf.products_recommended)}`, changesCounted(totals)),
    tile("In stock when wanted", percent(facts.fill_rate), [`Space used: ${space}`, refills]),
  );
}

async function shelfPage(category, store) {
  const crumbs = [home(), link({ category }, category), link({ store }, storeName(store))];
  const heading = `${category} in ${storeName(store)}`;
  const shelf = stores.get(store).find((each) => each.category === category);
  if (!shelf) return [title(crumbs, heading), notice("This store has no sales in this category, so there is no plan.")];

  const part = await unpack(shelf.shelf_part);
  const rows = (name) => onShelves(part(name), [shelf]);
  const [facts] = rows("facts");
  const ownRanges = whatIfs(rows("what_ifs"), shelf, shelfRemark);
  if (!hasPlan(shelf)) return [title(crumbs, heading), notice(`${NO_PLAN[shelf.status]}. `, facts.message), ownRanges];

  const lines = largestFirst(rows("lines"), "earns");
  const rates = chain("rates").filter((rate) => rate.category === category && rate.cluster_id === shelf.cluster_id);
  return [
    title(crumbs, heading, GAIN_MEANS),
    shelfTiles(shelf, facts),
    noDemandNotice([shelf]),
    facts.message && notice(facts.message),
    brandNotice(part, [shelf]),
    totalsSection(total([shelf])),
    changeList(lines, shelf),
    keptOnPurpose(lines),
    shelfRange(lines, shelf),
    demandTransfer(rows("transfers"), shelf, shelf.products_dropped),
    sideBySide(spaceCurve(rows("curve"), shelf), substitution(rates)),
    ruleCosts(rows("rule_costs"), shelf),
    ownRanges,
    facts.assumptions && section("Assumptions behind this plan", note(facts.assumptions)),
  ];
}

async function scorecardPage(category) {
  const part = await unpack("scorecard");
  const rows = (name) => part(name).filter((row) => !category || row.category === category);
  const shelves = category ? categories.get(category) : chain("shelves");
  const curves = part("best_changes").filter((point) => point.category === (category || null));
  return [
    title(
      category ? [link({ page: "scorecard" }, "Scorecard")] : [],
      category ? `Scorecard for ${category}` : "Scorecard",
      "Today's range → the plan, over all stores, as the model values them. A listing is one product in one store.",
    ),
    noDemandNotice(shelves),
    uncomparedNotice(shelves),
    scoreTables(rows("scores"), category),
    delistings(rows("delistings")),
    brandExits(rows("brand_exits")),
    sideBySide(byMeasure(curves).map(bestChanges), drivers(rows("drivers"))),
  ];
}

const outcomesPage = (category) => [
  title([], category ? `Look back at ${category}` : "Look back", "Whether past plans were carried out, and paid."),
  outcomes(chain("outcomes").filter((row) => !category || row.category === category)),
];

const evidencePage = () => [
  title([], "Evidence", "How far the estimates behind the plans can be trusted."),
  sideBySide(backtest(null), backtestByCategory()),
  substitution(chain("rates")),
  storeGroups(),
];

const dataPage = () => [
  title([], "Data and assumptions", "What was set aside, filled in or assumed on the way to the plans."),
  dataIssues(),
  assumptions(),
  method(),
];
