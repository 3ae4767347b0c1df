"""Runs the named benchmarks, or all of them, each in a process of its own. Flags are passed on."""

import subprocess
import sys

BENCHMARKS = (
    "deterministic",
    "knapsack",
    "stochastic",
    "waste",
    "resolve",
    "guarded",
    "scenario",
    "many_rules",
    "ml",
    "methods",
    "estimation",
    "market",
    "outcomes",
    "changes",
    "holdout",
    "report",
    "explanations",
    "speed",
    "scale",
)


def main() -> None:
    names = [argument for argument in sys.argv[1:] if argument in BENCHMARKS]
    flags = [argument for argument in sys.argv[1:] if argument not in BENCHMARKS]
    for name in names or BENCHMARKS:
        print(f"\n## {name}", flush=True)
        if failure := subprocess.run([sys.executable, "-m", f"benchmarks.{name}", *flags], check=False).returncode:
            sys.exit(failure)


if __name__ == "__main__":
    main()
