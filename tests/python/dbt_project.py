"""Runs dbt as a user does, in a subprocess, and reads what it built."""

import json
import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import duckdb
from dbt.context.base import BaseContext, get_context_modules
from dbt_common.clients.jinja import CallableMacroGenerator, extract_toplevel_blocks

ROOT = Path(__file__).resolve().parents[2]
DBT = str(Path(sys.executable).with_name("dbt"))


class Warehouse:
    """A DuckDB file in `folder`, built by `project`: the standalone one, unless another is given."""

    def __init__(self, folder, project=ROOT):
        self.folder, self.project = Path(folder), project
        self.folder.mkdir(parents=True, exist_ok=True)
        self.path = self.folder / "retail.duckdb"

    def command(self, *arguments, **variables):
        """The dbt command line. Keyword arguments are vars, without their `assortment_` prefix."""
        variables = {f"assortment_{name}": value for name, value in variables.items()}
        return [
            *(DBT, *arguments, "--no-use-colors", "--vars", json.dumps(variables, default=str)),
            *("--project-dir", str(self.project), "--profiles-dir", str(self.project / "profiles")),
            *("--target-path", str(self.folder / "target"), "--log-path", str(self.folder / "logs")),
        ]

    def dbt(self, *arguments, succeeds=True, **variables):
        """Run dbt, check that it succeeds (or fails), and return what it printed."""
        environment = os.environ | {"ASSORTMENT_DATABASE": str(self.path)}
        command = self.command(*arguments, **variables)
        done = subprocess.run(command, cwd=self.folder, env=environment, capture_output=True, text=True, check=False)
        output = done.stdout + done.stderr
        assert (done.returncode == 0) == succeeds, output[-6000:]
        return output

    def query(self, sql, *parameters):
        """A data frame. The package's tables need no schema in front."""
        with duckdb.connect(str(self.path), read_only=True) as connection:
            connection.execute("use main_assortment")
            return connection.execute(sql, parameters).df()


def shipped_test_sql(warehouse, name):
    """The SQL of one of the package's dbt tests, as that warehouse's build compiled it."""
    (path,) = (warehouse.folder / "target" / "compiled").rglob(f"assortment__{name}.sql")
    return path.read_text()


def macro_context(*files, **given):
    """The macros of those files under macros/, ready to call or to render a model with."""
    context = {"return": BaseContext._return, "modules": get_context_modules()} | given
    for file in files:
        source = (ROOT / "macros" / f"{file}.sql").read_text()
        for block in extract_toplevel_blocks(source, allowed_blocks={"macro"}, collect_raw_data=False):
            macro = SimpleNamespace(name=block.block_name, macro_sql=block.full_block)
            context[macro.name] = CallableMacroGenerator(macro, context)
    return context


def checked_var(name, value, execute=True):
    """What the macro assortment_var makes of a value, without the seconds that dbt takes to start."""

    def refuse(message):
        raise ValueError(message)

    context = macro_context("settings", execute=execute, var=lambda *_: value)
    context["exceptions"] = {"raise_compiler_error": refuse}
    return context["assortment_var"](name)
