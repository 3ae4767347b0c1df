"""Opens a database read-only and finds the package's marts in it."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import duckdb
import pyarrow as pa

from assortment.models import MODELS

# Their profits are no forecasts, and every view of them says so.
MODELS_WITHOUT_DEMAND = [name for name, supports in MODELS.items() if not supports.demand]
# A change is called firm from this chance_of_gain up.
FIRM_CHANCE = 0.8
REQUIRED = ("assortment__summary", "assortment__recommendations", "assortment__category_summary")

# Columns that a database built by release 0.1.0 lacks. There they read as null, so one query serves both.
LATER_COLUMNS = {
    "assortment__summary": {
        "double": """actual_sales actual_revenue actual_profit current_sales current_revenue expected_revenue
            expected_waste guard_cost decision_cost refill_days change_cost""",
    },
    "assortment__recommendations": {
        "double": """recent_sales expected_revenue expected_sales_low expected_sales_high expected_waste change_value
            chance_of_gain current_space current_sales current_revenue current_profit price""",
        "varchar": "decision note guard",
    },
}

MIXED_RUNS = """
    select 1 from assortment__recommendations anti join assortment__summary using (store_id, category, run_id)
    union all
    select 1 from assortment__summary anti join assortment__recommendations using (store_id, category)
    where products_recommended > 0
    limit 1
"""


class ReportError(Exception):
    """Something that the user can mend. The message says how."""


@dataclass(frozen=True)
class Marts:
    """The marts of one schema. Queries name them without it."""

    connection: duckdb.DuckDBPyConnection
    path: Path
    schema: str
    tables: frozenset[str]

    def arrow(self, query: str) -> pa.Table:
        return self.connection.sql(query).to_arrow_table()

    def rows(self, query: str) -> list[dict[str, Any]]:
        return list(self.arrow(query).to_pylist())

    def settings(self) -> dict[str, Any]:
        """The vars of the last run, or nothing if the marts were copied without them."""
        if "stg_assortment__settings" not in self.tables:
            return {}
        return dict(json.loads(self.rows("select settings from stg_assortment__settings")[0]["settings"]))


@contextmanager
def open_marts(path: Path, schema: str | None = None) -> Iterator[Marts]:
    with _connect(path) as connection:
        try:
            marts = _find(connection, path, schema)
            if marts.rows(MIXED_RUNS):
                raise ReportError(f"The tables in {path} come from two different runs. Run `dbt run` to its end.")
            yield marts
        except (duckdb.BinderException, duckdb.CatalogException) as error:
            raise ReportError(
                f"The tables in {path} are not as this version builds them. Run `dbt run` again with the same version"
                f" of the package. ({str(error).splitlines()[0]})"
            ) from None


def _connect(path: Path) -> duckdb.DuckDBPyConnection:
    if not path.is_file():
        raise ReportError(f"There is no file {path}. Give the DuckDB file that `dbt run` built: the profile's `path`.")
    try:
        # DuckDB would otherwise download an extension to open, say, a SQLite file.
        connection = duckdb.connect(path.resolve(), read_only=True, config={"autoinstall_known_extensions": False})
    except duckdb.Error as error:
        if any(sign in str(error) for sign in ("Could not set lock", "used by another process")):
            raise ReportError(
                f"{path} is locked by a program that is writing to it. Wait for dbt to finish, or close that program."
            ) from None
        raise ReportError(f"Cannot open {path} as a DuckDB database. ({str(error).splitlines()[0]})") from None
    connection.execute("set enable_progress_bar = false")
    return connection


def _find(connection: duckdb.DuckDBPyConnection, path: Path, schema: str | None) -> Marts:
    listed = connection.execute("""
        select table_schema, list(table_name) from information_schema.tables
        group by all having bool_or(table_name like '%assortment\\_\\_%' escape '\\')
    """).fetchall()
    tables = {name: frozenset(names) for name, names in listed}
    built = sorted(name for name in tables if tables[name].issuperset(REQUIRED))
    if not built:
        advice = "The last `dbt run` stopped early or left models out: run it in full." if tables else "Run `dbt run`."
        raise ReportError(f"{path} holds no plans yet. {advice}")

    chosen = [name for name in built if schema is None or name.lower() == schema.lower()]
    if len(chosen) != 1:
        trouble = f"has no plans in the schema {schema}" if schema else "has plans in several schemas"
        raise ReportError(f"{path} {trouble}. Give --schema one of: {', '.join(built)}.")
    database = connection.execute("select current_database()").fetchall()[0][0]
    home = f"{_quoted(database)}.{_quoted(chosen[0])}"
    connection.execute(f"use {home}")
    _supply_later_columns(connection, home)
    return Marts(connection, path, chosen[0], tables[chosen[0]])


def _supply_later_columns(connection: duckdb.DuckDBPyConnection, home: str) -> None:
    """A temporary view takes the place of the table of its name, and leaves the file as it is."""
    for table, columns in LATER_COLUMNS.items():
        present = connection.table(table).columns
        missing = [
            f"null::{kind} as {name}"
            for kind, names in columns.items()
            for name in names.split()
            if name not in present
        ]
        if missing:
            connection.execute(f"create temporary view {table} as select *, {', '.join(missing)} from {home}.{table}")


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'
