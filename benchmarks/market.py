"""What the plans earn in a simulated chain whose shoppers do not follow the model, and whose history is untidy.

Every plan comes from `dbt run` with guards and change cost off. Every third store is scored, on the 13 weeks ahead.
"""

import shutil
import sys

import numpy as np
import pandas as pd

from assortment import Rule, solve
from assortment.pipeline.batches import Tables, read_problems
from assortment.pipeline.settings import read_settings
from assortment.problem import changed
from benchmarks.estimation import EXPLANATIONS, FOLDER, PROFIT_ALONE, build
from benchmarks.harness import argument_parser, print_table
from benchmarks.reference.chain import write_tables
from benchmarks.reference.market import bare, best_units, make_market

CASES = {"Receipts, stock and listings": (dict, 0.0), "Weekly totals alone, and hidden tastes": (bare, 0.4)}
SEARCH_WEEKS, SCORING_WEEKS = 52, 520
AMPLE_UNITS = 1000
NINETY_PERCENT = 1.645


def scored_shelves(built, truth):
    """For each scored shelf: its true and its promised profits, its second choices, and its demand's interval."""
    tables = Tables(*(built.table(f"int_assortment__{name}") for name in Tables._fields))
    recipe = read_settings(built.table("stg_assortment__settings")).recipe
    summary = built.sql("from assortment__summary").df().set_index(["store_id", "category"])
    units = built.sql("from assortment__recommendations").df().set_index(["store_id", "product_id"]).units.to_dict()
    doubt = built.sql("select store_id, product_id, demand_se / demand as doubt from assortment__demand").df()
    doubt = doubt.set_index(["store_id", "product_id"]).doubt
    for category, shelf, problem in read_problems(tables, recipe):
        if int(shelf.store_id[1:]) % 3:
            continue
        known, promised = truth[shelf.store_id, category.name], summary.loc[shelf.store_id, category.name]
        ids = category.product_ids.take(shelf.products).to_pylist()
        at = np.searchsorted(known.product_ids, ids)
        shoppers = known.sample(SCORING_WEEKS, 2)
        restocked = solve(changed(problem, rules=[Rule("max_changes", 0)])).units
        plans = {
            "today": known.units_now,
            "best": best_units(known, known.sample(SEARCH_WEEKS, 1)),
            "planned": np.array([units.get((shelf.store_id, one), 0) for one in known.product_ids]),
            "restocked": np.bincount(at, restocked, len(known.product_ids)),
        }
        yield (
            {name: known.profit(plan, shoppers) for name, plan in plans.items()}
            | {"promised": promised.expected_profit, "promised_gain": promised.gain}
            | second_choices(problem, at, shoppers[0])
            | intervals(problem, doubt[shelf.store_id][ids].to_numpy(), at, known, shoppers)
        )


def second_choices(problem, at, rankings):
    """Total variation from the true second choices among the candidates, summed over the shoppers who have one."""
    pairs = pd.crosstab(rankings[:, 0], rankings[:, 1]).reindex(index=at, columns=at, fill_value=0).to_numpy()
    matrices = {"learned": problem.substitution.dense(), "proportional": problem.demand * (1 - np.eye(len(at)))}
    shoppers = pairs.sum(axis=1, keepdims=True)
    return {
        name: np.abs(shoppers * matrix / np.maximum(matrix.sum(axis=1, keepdims=True), 1e-12) - pairs).sum() / 2
        for name, matrix in matrices.items()
    }


def intervals(problem, doubt, at, known, shoppers):
    """Whether the 90% interval holds what each candidate would sell on today's shelf, if nothing sold out."""
    missing = problem.demand * ~problem.current
    forecast = problem.visits * (problem.demand + problem.delta * problem.substitution.inflow(missing))
    today = np.isin(np.arange(len(known.product_ids)), at[problem.current])
    actual = known.sales(AMPLE_UNITS * today, shoppers)[at]
    for add in np.flatnonzero(~problem.current):
        actual[add] = known.sales(AMPLE_UNITS * (today | (np.arange(len(today)) == at[add])), shoppers)[at[add]]
    return {"held": np.sum(np.abs(forecast - actual) <= NINETY_PERCENT * doubt * forecast), "forecasts": len(at)}


def built_market(seed, narrowed=dict, latent=0.0, size=None, **variables):
    """A connection to the plans for a seed's market, and its truth."""
    tables, truth = make_market(seed, latent=latent, **size or {})
    source = FOLDER / "inputs" / "market"
    shutil.rmtree(source, ignore_errors=True)
    write_tables(narrowed(tables), source)
    return build("market", source, "recommendations", "summary", "demand", skip=EXPLANATIONS, **variables), truth


def run_seed(seed, narrowed, latent, size):
    built, truth = built_market(seed, narrowed, latent, size, **PROFIT_ALONE)
    with built:
        shelves = pd.DataFrame(scored_shelves(built, truth))
    return shelves.assign(miss=(shelves.promised - shelves.planned).abs()).sum()


def figures(totals):
    return {
        "Attainable gain": f"{totals.best / totals.today - 1:.1%}",
        "Share taken": f"{(totals.planned - totals.today) / (totals.best - totals.today):.1%}",
        "Realised over promised": f"{(totals.planned - totals.restocked) / totals.promised_gain:.2f}",
        "The same, against today's units": f"{(totals.planned - totals.today) / totals.promised_gain:.2f}",
        "Error of a shelf's profit": f"{totals.miss / totals.planned:.1%}",
        "Second choices' distance over proportional's": f"{totals.learned / totals.proportional:.2f}",
        "90% intervals that hold": f"{totals.held / totals.forecasts:.0%}",
    }


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3, 4, 5])
    arguments = parser.parse_args()
    seeds, size = (arguments.seeds[:1], {"stores": 6, "categories": 1}) if arguments.quick else (arguments.seeds, {})
    rows = []
    for name, case in CASES.items():
        totals = []
        for seed in seeds:
            totals.append(run_seed(seed, *case, size))
            print(f"seed {seed}, {name}: {figures(totals[-1])}", file=sys.stderr, flush=True)
        rows.append({"Inputs": name} | figures(sum(totals)))
    print_table(f"The untidy market, seeds {seeds}", rows)


if __name__ == "__main__":
    main()
