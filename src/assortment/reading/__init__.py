"""Finds and decodes the user's tables for the model stg_assortment__inputs. The staging models type and clean them."""

import json
import re
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import replace
from typing import Any

import duckdb
import pyarrow as pa

from assortment.reading.database import Database
from assortment.reading.findings import Finding, Refusal
from assortment.reading.loading import Loaded, load_table
from assortment.reading.locations import locate_tables
from assortment.reading.publishing import publish
from assortment.reading.request import read_requests

FINDINGS = pa.schema(
    (name, pa.int64() if name == "row_count" else pa.string()) for name in ("table_name", *Finding._fields)
)


def read_inputs(session: duckdb.DuckDBPyConnection, catalog: str, schema: str, model: str) -> duckdb.DuckDBPyRelation:
    """The findings. A refusal is one of them, for a hook to raise: an exception here would print a traceback."""
    [(handed_over,)] = session.execute("select getvariable('assortment_inputs')").fetchall()
    database = Database(session)
    with closing(database.connection):
        try:
            tables, findings = load_tables(database, json.loads(handed_over))
        except Refusal as refusal:
            return session.from_arrow(
                pa.Table.from_pylist([{"severity": "refusal", "treatment": str(refusal)}], FINDINGS)
            )
    publish(session, tables, database.held, (catalog, schema), model)
    rows = [{"table_name": table, **finding._asdict()} for table, found in findings.items() for finding in found]
    # dbt writes a relation in its own transaction, and an Arrow table outside it.
    return session.from_arrow(pa.Table.from_pylist(rows, FINDINGS))


def load_tables(database: Database, variables: Mapping[str, Any]) -> tuple[dict[str, Loaded], dict[str, list[Finding]]]:
    """Every table, and its findings. `variables` holds the vars without their `assortment_` prefix."""
    requests = read_requests(variables)
    with errors_refused("assortment_input_dir"):
        locations, unread = ({}, []) if variables.get("is_dry_run") else locate_tables(variables)
    tables = {}
    # The sales come last, so that a slip in a small table is reported without a wait.
    for name, request in reversed(requests.items()):
        with errors_refused(f"assortment_{name}"):
            is_shared = locations.get(name) == locations.get("sales")
            tables[name] = load_table(
                database, replace(request, shares_source_with_sales=is_shared), locations.get(name)
            )
    return tables, {"input_dir": unread} | {name: table.findings for name, table in tables.items()}


@contextmanager
def errors_refused(var: str) -> Iterator[None]:
    try:
        yield
    except (duckdb.Error, OSError) as error:
        # What follows is the row, which may name a customer; the query; and options that the user cannot set.
        reason = " ".join(re.split(r"\n\n|Original Line|[{]", str(error))[0].splitlines()[:3])
        raise Refusal(
            f"{var.removeprefix('assortment_')} cannot be read. {reason}\nCorrect the data, or the var {var}. "
            "A var that names a dbt model is written \"{{ ref('my_project', 'my_model') }}\"."
        ) from error
