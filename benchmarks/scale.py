"""The whole `dbt run` at size: wall-clock time by stage, and peak memory. Needs an idle machine and 20 GB of disk.

Cases: chain (36 and 360 stores), grocery, shelves (100,000), lines (100 million), workers (one against two).
"""

import shutil
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import duckdb

from benchmarks.dask_cluster import local_cluster
from benchmarks.dbt_run import Run, dbt_run
from benchmarks.harness import OUT, argument_parser, print_table
from benchmarks.large_inputs import write_receipts, write_weekly_totals
from benchmarks.reference.chain import make_chain, write_tables

CASES = ("chain", "grocery", "shelves", "lines", "workers")
FOLDER = OUT / "scale"
EXPLANATIONS = ["demand_transfer", "space_curve", "sensitivity", "rule_costs"]


def inputs(name: str, write: Callable[[Path], object]) -> Path:
    """Written once, and kept for later runs."""
    folder = FOLDER / "inputs" / name
    if not (folder / "done").exists():
        write(folder)
        (folder / "done").touch()
    return folder


def chain(stores: int) -> Path:
    return inputs(f"chain{stores}", lambda folder: write_tables(make_chain(0, stores)[0], folder))


def fresh_run(source: Path, **variables: object) -> Run:
    shutil.rmtree(FOLDER / source.name, ignore_errors=True)
    return dbt_run(FOLDER / source.name, input_dir=source, **variables)


def measure(name: str, source: Path, base: float | None, **settings: object) -> dict[str, object]:
    run = fresh_run(source, **settings)
    with duckdb.connect(str(run.database), read_only=True) as connection:
        ((lines,),) = connection.execute("select count(*) from read_parquet(?)", [f"{source}/sales.parquet"]).fetchall()
        ((planned, failed),) = connection.execute(
            "select count(expected_profit), count_if(status = 'failed') from main_assortment.assortment__summary"
        ).fetchall()
    row = {"Input": name, "Sales rows": f"{lines:,}", "Shelves planned": f"{planned:,}", "Failed": failed}
    row |= {"Total s": round(run.seconds), "× first row": f"{run.seconds / (base or run.seconds):.1f}"}
    row |= {f"{stage.capitalize()} s": round(seconds) for stage, seconds in run.stages.items()}
    print(row, file=sys.stderr)
    return row | {"Peak GB": f"{run.peak_bytes / 1e9:.1f}", "seconds": run.seconds}


def workers(source: Path) -> None:
    built = fresh_run(source).database.parent

    def solving(**variables: object) -> float:
        chosen = ("--full-refresh", "--select", "stg_assortment__settings", "int_assortment__plans")
        return dbt_run(built, *chosen, input_dir=source, **variables).solving

    def on_dask(count: int) -> float:
        with local_cluster(built, count) as cluster:
            return solving(scheduler=cluster.address)

    times = {"This machine": [solving(workers=1), solving(workers=2)], "Dask": [on_dask(1), on_dask(2)]}
    print_table(
        "Solving on one worker and on two",
        (
            {"Where": where, "One worker s": one, "Two workers s": two, "Speed-up": f"{one / two:.2f}"}
            for where, (one, two) in times.items()
        ),
    )


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--cases", nargs="+", choices=CASES, default=CASES)
    arguments = parser.parse_args()
    shrink = 100 if arguments.quick else 1
    large = 48 if arguments.quick else 360

    warm_up = fresh_run(chain(6))
    print(f"\nA first run on 6 stores, which compiles the solver if that is not yet done: {warm_up.seconds:.0f} s.")
    rows = [measure("Simulated chain, 36 stores", chain(36), None)]
    base = rows[0]["seconds"]
    if "chain" in arguments.cases:
        rows.append(measure(f"Simulated chain, {large} stores", chain(large), base))
    if "grocery" in arguments.cases and not arguments.quick:
        export = [sys.executable, "-m", "assortment.grocery"]
        source = inputs("grocery", lambda folder: subprocess.run([*export, folder], check=True))
        rows.append(measure("Complete Journey", source, base))
    if "shelves" in arguments.cases:
        source = inputs(f"shelves{shrink}", lambda folder: write_weekly_totals(folder, 1000 // shrink, 100))
        rows.append(measure("Weekly totals", source, base))
        rows.append(measure("Weekly totals, explanations skipped", source, base, skip=EXPLANATIONS))
    if "lines" in arguments.cases:
        source = inputs(f"lines{shrink}", lambda folder: write_receipts(folder, 10**8 // shrink, 100, 20))
        rows.append(measure("Receipts", source, base))
    print_table("The whole dbt run", ({key: row[key] for key in row if key != "seconds"} for row in rows))
    if "workers" in arguments.cases:
        # Long enough that the two or three seconds in which workers start do not decide the ratio.
        workers(inputs(f"workers{shrink}", lambda folder: write_weekly_totals(folder, 200 // shrink, 35)))


if __name__ == "__main__":
    main()
