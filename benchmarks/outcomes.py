"""Whether assortment__outcomes finds which changes were made, and what they truly gained.

The untidy market is planned by `dbt run`, and trades on for 13 weeks while some stores carry the plan out. A second run
looks back. The true gain is that of the stores that carried it out, in a mean week after they had done so: their
expected profit with the plan's range and units, less that with the range and units that they would have had. It is at
the prices paid and before storage cost, as the till sees it.
"""

import shutil
from typing import NamedTuple

import duckdb
import numpy as np
import pandas as pd

from benchmarks.dbt_run import dbt_run
from benchmarks.estimation import EXPLANATIONS
from benchmarks.harness import OUT, argument_parser, print_table
from benchmarks.reference.chain import write_tables
from benchmarks.reference.later_weeks import continued, later_shelves
from benchmarks.reference.market import HORIZON_WEEKS, bare, make_market

FOLDER = OUT / "outcomes"
VARS = {"keep_history": True, "skip": EXPLANATIONS, "backtest_weeks": 0}
# The look back needs no new plan.
LOOK_BACK = ["+int_assortment__range_spans", "+int_assortment__shelf_earnings", "int_assortment__past_plans+"]
TRUTH_REPEATS = 5


class Case(NamedTuple):
    store_share: float = 0.5
    start_weeks: range = range(1)  # each store begins in one of these
    change_share: float = 1.0  # of its changes, which a store makes
    other_swaps: int = 0  # in every store, of its own accord
    trade_spread: float = 0.0
    takes_the_worst: bool = False  # the stores whose last quarter fell most, and not a random draw


UNTIDY = {"start_weeks": range(2, 6), "change_share": 0.6, "other_swaps": 3, "trade_spread": 0.05}
CASES = {
    "Half the stores": Case(),
    "Half, untidily": Case(**UNTIDY),
    "The half that had just done worst": Case(takes_the_worst=True),
    "None": Case(store_share=0),
    "None, untidily": Case(store_share=0, **UNTIDY),
}


def run_dbt(folder, tables, *selected):
    shutil.rmtree(folder / "inputs", ignore_errors=True)
    write_tables(tables, folder / "inputs")
    run = dbt_run(folder, "--select", *selected, input_dir=folder / "inputs", **VARS)
    return duckdb.connect(str(run.database), read_only=True).execute("use main_assortment")


def chosen_shelves(rng, sales, products, case):
    sales = sales.merge(products[["product_id", "category"]])
    is_recent = sales.sale_date > sales.sale_date.max() - pd.Timedelta(weeks=HORIZON_WEEKS)
    totals = (
        sales.assign(recent=sales.revenue * is_recent).groupby(["store_id", "category"])[["recent", "revenue"]].sum()
    )
    order = totals.recent / totals.revenue
    if not case.takes_the_worst:
        order[:] = rng.random(len(order))
    return set(order.index[order.groupby("category").rank(pct=True) <= case.store_share])


def usual_course(rng, shelf, case):
    """Each week's units without the plan: today's, but for some products swapped at random in one of the weeks."""
    units, week = np.tile(shelf.units_now, (HORIZON_WEEKS, 1)), rng.integers(HORIZON_WEEKS)
    gone = rng.permutation(np.flatnonzero(shelf.units_now))
    come = rng.permutation(np.flatnonzero((shelf.units_now == 0) & ~shelf.never_sold))
    for old, new in zip(gone[: case.other_swaps], come, strict=False):
        units[week:, [old, new]] = 0, shelf.units_now[old]
    return units


