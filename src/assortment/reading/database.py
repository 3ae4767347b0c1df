"""The reader's side of DuckDB: quoting, and the rows that it holds for later models."""

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any

import duckdb
import pyarrow as pa

# Queries call the held rows by this name. The macro assortment_input binds it to stg_assortment__inputs.
HELD = "assortment_held"
SCHEMA = pa.schema([("entry", pa.string()), ("cells", pa.list_(pa.string()))])
BATCH_ROWS = 100_000


def literal(text: object) -> str:
    return "null" if text is None else "'" + str(text).replace("\0", "").replace("'", "''") + "'"


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def held(entry: str, names: Sequence[str]) -> str:
    """A query for the rows held under `entry`."""
    cells = ", ".join(f"cells[{place}] as {identifier(name)}" for place, name in enumerate(names, 1))
    return f"select {cells} from {HELD} where entry = {literal(entry)}"


class Database:
    def __init__(self, session: duckdb.DuckDBPyConnection) -> None:
        # A connection of its own, since a file that fails to parse would abort dbt's transaction.
        self.connection = session.cursor()
        [(time_zone,)] = session.execute("select current_setting('TimeZone')").fetchall()
        self.connection.execute(f"set TimeZone = {literal(time_zone)}")
        self.batches: list[pa.RecordBatch] = []
        self.connection.register(HELD, self.held_rows())

    def fetch(self, query: str) -> list[tuple[Any, ...]]:
        return self.connection.execute(query).fetchall()

    def column_types(self, query: str) -> dict[str, str]:
        return {name: kind for name, kind, *_ in self.fetch(f"describe {query}")}

    def hold(self, entry: str, rows: Iterable[Sequence[str | None]]) -> None:
        remaining = iter(rows)
        while batch := list(islice(remaining, BATCH_ROWS)):
            self.batches.append(pa.record_batch([[entry] * len(batch), batch], schema=SCHEMA))
        self.connection.register(HELD, self.held_rows())

    def held_rows(self) -> pa.Table:
        return pa.Table.from_batches(self.batches, SCHEMA)
