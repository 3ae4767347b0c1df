"""Hands what was read to the staging models, as relations beside stg_assortment__inputs."""

from collections.abc import Mapping

import duckdb
import pyarrow as pa

from assortment.reading.database import identifier
from assortment.reading.loading import Loaded
from assortment.rule_kinds import KINDS

READINGS = pa.schema((name, pa.string()) for name in ("table_name", "column_name", "cell", "meaning"))
RULE_KINDS = pa.Table.from_pylist(
    [
        {"kind": name, "takes": kind.value, "needs_products": kind.needs_products, "place": place}
        for place, (name, kind) in enumerate(KINDS.items())
    ]
)


def publish(
    session: duckdb.DuckDBPyConnection,
    tables: Mapping[str, Loaded],
    held: Mapping[str, pa.Table],
    schema: tuple[str, str],
    model: str,
) -> None:
    """`session` is in dbt's transaction, so these relations and the model are replaced together or not at all."""
    rows = [
        dict(zip(READINGS.names, (name, column, *reading), strict=True))
        for name, table in tables.items()
        for column, readings in table.readings.items()
        for reading in readings.items()
    ]
    held = {**held, "assortment_readings": pa.Table.from_pylist(rows, READINGS), "assortment_kinds": RULE_KINDS}
    for name, arrow in held.items():
        session.register(name, arrow)
    _replace(session, (*schema, f"{model}_readings"), "table", "from assortment_readings")
    _replace(session, (*schema, f"{model}_rule_kinds"), "table", "from assortment_kinds")
    for name, table in tables.items():
        _replace(session, (*schema, f"{model}_{name}"), "table" if table.is_copied else "view", table.query)
    for name in held:
        session.unregister(name)


def _replace(session: duckdb.DuckDBPyConnection, path: tuple[str, str, str], kind: str, query: str) -> None:
    relation = ".".join(map(identifier, path))
    existing = "from information_schema.tables where table_catalog = ? and table_schema = ? and table_name = ?"
    for (is_view,) in session.execute(f"select table_type = 'VIEW' {existing}", path).fetchall():
        session.execute(f"drop {'view' if is_view else 'table'} {relation}")
    session.execute(f"create {kind} {relation} as {query}")
