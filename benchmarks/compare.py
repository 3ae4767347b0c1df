"""This checkout's solvers beside another's, on the same seeded shelves: plans, bounds and CPU time.

    python -m benchmarks.compare 2d985f4 --only stochastic

The two take turns, shelf by shelf, so that a busy machine slows both alike.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from assortment import solve
from assortment.dispatch import model_of
from assortment.options import Options
from assortment.solvers.group import solve_together
from benchmarks.harness import OUT, ROOT, argument_parser, print_table, timed
from benchmarks.reference.families import FAMILIES

# A quick solve is timed this often, and the least time counts. The first solve of a family also compiles.
REPEATS, QUICK_SECONDS = 3, 0.02


def measure(name, seed):
    """The objective, its bound and the CPU seconds."""
    family = FAMILIES[name]
    problems, options = family.make(seed), Options(**family.options)

    def run():
        return solve_together(problems, options) if len(problems) > 1 else [solve(problems[0], **family.options)]

    plans, seconds = timed(run)
    if seed == 0 or seconds < QUICK_SECONDS:
        seconds = min(timed(run)[1] for _ in range(REPEATS if seconds < QUICK_SECONDS else 1))
    if plans[0].units is None or getattr(plans[0], "status", "") in ("infeasible", "failed"):
        return np.nan, np.nan, seconds
    evaluate, gap = model_of(options).evaluate, getattr(plans[0], "gap", None)
    objective = sum(evaluate(store, plan.units, options).objective for store, plan in zip(problems, plans, strict=True))
    return objective, np.nan if gap is None else objective / (1 - gap), seconds


def serve():
    # HiGHS now and then writes to the standard output, so the answers get it to themselves.
    with os.fdopen(os.dup(sys.stdout.fileno()), "w") as answers:
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
        for line in sys.stdin:
            print(json.dumps(measure(*json.loads(line))), file=answers, flush=True)


class Checkout:
    """A process that solves with one checkout's library."""

    def __init__(self, folder):
        self.process = subprocess.Popen(
            [sys.executable, "-c", "from benchmarks.compare import serve; serve()"],
            cwd=ROOT,
            env=os.environ | {"PYTHONPATH": str(Path(folder, "src").resolve())},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )

    def measure(self, name, seed):
        print(json.dumps([name, seed]), file=self.process.stdin, flush=True)
        return json.loads(self.process.stdout.readline())


def compared(name, ours, theirs):
    (objective, bound, seconds), (their_objective, their_bound, their_seconds) = np.array(ours).T, np.array(theirs).T
    both = ~np.isnan(objective + their_objective)
    gain, looser = (objective / their_objective - 1)[both], (bound / their_bound - 1)[both]
    return {
        "Shelves": name,
        "Planned, here / there": f"{(~np.isnan(objective)).sum()} / {(~np.isnan(their_objective)).sum()}",
        "Objective, mean": f"{gain.mean():+.3%}",
        "Worst": f"{gain.min():+.3%}",
        "Bound": "" if np.isnan(looser).all() else f"{np.nanmean(looser):+.3%}",
        "Time": f"× {seconds.sum() / their_seconds.sum():.2f}",
        "ms": f"{1000 * seconds.mean():,.1f}",
    }


def main():
    parser = argument_parser(__doc__)
    parser.add_argument("other", help="a checkout's folder, or a git revision")
    parser.add_argument("--only", default="", help="the families whose names hold this text")
    parser.add_argument("--reuse", action="store_true", help="take the other's results from the last run against it")
    arguments = parser.parse_args()
    OUT.mkdir(parents=True, exist_ok=True)
    saved = OUT / f"compare-{Path(arguments.other).name}.json"
    known = json.loads(saved.read_text()) if saved.exists() else {}

    with tempfile.TemporaryDirectory() as folder:
        if Path(arguments.other).is_dir():
            folder = arguments.other
        else:
            archive = subprocess.check_output(["git", "archive", arguments.other, "src"], cwd=ROOT)
            subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        here, there, rows = Checkout(ROOT), Checkout(folder), []
        for name in filter(lambda name: arguments.only in name, FAMILIES):
            ours, theirs = [], []
            for seed in range(1 if arguments.quick else FAMILIES[name].seeds):
                if not arguments.reuse or f"{name} {seed}" not in known:
                    known[f"{name} {seed}"] = there.measure(name, seed)
                theirs.append(known[f"{name} {seed}"])
                ours.append(here.measure(name, seed))
            rows.append(compared(name, ours, theirs))
            saved.write_text(json.dumps(known))
            print(*rows[-1].values(), sep=" | ", file=sys.stderr)
    print_table(f"Beside {arguments.other}: a higher objective, a lower bound and a shorter time are better", rows)


if __name__ == "__main__":
    main()
