// Sections on how far to trust the plans: substitution, the backtest, store groups, data issues and assumptions.

const RATES_CHARTED = 24;
const SCOPES = {
  all: "All products",
  range_unchanged: "Range stayed the same",
  range_changed: "Range changed",
  new_to_store: "Products new to a store",
};

const interval = (rate) =>
  rate.delta_source === "given" || rate.delta_low == null
    ? NOTHING
    : `${percent(rate.delta_low)} to ${percent(rate.delta_high)}`;

function rateInWords(rate) {
  const likely = `likely between ${percent(rate.delta_low)} and ${percent(rate.delta_high)}`;
  const source = {
    estimated: `This was measured from sales, and is ${likely} (a 90% interval).`,
    prior: `The sales cannot tell, so this is assumed; it is ${likely}.`,
    given: "You set this figure.",
  };
  return `${percent(rate.delta)} of shoppers try another product when theirs is missing. ${source[rate.delta_source]}`;
}

function substitution(rates) {
  const heading = "How many shoppers switch (δ)";
  if (!rates.length) return section(heading, note("No rate is in the database."));
  const byCategory = groupBy(rates, (rate) => rate.category).size > 1;
  const label = (rate) =>
    present([
      (byCategory || clusters.size < 2) && rate.category,
      clusters.size > 1 && clusterName(rate.cluster_id),
    ]).join(", ");
  const assumed = rates.filter((rate) => rate.delta_source === "prior").length;
  const source = (rate) => badge(SOURCES[rate.delta_source], rate.delta_source === "prior" ? "warn" : "");
  return section(
    heading,
    rates.length === 1
      ? note(rateInWords(rates[0]))
      : note(
          "The share who try another product when theirs is missing; the higher it is, the safer a drop. ",
          "The likely range is a 90% interval. ",
          assumed > 0 &&
            `${assumed < rates.length ? `${whole(assumed)} of these` : "These"} are assumed, as the sales cannot tell.`,
        ),
    rates.length <= RATES_CHARTED && rateChart(rates, label),
    (byCategory || rates.length > RATES_CHARTED) &&
      table(
        [
          categoryColumn(),
          clusters.size > 1 && textColumn("Store group", (rate) => rate.cluster_id),
          shareColumn("Switch", (rate) => rate.delta),
          numberColumn(
            "Likely range",
            (rate) => rate.delta_high - rate.delta_low,
            (_, rate) => interval(rate),
          ),
          textColumn("Source", (rate) => SOURCES[rate.delta_source], source),
        ],
        rates,
        rates.length <= RATES_CHARTED ? 5 : 15,
      ),
  );
}

/** For one category or, given null, for all together. */
function backtest(category) {
  const heading = "How well sales were forecast";
  const scored = chain("backtest").filter((row) => row.category === category && row.model_error != null);
  const rows = present(Object.keys(SCOPES).map((scope) => scored.find((row) => row.scope === scope)));
  if (!rows.length)
    return section(heading, note("There is no backtest: the history is too short, or it was switched off."));
  const [all] = rows;
  const bias = `${percent(Math.abs(all.model_bias))} too ${all.model_bias < 0 ? "low" : "high"}`;
  const labels = rows.map((row) => `${SCOPES[row.scope]} (${whole(row.store_products)})`);
  return section(
    heading,
    note(
      `Sales from ${day(all.test_start)} to ${day(all.test_end)} were held back and forecast from the weeks before. `,
      `For one product in one store, the forecast missed by ${percent(all.model_error, 1)} of sales on average; `,
      `repeating the past sales rate missed by ${percent(all.naive_error, 1)}. `,
      Math.abs(all.model_bias) >= 0.005 && `In total it was ${bias}. `,
      "In brackets: the number of forecasts.",
    ),
    backtestChart(rows, labels),
  );
}

