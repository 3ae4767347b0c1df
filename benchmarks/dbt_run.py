"""One `dbt run` of the standalone project, with its stage times and the peak memory of all its processes."""

import json
import os
import re
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Mapping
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
    cpu_seconds: float  # of dbt and its workers
    peak_bytes: int
    database: Path


def dbt_run(
    folder: Path, *arguments: str, project: Path = ROOT, environment: Mapping[str, str] = {}, **variables: object
) -> Run:
    """Builds `folder`/retail.duckdb with the checkout `project`. Other keyword arguments are vars, less the prefix."""
    folder.mkdir(parents=True, exist_ok=True)
    database, log = folder / "retail.duckdb", folder / "output.txt"
    environment = {
        **os.environ,
        **environment,
        "ASSORTMENT_DATABASE": str(database),
        "PYTHONPATH": str(project / "src"),
    }
    named = json.dumps({f"assortment_{name}": value for name, value in variables.items()}, default=str)
    command = [str(Path(sys.executable).with_name("dbt")), "run", *arguments, "--vars", named, "--no-use-colors"]
    command += ["--project-dir", str(project), "--profiles-dir", str(project / "profiles")]
    command += ["--target-path", str(folder / "target"), "--log-path", str(folder / "logs")]

    started, cpu_before, peak = time.perf_counter(), _children_cpu(), 0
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
    stages, cpu = _stage_seconds(folder / "target"), _children_cpu() - cpu_before
    return Run(seconds, stages, float(solving[1]) if solving else 0.0, cpu, peak, database)


def _children_cpu() -> float:
    return os.times().children_user + os.times().children_system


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
