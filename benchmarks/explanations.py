"""The explanations' quick solves beside full ones, on the demo and on simulated weekly totals."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import duckdb
import numpy as np

from assortment.explain.sharing import Sharing, range_of
from assortment.explain.variants import holds_across_delta, rule_costs, space_curve
from assortment.pipeline.batches import Tables, read_batches, read_problems
from assortment.pipeline.planner import plan_batch
from assortment.pipeline.settings import read_settings
from assortment.plan import Solution
from assortment.problem import Problem
from benchmarks.dbt_run import dbt_run
from benchmarks.harness import OUT, argument_parser, print_table, timed
from benchmarks.large_inputs import write_weekly_totals
from benchmarks.scale import EXPLANATIONS

FOLDER = OUT / "explanations"
REPEATS = 3


class FullSolves(Sharing):
    def solve_again(self, problems: Sequence[Problem], starts: Sequence[Solution]) -> list[Solution]:
        solutions = self.solve(problems)
        return [self.checked(problem, found) for problem, found in zip(problems, solutions, strict=True)]

    def resize(self, problem: Problem, start: Solution) -> Solution:
        return self.solve_again([problem], [start])[0]


def measure(name: str, database: Path) -> dict[str, object]:
    with duckdb.connect(str(database), read_only=True) as connection:
        connection.execute("use main_assortment")
        tables = Tables(*(connection.table(f"int_assortment__{table}") for table in Tables._fields))
        recipe = read_settings(connection.table("stg_assortment__settings")).recipe
        shelves, batches = list(read_problems(tables, recipe)), list(read_batches(tables))

    ways = recipe.sharing, FullSolves(recipe.options, one_range=False)
    shortfalls, missing, agreements, cost_errors = [], 0, [], []
    for _, shelf, problem in shelves:
        plan = ways[0].checked(problem, ways[0].solve([problem])[0])
        if plan.units is None:
            continue
        quick, full = (dict(space_curve(problem, plan, way)) for way in ways)
        shortfalls += [1 - quick[share].profit / full[share].profit for share in quick.keys() & full.keys() - {1.0}]
        missing += len(full.keys() - quick.keys())

        quick, full = (
            holds_across_delta([problem], [plan], [(shelf.delta_low, shelf.delta_high)], way) for way in ways
        )
        agreements += list((quick[0] == full[0])[range_of(plan) != shelf.is_carried])

        for quick, full in zip(*(rule_costs([problem], [plan], way) for way in ways), strict=True):
            cost_errors.append(abs((quick.by_shelf[0] or 0) - (full.by_shelf[0] or 0)) / plan.profit)

    # The two take turns on each batch, so that a busy machine slows both alike.
    recipes = recipe, replace(recipe, skip=tuple(EXPLANATIONS))
    turns = [[[timed(plan_batch, batch, each)[1] for each in recipes] for _ in range(REPEATS)] for batch in batches]
    explained, bare = np.min(turns, axis=1).sum(axis=0)
    return {
        "Input": name,
        "Shelves": len(shelves),
        "CPU with over without": f"{explained / bare:.2f}",
        "Space curve's shortfall, mean and worst": f"{np.mean(shortfalls):.2%}, {max(shortfalls):.2%}",
        "Points missing": missing,
        "`holds_across_delta` agrees": f"{np.mean(agreements):.1%}",
        "Rule cost's error over profit, mean and worst": (
            f"{np.mean(cost_errors):.2%}, {max(cost_errors):.2%}" if cost_errors else "No rules"
        ),
    }


def main() -> None:
    stores = 2 if argument_parser(__doc__).parse_args().quick else 20
    write_weekly_totals(FOLDER / "inputs", stores, 10)
    upstream = ("--select", "+int_assortment__candidates", "+int_assortment__categories")
    demo = dbt_run(FOLDER / "demo", *upstream)
    totals = dbt_run(FOLDER / "totals", *upstream, input_dir=FOLDER / "inputs")
    print_table(
        "Quick solves beside full ones", [measure("Demo", demo.database), measure("Weekly totals", totals.database)]
    )


if __name__ == "__main__":
    main()
