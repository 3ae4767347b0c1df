"""Reads the user's tables for the model stg_assortment__inputs.

The result holds a typed query for each table, which the staging models run. Clean input is never copied: the query
scans it in place. What DuckDB cannot scan is held beside the queries, as rows of text.
"""

import json
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from datetime import date
from typing import Any

import duckdb
import pyarrow as pa

from assortment.reading.checks import check_table
from assortment.reading.database import SCHEMA, Database, identifier, literal
from assortment.reading.findings import Finding, Refusal, Severity, listing
from assortment.reading.headers import mapping_text, suggest_columns
from assortment.reading.loading import Loaded, load_table
from assortment.reading.locations import locate_tables
from assortment.reading.request import Request, read_requests
from assortment.reading.sales import check_sales
from assortment.reading.tables import FEATURE_PREFIX


def read_inputs(
    session: duckdb.DuckDBPyConnection, sources: duckdb.DuckDBPyRelation, settings: duckdb.DuckDBPyRelation
) -> pa.Table:
    """A refusal is returned as a row, for a hook to raise: an exception here would print a traceback."""
    variables = json.loads(sources["sources"].fetchall()[0][0]) | json.loads(settings["settings"].fetchall()[0][0])
    database = Database(session)
    with closing(database.connection):
        try:
            for name, query in build_queries(database, variables).items():
                database.hold(f"query for {name}", [[query]])
        except Refusal as refusal:
            return pa.table([["refusal"], [[str(refusal)]]], schema=SCHEMA)
        return database.held_rows()


def build_queries(database: Database, variables: Mapping[str, Any]) -> dict[str, str]:
    """A query for each input table, and for `store_features`, `facts` and `findings`."""
    requests = read_requests(variables)
    with _errors_refused("assortment_input_dir"):
        locations, unread = locate_tables(variables)
    queries: dict[str, str] = {}
    findings = {"input_dir": unread}
    # The sales come last, so that a slip in a small table is reported without a wait.
    for name, request in reversed(requests.items()):
        with _errors_refused(f"assortment_{name}"):
            loaded = load_table(database, request, locations.get(name))
            queries[name] = loaded.query
            checked: list[Finding] = []
            if name == "sales":
                start, end = (_date(variables.get(f"history_{side}")) for side in ("start", "end"))
                sales = check_sales(database, loaded.query, start, end)
                queries |= {"sales": sales.lines, "earlier_sales": sales.earlier_lines, "facts": sales.facts}
                checked = sales.findings
            elif name in locations:
                queries[name], checked = check_table(database, request.table, loaded.query)
        findings[name] = [*loaded.findings, *_unused_columns(request, loaded), *checked]
    queries["store_features"] = _features_query(database, queries["stores"])
    queries["products"] = _with_attributes(database, queries["products"])
    queries["findings"] = _findings_query(findings)
    return queries


def _date(text: str | None) -> date | None:
    return date.fromisoformat(text) if text else None


@contextmanager
def _errors_refused(var: str) -> Iterator[None]:
    try:
        yield
    except (duckdb.Error, OSError) as error:
        # What follows DuckDB's first lines is the query and advice on options that the user cannot set.
        reason = " ".join(str(error).split("\n\n")[0].splitlines()[:3])
        raise Refusal(
            f"{var.removeprefix('assortment_')} cannot be read. {reason}\nCorrect the data, or the var {var}. "
            "A var that names a dbt model is written \"{{ ref('my_project', 'my_model') }}\"."
        ) from error


def _unused_columns(request: Request, loaded: Loaded) -> list[Finding]:
    if not loaded.unused:
        return []
    absent = [name for name in request.table.optional if name not in loaded.columns and name not in request.columns]
    alike = suggest_columns(absent, loaded.unused)
    treatment = "Read as attributes, and used if they are informative." if request.table.own_columns else "Ignored."
    if alike:
        treatment += f" If they are the package's, add to the var {mapping_text(request.table.name, {**alike})}"
    severity: Severity = "warning" if alike else "info"
    return [Finding("columns that are not used", severity, len(loaded.unused), listing(loaded.unused, 10), treatment)]


def _with_attributes(database: Database, products: str) -> str:
    """Folds the user's own columns into one, a map from name to cell."""
    names = list(database.column_types(products))
    own = [name for name in names if name.startswith(FEATURE_PREFIX)]
    cells = ", ".join(f"{literal(name.removeprefix(FEATURE_PREFIX))}: {identifier(name)}" for name in own)
    known = ", ".join(name for name in names if name not in own)
    return f"select {known}, (map {{{cells}}})::map(varchar, varchar) as attributes from ({products})"


def _features_query(database: Database, stores: str) -> str:
    parts = [
        "select null::varchar as store_id, null::varchar as feature, null::double as number_value, "
        "null::varchar as text_value where false"
    ]
    for name, sql_type in database.column_types(stores).items():
        if name.startswith(FEATURE_PREFIX):
            cell = identifier(name)
            values, known = (
                (f"{cell}, null", f"isfinite({cell})") if sql_type == "DOUBLE" else (f"null, {cell}", "true")
            )
            feature = literal(name.removeprefix(FEATURE_PREFIX))
            parts.append(f"select store_id, {feature}, {values} from stores where {cell} is not null and {known}")
    return f"with stores as ({stores}) {' union all '.join(parts)}"


def _findings_query(findings: Mapping[str, list[Finding]]) -> str:
    names = ("table_name", *Finding._fields)
    rows = [(table, *finding) for table, found in findings.items() for finding in found]
    values = ", ".join(f"({', '.join(map(literal, row))})" for row in [[""] * len(names), *rows])
    return f"select * from (values {values}) as findings ({', '.join(names)}) where table_name != ''"
