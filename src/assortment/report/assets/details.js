// Sections that explain a plan: where demand goes, what space is worth, and what rules and other ranges would earn.

/** The end of a sentence about a table that the run left out, or false. */
const switchedOff = (name) =>
  about.skipped.includes(name) && `was switched off for this run (assortment_skip: ${name}).`;

const absence = (name) => note(`This analysis ${switchedOff(name) || "is not in the database."}`);

function droppedDemand(flows) {
  const units = (destination) =>
    sum(
      flows.filter((flow) => flow.destination === destination),
      "units",
    );
  const demand = sum(flows, "units");
  const targets = largestFirst(
    flows.filter((flow) => flow.destination === "product"),
    "units",
  ).slice(0, 3);
  return { name: flows[0].from_name, demand, lost: units("lost"), moved: demand - units("lost"), targets };
}

function demandTransfer(flows, shelf, drops) {
  const heading = "Where the shoppers of dropped products go";
  if (!drops) return null;
  if (!flows.length) return section(heading, absence("demand_transfer"));
  const products = largestFirst(groupsOf(flows, (flow) => flow.from_product_id).map(droppedDemand), "demand");
  const demand = sum(products, "demand");
  const targets = (row) => row.targets.map((flow) => `${flow.to_name} (${quantity(flow.units)})`);
  return section(
    heading,
    note(
      `Shoppers come for ${quantity(demand)} units of the dropped products ${period(shelf)}. `,
      demand > 0 && `${percent(sum(products, "moved") / demand)} of that moves to other products. `,
      "The gain allows for what is lost.",
    ),
    transferChart(products.slice(0, 8), shelf),
    table(
      [
        textColumn("Dropped product", (row) => row.name, undefined, "name"),
        numberColumn("First choice", (row) => row.demand, quantity),
        numberColumn("Moves", (row) => row.moved, quantity),
        numberColumn("Lost", (row) => row.lost, quantity),
        textColumn(
          "Moves most to",
          (row) => targets(row).join(),
          (row) => bullets(targets(row)),
          "prose",
        ),
      ],
      products,
      4,
    ),
  );
}

function spaceCurve(points, shelf) {
  const heading = "What shelf space is worth";
  const at = points.findIndex((point) => point.capacity_share === 1);
  if (at < 0) return section(heading, absence("space_curve"));
  if (points.length === 1) return section(heading, note("No plan was found for any other amount of space."));
  const step = (point, way) =>
    point && [
      `${percent(Math.abs(point.capacity_share - 1))} ${way} space: `,
      `${signed(money(point.expected_profit - points[at].expected_profit))} ${measure(shelf)}. `,
    ];
  return section(
    heading,
    note(
      step(points[at + 1], "more"),
      step(points[at - 1], "less"),
      points[at].stores && `Over ${counted(points[at].stores, "store")}.`,
    ),
    curveChart(points, shelf),
  );
}

function whatIfs(rows, shelf, remark) {
  const difference = (row) =>
    row.what_if_profit == null || row.recommended_profit == null ? null : row.what_if_profit - row.recommended_profit;
  const amount = moneyLike(rows.map(difference));
  return (
    rows.length > 0 &&
    section(
      "Your own ranges",
      note(`Expected ${measure(shelf)} of each what-if range, in the same space.`),
      table(
        [
          textColumn("Range", (row) => row.range_name, undefined, "name"),
          numberColumn("Products", (row) => row.products),
          numberColumn("Today's range", (row) => row.current_profit, amount),
          numberColumn("Your range", (row) => row.what_if_profit, amount),
          numberColumn("Plan", (row) => row.recommended_profit, amount),
          changeColumn("Yours less plan", difference, amount),
          textColumn("Note", remark, undefined, "prose"),
        ],
        rows,
      ),
    )
  );
}

const shelfRemark = (row) => present([row.obeys_rules === false && "Breaks a rule.", row.message]).join(" ");

const categoryRemark = (row) =>
  present([
    `Compared in ${whole(row.compared)} of ${counted(row.stores, "store")}.`,
    row.fits < row.stores && `Does not fit in ${whole(row.stores - row.fits)}.`,
    row.breaks_rules && `Breaks a rule in ${whole(row.breaks_rules)}.`,
  ]).join(" ");

function ruleCosts(rows, shelf) {
  const heading = "What the rules cost";
  if (!rows.length) return switchedOff("rule_costs") && section(heading, absence("rule_costs"));
  return section(
    heading,
    note(`The ${measure(shelf)} that lifting each rule alone would add. Rules overlap, so their costs do not add up.`),
    table(
      [
        textColumn("Rule", (row) => row.description, undefined, "prose"),
        "stores" in rows[0] && [
          numberColumn("Stores it applies to", (row) => row.stores),
          numberColumn("Stores where it costs", (row) => row.binds),
        ],
        numberColumn("Cost", (row) => row.cost, moneyLike(rows.map((row) => row.cost))),
      ],
      largestFirst(rows, "cost"),
    ),
  );
}
