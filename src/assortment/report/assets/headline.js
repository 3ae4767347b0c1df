// The top of a page: the gain, the totals behind it, and what a reader should be warned of.

const UPHEAVAL = 1 / 3;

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
      planned > 0 && changesTile(totals),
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

function changesTile(totals) {
  const firm = totals.firm != null && `; ${whole(totals.firm)} firm`;
  return tile("Range changes", whole(totals.added + totals.dropped), [changesCounted(totals), firm]);
}

/** Nothing where only the objective is known, which the tiles give, or where the figures are no forecasts. */
function totalsSection(totals) {
  const rows = totals.figures;
  if (!isKnown(rows, "actual") || about.modelsWithoutDemand.includes(totals.model)) return null;
  const amount = (value) => fixed(value, Math.abs(rows[0].planned) >= 1000 ? 0 : 2);
  const moreOrLess = (value) => `${money(Math.abs(value))} ${value > 0 ? "more" : "less"} ${measure(totals)}`;
  const cost = (value, cause) =>
    Math.abs(value) >= HALF_A_CENT && `Without ${cause} the plan would bring ${moreOrLess(value)}. `;
  const costs = present([
    cost(totals.guardCost, "the guards"),
    cost(totals.decisionCost, "your decisions"),
    totals.waste >= HALF_A_CENT && `The plan allows for ${quantity(totals.waste)} units thrown away ${period(totals)}.`,
  ]);
  return section(
    `Totals ${period(totals)}`,
    note(
      "Actual is the mean of up to 13 recent weeks, with their season and promotions, before storage and waste. ",
      totals.compared
        ? "Today's range and the plan are both forecasts for the weeks ahead, so compare the plan with today's range."
        : "The plan is a forecast for the weeks ahead, so the difference is not a gain.",
    ),
    table(
      [
        textColumn("Total", (row) => capital(row.name)),
        numberColumn("Actual", (row) => row.actual, amount),
        totals.compared && numberColumn("Today's range", (row) => row.now, amount),
        numberColumn("Plan", (row) => row.planned, amount),
        totals.compared && [
          changeColumn("Change", (row) => row.change, amount),
          changeColumn("%", (row) => row.share, tenthsOfPercent),
        ],
      ],
      rows,
    ),
    costs.length > 0 && note(costs),
  );
}

const totalsSections = (shelves) => byMeasure(shelves).map(total).map(totalsSection);

function lossNotice(category) {
  const losses = chain("losses").filter((row) => !category || row.category === category);
  const products = losses.filter((row) => row.product_id != null).length;
  const brands = new Set(losses.map((row) => row.brand).filter((brand) => brand != null)).size;
  const found = present([
    products > 0 && `${counted(products, "product leaves", "products leave")} the chain`,
    brands > 0 && `${counted(brands, "brand leaves", "brands leave")} a shelf in one store or more`,
  ]);
  const place = { page: "scorecard", ...(category && { category }) };
  return found.length > 0 && notice(`${found.join(", and ")}: see the `, link(place, "Scorecard"), ".");
}
