"""What the guards and the cost of change do in the untidy market, and whether the stated doubt is honest.

Every third store is scored on the true shoppers of the 13 weeks ahead. A change's true gain is the plan's true profit,
less that of the plan with the change (or its swap) undone and the shelf restocked.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from assortment.explain.stocking import as_it_stands
from assortment.pipeline.batches import Batch, Tables, read_problems
from assortment.pipeline.planner import plan_batch
from assortment.pipeline.settings import read_settings
from benchmarks.estimation import EXPLANATIONS
from benchmarks.harness import argument_parser, print_table
from benchmarks.market import SCORING_WEEKS, built_market

CHANCES = [0, 0.6, 0.7, 0.8, 0.9, 0.97, 1]


def planned_lines(category, shelf, recipe):
    (row,) = plan_batch(Batch(category, [[shelf]]), recipe).to_pylist()
    return pd.DataFrame(row["products"]).set_index("product_id")


def scored(built, truth):
    """One record for each scored shelf, each add of the default plans, and each of their moves."""
    tables = Tables(*(built.table(f"int_assortment__{name}") for name in Tables._fields))
    recipe = replace(read_settings(built.table("stg_assortment__settings")).recipe, skip=tuple(EXPLANATIONS))
    recipes = {"defaults": recipe, "profit": replace(recipe, guards=(), change_cost=0.0)}
    shelves, adds, moves = [], [], []
    for category, shelf, problem in read_problems(tables, recipe):
        if int(shelf.store_id[1:]) % 3:
            continue
        known = truth[shelf.store_id, category.name]
        ids, shoppers = category.product_ids.take(shelf.products).to_pylist(), known.sample(SCORING_WEEKS, 2)

        def true_profit(units, known=known, shoppers=shoppers):
            return known.profit(units.reindex(known.product_ids, fill_value=0).to_numpy(), shoppers)

        plans = {name: planned_lines(category, shelf, one) for name, one in recipes.items()}
        today = known.profit(known.units_now, shoppers)
        shelves.append(
            {f"gain_{name}": true_profit(lines.units) - today for name, lines in plans.items()}
            | {f"changes_{name}": lines.change_value.count() for name, lines in plans.items()}
        )

        lines = plans["defaults"]
        units = lines.units.reindex(known.product_ids, fill_value=0).to_numpy()
        lines["true_sales"] = pd.Series(known.sales(units, shoppers), known.product_ids)
        adds.append(lines[~lines.is_carried])
        carried = np.isin(ids, lines.index[lines.units > 0])
        for product, line in lines[lines.change_value.notna()].iterrows():
            move = [product] if pd.isna(line.partner_id) else [product, line.partner_id]
            undone = as_it_stands(problem, carried ^ np.isin(ids, move), recipe.options, recipe.availability).stocking
            if undone and product == min(move):
                gain = true_profit(lines.units) - true_profit(pd.Series(undone.units, ids))
                kind = "swap" if len(move) == 2 else "drop" if line.is_carried else "add"
                moves.append({"kind": kind, "chance": line.chance_of_gain, "gain": gain})
                moves[-1] |= {"value": len(move) * line.change_value}
    return pd.DataFrame(shelves), pd.concat(adds), pd.DataFrame(moves)


def report(title, shelves, adds, moves):
    totals = shelves.sum()
    is_within = adds.true_sales.between(adds.expected_sales_low, adds.expected_sales_high)
    row = {
        "Changes, profit alone": int(totals.changes_profit),
        "Fewer by default": f"{1 - totals.changes_defaults / totals.changes_profit:.1%}",
        "True gain kept": f"{totals.gain_defaults / totals.gain_profit:.1%}",
        "Adds": len(adds),
        "Within their 90% interval": f"{is_within.mean():.1%}",
        "Rank correlation of value and true gain": f"{moves.value.corr(moves.gain, method='spearman'):.2f}",
    }
    print_table(title, [row])
    groups = [*moves.groupby(pd.cut(moves.chance, CHANCES, include_lowest=True), observed=True), *moves.groupby("kind")]
    rows = [
        {"Moves": str(name), "Count": len(some), "Mean chance": f"{some.chance.mean():.0%}"}
        | {"Truly gained": f"{(some.gain > 0).mean():.0%}"}
        for name, some in [*groups, ("all", moves)]
    ]
    print_table("`chance_of_gain`", rows)


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    arguments = parser.parse_args()
    seeds, size = (arguments.seeds[:1], {"stores": 6, "categories": 1}) if arguments.quick else (arguments.seeds, {})
    parts = []
    for seed in seeds:
        built, truth = built_market(seed, size=size)
        with built:
            parts.append(scored(built, truth))
    report(f"The untidy market, seeds {seeds}", *(pd.concat(frames) for frames in zip(*parts, strict=True)))


if __name__ == "__main__":
    main()
