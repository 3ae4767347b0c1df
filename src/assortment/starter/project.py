"""Writes the dbt project, and runs its staging models to show what it reads."""

import json
import os
import re
import shutil
import subprocess
import sys
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb
import yaml

from assortment.pipeline.preflight import own_package
from assortment.reading.findings import Refusal
from assortment.reading.locations import data_files
from assortment.starter.interview import Settings

DATABASE = "retail.duckdb"
PROFILES = """\
shop:
  target: local
  outputs:
    local:
      type: duckdb
      path: {database}
      threads: 2
      retries: {{connect_attempts: 7}}  # wait for a BI tool to let go of the file
"""
IGNORED = f"{DATABASE}*\n.user.yml\ndbt_packages/\nlogs/\ntarget/\n"
WRITTEN = ("dbt_project.yml", "profiles.yml", "packages.yml", "dbt_packages/assortment")
GRAINS = {"basket": "receipt lines", "day": "daily sales", "week": "weekly totals", "month": "monthly totals"}


def check_folder(folder: Path) -> None:
    for name in WRITTEN:
        if os.path.lexists(folder / name):
            raise Refusal(f"{folder / name} exists already. Edit that project, or give a new folder with --into.")


def write_project(folder: Path, settings: Settings) -> None:
    folder, package = folder.resolve(), own_package()
    (folder / "dbt_packages").mkdir(parents=True, exist_ok=True)
    variables = {table: _location(files, folder) for table, files in settings.files.items()}
    variables |= {
        name: given for name, tables in settings.variables.items() if (given := {t: v for t, v in tables.items() if v})
    }
    project = {"name": "shop", "profile": "shop", "vars": {f"assortment_{name}": v for name, v in variables.items()}}
    for name, text in {
        "dbt_project.yml": _as_yaml(project),
        "profiles.yml": PROFILES.format(database=DATABASE),
        "packages.yml": "# The models that came with the Python library.\n"
        + _as_yaml({"packages": [{"local": str(package)}]}),
        ".gitignore": IGNORED,
    }.items():
        if not (folder / name).exists():
            (folder / name).write_text(text, "utf-8")
    # What `dbt deps` would do. Through a link, the models follow the library when it is upgraded.
    try:
        (folder / "dbt_packages" / "assortment").symlink_to(package, target_is_directory=True)
    except OSError:
        shutil.copytree(package, folder / "dbt_packages" / "assortment", ignore=shutil.ignore_patterns(".*"))


def _as_yaml(content: object) -> str:
    return str(yaml.safe_dump(content, allow_unicode=True, sort_keys=False, width=1000))


def _location(files: list[Path], project: Path) -> object:
    """Their folder if it holds nothing else, so that later exports are read too. Relative if it is near the project."""
    shared = Path(os.path.commonpath(files))
    is_whole = not project.is_relative_to(shared) and data_files(str(shared), shared) == files
    paths = [
        os.path.relpath(path, project) if path.is_relative_to(project.parent) else str(path)
        for path in ([shared] if is_whole else files)
    ]
    # dbt renders text as Jinja, but not a list.
    return paths[0] if len(paths) == 1 and "{" not in paths[0] else paths


def read_totals(folder: Path) -> list[str]:
    """What the project's own staging models make of the data. They run in a scratch database."""
    with TemporaryDirectory(dir=folder) as scratch_name:
        scratch = Path(scratch_name).resolve()
        (scratch / "profiles.yml").write_text(PROFILES.format(database=json.dumps(str(scratch / DATABASE))))
        command = [sys.executable, "-c", "from dbt.cli.main import cli; cli()", "run", "--no-use-colors", "--quiet"]
        command += ["--project-dir", ".", "--profiles-dir", str(scratch), "--target-path", str(scratch / "target")]
        command += ["--log-path", str(scratch), "--select", "+stg_assortment__totals", "+stg_assortment__issues"]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace", check=False)
        if done.returncode:
            raise Refusal(f"{_reason(done.stdout + done.stderr)}\nThen type `dbt run`.")
        with closing(duckdb.connect(scratch / DATABASE, read_only=True)) as connection:
            return _describe(connection.execute("use main_assortment"))


def _reason(output: str) -> str:
    """The package's own message, without the lines that dbt puts round it."""
    refusal = re.search(r"Compilation Error in model .*?\n(.*?)\n\s*> in macro", output, re.DOTALL)
    return (refusal[1] if refusal else output).strip()


def _describe(connection: duckdb.DuckDBPyConnection) -> list[str]:
    [(grain, first, last, read, used, units, stores, categories, products)] = connection.execute("""
        select
            grain, first_date, last_date, revenue_read, revenue_used, units_used,
            (select count(*) from stg_assortment__stores), count(distinct category), count(*)
        from stg_assortment__totals, stg_assortment__products
        where has_sales
        group by all
    """).fetchall()
    findings = connection.execute("""
        select table_name, issue, row_count, example, treatment from stg_assortment__issues
        where severity = 'warning' or treatment like 'Set aside%'
        order by table_name desc, issue
    """).fetchall()
    return [
        f"History:    {first} to {last}, as {GRAINS[grain]}",
        f"Revenue:    {used:,.2f} used, of {read:,.2f} read" if used is not None else "Revenue:    none",
        f"Units:      {units:,.2f}".removesuffix(".00"),
        f"Stores:     {stores:,}",
        f"Categories: {categories:,}",
        f"Products:   {products:,}",
        *(["", "To check:"] if findings else []),
        *(
            f"  {table}, {issue} ({count:,}{f': {example[:100]}' if example else ''}). {treatment}"
            for table, issue, count, example, treatment in findings
        ),
    ]
