"""One `dbt run` of the standalone project, with its stage times and the peak memory of all its processes."""

import json
import os
import re
import subprocess
import sys
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

from benchmarks.harness import ROOT

STAGES = ("staging", "estimation", "planning", "scoring", "marts")


class Run(NamedTuple):
    seconds: float
    stages: dict[str, float]  # summed over models, of which dbt runs two at a time
    solving: float
    peak_bytes: int
    database: Path


def dbt_run(folder: Path, *arguments: str, memory_limit: str | None = None, **variables: object) -> Run:
    """Builds `folder`/retail.duckdb. Keyword arguments are vars, without their `assortment_` prefix."""
    folder.mkdir(parents=True, exist_ok=True)
    database, log = folder / "retail.duckdb", folder / "output.txt"
    environment = os.environ | {"ASSORTMENT_DATABASE": str(database)}
    if memory_limit:
        environment["ASSORTMENT_MEMORY_LIMIT"] = memory_limit
    named = json.dumps({f"assortment_{name}": value for name, value in variables.items()}, default=str)
    command = [str(Path(sys.executable).with_name("dbt")), "run", *arguments, "--vars", named, "--no-use-colors"]
    command += ["--project-dir", str(ROOT), "--profiles-dir", str(ROOT / "profiles")]
    command += ["--target-path", str(folder / "target"), "--log-path", str(folder / "logs")]

    started, peak = time.perf_counter(), 0
    with (
        open(log, "w") as output,
        psutil.Popen(command, env=environment, stdout=output, stderr=subprocess.STDOUT) as dbt,
    ):
        while dbt.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, sum(one.memory_info().rss for one in (dbt, *dbt.children(recursive=True))))
            time.sleep(0.1)
    seconds = time.perf_counter() - started
    if dbt.returncode:
        raise RuntimeError(f"dbt failed:\n{log.read_text()[-3000:]}")
    solving = re.search(r"Planned in ([\d.]+) s", log.read_text())
    return Run(seconds, _stage_seconds(folder / "target"), float(solving[1]) if solving else 0.0, peak, database)


def _stage_seconds(target: Path) -> dict[str, float]:
    nodes = json.loads((target / "manifest.json").read_text())["nodes"]
    parents = {name: node["depends_on"].get("nodes", []) for name, node in nodes.items()}

    def upstream(*models: str) -> set[str]:
        found, waiting = set(), [f"model.assortment.{model}" for model in models]
        while waiting:
            if (name := waiting.pop()) not in found:
                found.add(name)
                waiting += parents.get(name, [])
        return found

    staging, planning = upstream("stg_assortment__history"), upstream("int_assortment__plans")
    estimation = upstream("assortment__demand", "assortment__backtest", "assortment__substitution_matrix")
    seconds: Counter[str] = Counter()
    for result in json.loads((target / "run_results.json").read_text())["results"]:
        name = result["unique_id"]
        if name in staging or "stg_" in name:
            stage = "staging"
        elif name in estimation or "estimation" in nodes[name]["fqn"]:
            stage = "estimation"
        else:
            stage = "planning" if name in planning else "scoring" if "scor" in name else "marts"
        seconds[stage] += result["execution_time"]
    return {stage: seconds[stage] for stage in STAGES}