function backtestByCategory() {
  const rows = chain("backtest").filter((row) => row.category !== null && row.scope === "all");
  return (
    rows.length > 1 &&
    section(
      "Forecast error by category",
      table(
        [
          categoryColumn(),
          numberColumn("Units sold", (row) => row.actual_units),
          shareColumn("This forecast", (row) => row.model_error, 1),
          shareColumn("Past sales rate", (row) => row.naive_error, 1),
        ],
        largestFirst(rows, "actual_units"),
      ),
    )
  );
}

const traits = (cluster) =>
  chain("profiles")
    .filter((row) => row.cluster_id === cluster)
    .map((row) => row.description);

function storeGroups() {
  if (clusters.size < 2) return section("Store groups", note("All stores are in one group."));
  const names = (members) => [
    withCommas(members.slice(0, 20).map((store) => link({ store: store.store_id }, store.store_id))),
    members.length > 20 && ` and ${whole(members.length - 20)} more`,
  ];
  const rows = [...clusters].map(([id, members]) => ({ id, members })).sort((a, b) => collator.compare(a.id, b.id));
  return section(
    "Store groups",
    note(
      "Similar stores form a group (a cluster). The group's sales steady each store's own figures, ",
      "and show what it would sell of products that it has never carried.",
    ),
    table(
      [
        textColumn("Group", (row) => row.id),
        textColumn(
          "What sets it apart",
          (row) => traits(row.id).join(),
          (row) => bullets(traits(row.id)),
          "prose",
        ),
        numberColumn("Stores", (row) => row.members.length),
        textColumn(
          "Members",
          (row) => row.members.map((store) => store.store_id).join(),
          (row) => names(row.members),
          "name",
        ),
      ],
      rows,
    ),
  );
}

function dataIssues() {
  const rows = chain("issues");
  const severity = (row) => (row.severity === "warning" ? badge("Check", "warn") : badge("Note"));
  return section(
    "What was found in the data",
    rows.length === 0
      ? note("No finding is recorded.")
      : table(
          [
            textColumn("Level", (row) => row.severity, severity),
            textColumn("Table", (row) => row.table_name),
            textColumn(
              "Finding",
              (row) => row.issue,
              (row) => [capital(row.issue), row.example && small(`For example: ${row.example}`)],
              "prose",
            ),
            numberColumn("Rows", (row) => row.row_count),
            textColumn("What was done", (row) => row.treatment, undefined, "prose"),
          ],
          rows,
          25,
        ),
  );
}

function assumptions() {
  const rows = chain("assumptions");
  return section(
    "Assumptions behind the plans",
    rows.length === 0
      ? note("No default was needed.")
      : table(
          [
            textColumn("Assumption", (row) => row.assumption, undefined, "prose"),
            numberColumn("Shelves", (row) => row.shelves),
          ],
          rows,
        ),
  );
}

function method() {
  const ranges = {
    store: "each store has its own range",
    cluster: "each store group shares a range",
    chain: "all stores share a range",
  };
  const runs = chain("runs").map((run) => [
    `${shelvesCounted(run.shelves)}: ${ranges[run.plan_by]}; model “${run.model}”, method “${run.method}”`,
    run.optimal > 0 ? `; ${whole(run.optimal)} proven to be the best possible.` : ".",
  ]);
  const waste = chain("shelves").some(hasWaste) ? " and of waste" : "";
  const guards = about.guards.map((guard) => GUARDS[guard] ?? guard);
  return section(
    "How to read the figures",
    bullets([
      "A figure that is not called actual or measured is a forecast for a period without promotions.",
      `Profit is the margin on the units sold, less the cost of holding the stock${waste}.`,
      "Today's range is valued with its best stock levels in the same space, so the gain comes from the range alone.",
      "The gain leaves out the cost of making the changes, supplier terms, and effects on other categories.",
      guards.length > 0 && `Guards keep a range sound, where the space and your rules allow: ${guards.join("; ")}.`,
      isKnown(chain("shelves"), "firm") && FIRM_MEANS,
      ...runs,
    ]),
  );
}