def trade_on(rng, later, plans, chosen, case):
    """Each shelf's units by the week; and its true gain, with the changes truly made."""
    stocked, facts = {}, []
    for (store, category), one in later.items():
        plan = plans[store, category].reindex(one.shelf.product_ids)
        adds, drops = (plan.action == "add").to_numpy(), (plan.action == "drop").to_numpy()
        usual = usual_course(rng, one.shelf, case)
        units, gain = usual.copy(), 0.0
        if (store, category) in chosen:
            start = rng.choice(case.start_weeks)
            follows = np.where(adds | drops, rng.random(len(plan)) < case.change_share, usual[-1] == usual[0])
            units[start:, follows] = plan.units.fillna(0).to_numpy()[follows]
            gain = one.gain(units, usual, TRUTH_REPEATS)[start:].mean()
        stocked[store, category] = units
        made = np.sum(adds & (units[-1] > 0)) + np.sum(drops & (units[-1] == 0))
        facts.append({"store_id": store, "category": category, "true_gain": gain, "truly_made": made})
    return stocked, pd.DataFrame(facts)


def plan_market(folder, tables):
    """Each shelf's recommendations. The database stays in `folder`."""
    (folder / "retail.duckdb").unlink(missing_ok=True)
    with run_dbt(folder, tables, "+assortment__outcomes") as built:
        rows = built.sql("from assortment__recommendations").df().set_index("product_id")
    return dict(iter(rows.groupby(["store_id", "category"])))


def carry_out(tables, truth, plans, case, seed):
    """The tables 13 weeks later, and what truly happened on each shelf."""
    rng = np.random.default_rng([seed, 0])
    later = later_shelves(tables, truth, [seed, 1], case.trade_spread)
    chosen = chosen_shelves(rng, tables["sales"], tables["products"], case)
    stocked, facts = trade_on(rng, later, plans, chosen, case)
    return continued(tables, later, stocked), facts


def look_back(folder, tables, facts, has_listings):
    """assortment__outcomes beside the truth."""
    given = {name: rows for name, rows in tables.items() if has_listings or name != "listings"}
    with run_dbt(folder, given, *LOOK_BACK) as built:
        outcomes = built.sql("from assortment__outcomes").df()
        shelves = facts.merge(built.sql("from int_assortment__changes_made").df())
    excess = shelves.changes_made - shelves.truly_made
    shelves = shelves.assign(too_many=excess.clip(lower=0), too_few=-excess.clip(upper=0))
    totals = shelves.groupby("category")[["true_gain", "truly_made", "too_many", "too_few"]].sum()
    return outcomes.join(totals, on="category")


def figures(outcomes):
    measured = outcomes[outcomes.status == "measured"]
    holds = measured.true_gain.between(measured.measured_gain_low, measured.measured_gain_high)
    row = {
        "Given a figure": f"{len(measured)} of {len(outcomes)}",
        "Interval holds the true gain": f"{holds.sum()} of {len(measured)}",
        "Claims a gain": (measured.measured_gain_low > 0).sum(),
        "Changes truly made": f"{outcomes.truly_made.sum():,}",
        "Shelves' counts: too few, too many": f"{outcomes.too_few.sum():,}, {outcomes.too_many.sum():,}",
    }
    if true_gain := measured.true_gain.sum():
        row["Measured over true"] = f"{measured.measured_gain.sum() / true_gain:.2f}"
        row["Width over true"] = f"{(measured.measured_gain_high - measured.measured_gain_low).sum() / true_gain:.2f}"
        row["Promised over true"] = f"{measured.promised_gain_compared.sum() / true_gain:.2f}"
    return row


def main() -> None:
    arguments = argument_parser(__doc__).parse_args()
    tables, truth = make_market(1, **({"stores": 12, "categories": 2} if arguments.quick else {"categories": 20}))
    tables = bare(tables) | {"listings": tables["listings"]}
    plans, rows = plan_market(FOLDER, tables), []
    for seed, (name, case) in enumerate(list(CASES.items())[: 1 if arguments.quick else None]):
        later_tables, facts = carry_out(tables, truth, plans, case, seed)
        for has_listings in (True, False):
            outcomes = look_back(FOLDER, later_tables, facts, has_listings)
            rows.append({"Carried out in": name, "Listings": "Yes" if has_listings else "No"} | figures(outcomes))
    print_table("Past plans beside later sales", rows)


if __name__ == "__main__":
    main()
