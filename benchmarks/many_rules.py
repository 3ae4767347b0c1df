"""Hundreds of rules on one shelf: the time that each model takes under a time limit, and what the limit costs."""

from assortment import solve
from assortment.models import MODELS
from benchmarks.harness import argument_parser, print_table, timed
from benchmarks.reference.families import shelf_with_rules

TIME_LIMITS = (0.1, 2.0)


def main():
    n, count = (300, 100) if argument_parser(__doc__).parse_args().quick else (2000, 600)
    rows = []
    for model in MODELS:
        for kind in ("counts", "shares"):
            problem, row = shelf_with_rules(n, count, kind), {"Model": model, "Rules on": kind}
            solve(problem, model, time_limit=TIME_LIMITS[0])  # compiles
            for limit in TIME_LIMITS:
                plan, seconds = timed(solve, problem, model, time_limit=limit)
                gap = plan.status if plan.gap is None else f"{plan.gap:.1%}"
                row[f"Limit {limit:g} s: time, proven gap"] = f"{seconds:.2f} s, {gap}"
            rows.append(row)
    print_table(f"{count} rules on {n:,} products", rows)


if __name__ == "__main__":
    main()
