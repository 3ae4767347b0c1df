"""The knapsack's exact method beside the paper's MILP and its greedy, on easy and on hard families."""

from assortment import Problem, solve
from benchmarks.harness import argument_parser, print_table, timed
from benchmarks.isolated import first_solves
from benchmarks.reference.knapsacks import KINDS, make_knapsack


def measure(n, kind, seeds, milp_seconds):
    """Each seed is run with whole and with fractional sizes; the MILP gets the first shelf only."""
    problems = [
        Problem(**make_knapsack(n, seed, kind, whole=whole)) for seed in range(seeds) for whole in (True, False)
    ]
    exact = [timed(solve, problem, "knapsack") for problem in problems]
    greedy = [timed(solve, problem, "knapsack", "greedy") for problem in problems]
    shortfall = max(1 - quick.profit / best.profit for (quick, _), (best, _) in zip(greedy, exact, strict=True))
    peer, peer_seconds = timed(solve, problems[0], "knapsack", "milp", milp_seconds)
    return {
        "Margins and sizes": kind,
        "`auto`": f"{max(seconds for _, seconds in exact):.2f} s",
        "Proven optimal": f"{sum(plan.status == 'optimal' for plan, _ in exact)} of {len(exact)}",
        "`greedy`": f"{max(seconds for _, seconds in greedy):.3f} s",
        "`greedy`'s shortfall": f"{shortfall:.4%}",
        "`milp`": f"{peer_seconds:.1f} s",
        "`milp`'s gap": peer.status if peer.gap is None else f"{peer.gap:.4%}",
    }


def main():
    quick = argument_parser(__doc__).parse_args().quick
    n, seeds, milp_seconds = (1000, 1, 1) if quick else (20_000, 5, 10)
    for method in ("auto", "milp"):
        solve(Problem(**make_knapsack(200, 0)), "knapsack", method)
    title = f"{n:,} products (the worst of {2 * seeds} shelves; `milp` on one, with a limit of {milp_seconds} s)"
    print_table(title, (measure(n, kind, seeds, milp_seconds) for kind in KINDS))
    if not quick:
        print_table("Compiling", [first_solves("knapsack", make_knapsack)])


if __name__ == "__main__":
    main()
