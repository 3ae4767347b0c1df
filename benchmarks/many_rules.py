"""Hundreds of rules on one shelf: the time that each model takes under a time limit, and what the limit costs."""

import numpy as np

from assortment import Problem, Rule, solve
from assortment.models import MODELS
from benchmarks.harness import argument_parser, print_table, timed
from benchmarks.reference.shelves import make_shelf

TIME_LIMITS = (0.1, 2.0)


def shelf_with_rules(n, count, kind, **arguments):
    """A rule for each of `count` brands. In turn they set a least and a most, and many of them bind."""
    brands = np.array_split(np.random.default_rng(0).permutation(n), count)
    if kind == "counts":
        limits = ("min_products", max(n // count // 3, 1)), ("max_products", max(n // count // 3, 1))
    else:
        limits = ("min_space_share", 0.1 / count), ("max_space_share", 2 / count)
    rules = [Rule(*limits[k % 2], brand) for k, brand in enumerate(brands)]
    return Problem(**make_shelf(n, 0, **arguments), rules=rules)


def main():
    n, count = (300, 100) if argument_parser(__doc__).parse_args().quick else (2000, 600)
    rows = []
    for model in MODELS:
        for kind in ("counts", "shares"):
            solve(shelf_with_rules(140, 70, kind), model)
            problem, row = shelf_with_rules(n, count, kind), {"Model": model, "Rules on": kind}
            for limit in TIME_LIMITS:
                plan, seconds = timed(solve, problem, model, time_limit=limit)
                gap = plan.status if plan.gap is None else f"{plan.gap:.1%}"
                row[f"Limit {limit:g} s: time, proven gap"] = f"{seconds:.2f} s, {gap}"
            rows.append(row)
    print_table(f"{count} rules on {n:,} products", rows)


if __name__ == "__main__":
    main()
