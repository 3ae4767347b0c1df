"""This checkout's `dbt run` beside an earlier one's, on the same simulated inputs. Needs an idle machine.

    python -m benchmarks.speed --against 2d985f4

Every run starts from an empty database, so that each solves all its shelves.
"""

import shutil
import subprocess
from pathlib import Path

import psutil

from benchmarks.dask_cluster import local_cluster
from benchmarks.dbt_run import Run, dbt_run
from benchmarks.harness import OUT, ROOT, argument_parser, print_table
from benchmarks.large_inputs import write_weekly_totals
from benchmarks.reference.chain import make_chain, write_tables
from benchmarks.scale import EXPLANATIONS

CASES = ("small", "large", "explained", "dask")
FOLDER = OUT / "speed"
RELEASE = "2d985f4"
TINY_REPEATS = 3
ONLY_PLANS = ("--full-refresh", "--select", "stg_assortment__settings", "int_assortment__plans")


class Checkout:
    """One revision, with a cache for its compiled solver and a dbt folder for each input."""

    def __init__(self, name: str, project: Path) -> None:
        self.project, self.folder = project, FOLDER / name

    def run(self, source: Path, *arguments: str, **variables: object) -> Run:
        folder = self.folder / source.name
        if not arguments:
            (folder / "retail.duckdb").unlink(missing_ok=True)
        cache = {"NUMBA_CACHE_DIR": str(self.folder / "compiled")}
        return dbt_run(folder, *arguments, project=self.project, environment=cache, input_dir=source, **variables)

    def as_installed(self) -> None:
        """Forget the compiled solver and what dbt has parsed."""
        shutil.rmtree(self.folder, ignore_errors=True)


def export(revision: str) -> Path:
    folder = FOLDER / "earlier-source"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    archive = subprocess.check_output(["git", "archive", revision], cwd=ROOT)
    subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
    return folder


def weekly_totals(stores: int, categories: int) -> Path:
    folder = FOLDER / f"weekly-{stores * categories}"
    write_weekly_totals(folder, stores, categories)
    return folder


def times(what: str, ours: Run, theirs: Run) -> dict[str, object]:
    row = {"What": what, "Here": f"{ours.seconds:.1f} s", "Earlier": f"{theirs.seconds:.1f} s"}
    return row | {
        "Ratio": f"{ours.seconds / theirs.seconds:.2f}",
        "CPU": f"{ours.cpu_seconds / theirs.cpu_seconds:.2f}",
    }


def ratios(what: str, pairs: list[tuple[float, float]]) -> dict[str, object]:
    cells = [f"{more:.1f} s / {less:.1f} s = {more / less:.2f}" for more, less in pairs]
    return {"What": what, "Here": cells[0], "Earlier": cells[1]}


def first_and_second(checkout: Checkout, source: Path) -> tuple[float, float]:
    checkout.as_installed()
    return checkout.run(source).seconds, checkout.run(source).seconds


def with_and_without_explanations(checkout: Checkout, source: Path) -> tuple[float, float]:
    checkout.run(source)
    full, bare = (checkout.run(source, *ONLY_PLANS, workers=1, skip=skip).solving for skip in ([], EXPLANATIONS))
    return full, bare


def on_dask(checkout: Checkout, source: Path, workers: int) -> dict[str, object]:
    """Where the CPU time goes, once each worker has loaded the solver."""
    with local_cluster(FOLDER, workers) as cluster:
        checkout.run(source, *ONLY_PLANS, scheduler=cluster.address)
        processes = [psutil.Process(process.pid) for process in (cluster.scheduler, *cluster.workers)]
        before = [sum(process.cpu_times()[:2]) for process in processes]
        run = checkout.run(source, *ONLY_PLANS, scheduler=cluster.address)
        scheduler, *each = (sum(one.cpu_times()[:2]) - start for one, start in zip(processes, before, strict=True))
    row = {"Dask workers": workers, "Solving s": run.solving}
    return row | {"Workers' CPU s": f"{sum(each):.1f}", "Scheduler's CPU s": f"{scheduler:.1f}"}


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--against", default=RELEASE, help="a git revision")
    parser.add_argument("--cases", nargs="+", choices=CASES, default=CASES[:3])
    arguments = parser.parse_args()
    stores = 10 if arguments.quick else 200
    both = Checkout("here", ROOT), Checkout("earlier", export(arguments.against))
    tiny, rows = weekly_totals(2, 2), []

    if "small" in arguments.cases:
        chain = FOLDER / "chain"
        write_tables(make_chain(0, 36)[0], chain)
        for name, source in (("a chain of 36 stores", chain), ("4 shelves", tiny)):
            pairs = [first_and_second(checkout, source) for checkout in both]
            rows.append(ratios(f"First run after installing over the second, {name}", pairs))
        turns = [[checkout.run(tiny) for checkout in both] for _ in range(TINY_REPEATS)]
        quickest = (min(runs, key=lambda run: run.seconds) for runs in zip(*turns, strict=True))
        rows.append(times(f"A run of 4 shelves, the quickest of {TINY_REPEATS}", *quickest))
    else:
        for checkout in both:
            checkout.run(tiny)  # Compiles.
    if "large" in arguments.cases:
        source = weekly_totals(stores, 20)
        rows.append(times(f"A run of {20 * stores:,} shelves", *(checkout.run(source) for checkout in both)))
    if "explained" in arguments.cases:
        source = weekly_totals(stores, 5)
        pairs = [with_and_without_explanations(checkout, source) for checkout in both]
        rows.append(ratios(f"Planning {5 * stores:,} shelves with all explanations over without", pairs))
    if rows:
        print_table(f"Beside {arguments.against}", rows)
    if "dask" in arguments.cases:
        source = weekly_totals(stores, 20)
        both[0].run(source)
        print_table("Dask on this machine", (on_dask(both[0], source, workers) for workers in (1, 2)))


if __name__ == "__main__":
    main()
