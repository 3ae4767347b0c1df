"""The quick solves behind the explanations: how far behind a full solve they end, and what they cost beside one."""

import numpy as np

from assortment.dispatch import model_of, resolve, run_method
from assortment.options import Options
from assortment.problem import changed
from benchmarks.harness import argument_parser, print_table, timed
from benchmarks.reference.families import FAMILIES

DELTA_CHANGE, REPEATS = 0.2, 3


def walks(problem):
    """Each walk starts from the plan, and each of its shelves from the one before."""
    yield "Less space", [changed(problem, capacity=share * problem.capacity) for share in (0.75, 0.5)]
    yield "More space", [changed(problem, capacity=share * problem.capacity) for share in (1.25, 1.5)]
    for change in (-DELTA_CHANGE, DELTA_CHANGE):
        yield "Other δ", [changed(problem, delta=problem.delta + change)]
    if problem.rules:
        yield "No rules", [changed(problem, rules=())]


def quickest(call, *arguments):
    return min((timed(call, *arguments) for _ in range(REPEATS)), key=lambda run: run[1])


def measure(name, seeds):
    family, behind, full_seconds, quick_seconds = FAMILIES[name], {}, [], []
    options = Options(**family.options)
    for seed in range(min(seeds, family.seeds)):
        (problem,) = family.make(seed)
        plan, seconds = quickest(run_method, problem, options)
        full_seconds.append(seconds)
        for kind, shelves in walks(problem):
            quick = plan
            for shelf in shelves:
                if (full := run_method(shelf, options).units) is None:
                    break
                quick, seconds = quickest(resolve, shelf, options, quick)
                quick_seconds.append(seconds)
                reached, best = (model_of(options).evaluate(shelf, units, options) for units in (quick.units, full))
                behind.setdefault(kind, []).append(1 - reached.objective / best.objective)
    row = {"Shelves": name, "Time of six": f"{6 * np.mean(quick_seconds) / np.mean(full_seconds):.2f}"}
    return row | {kind: f"{np.mean(shares):.2%} / {np.max(shares):.2%}" for kind, shares in behind.items()}


def main():
    seeds = 2 if argument_parser(__doc__).parse_args().quick else 24
    names = [name for name, family in FAMILIES.items() if name.startswith("stochastic") and family.seeds > 4]
    title = "Time as a share of one full solve's; objective behind a full solve's, mean / worst"
    print_table(title, (measure(name, seeds) for name in names))


if __name__ == "__main__":
    main()
