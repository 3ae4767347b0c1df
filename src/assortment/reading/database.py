"""The reader's side of DuckDB: quoting, and the rows that Python has decoded."""

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any

import duckdb
import pyarrow as pa

BATCH_ROWS = 100_000


def literal(text: object) -> str:
    return "null" if text is None else "'" + str(text).replace("\0", "").replace("'", "''") + "'"


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


class Database:
    def __init__(self, session: duckdb.DuckDBPyConnection) -> None:
        # A connection of its own, since a file that fails to parse would abort dbt's transaction.
        self.connection = session.cursor()
        self.held: dict[str, pa.Table] = {}

    def fetch(self, query: str) -> list[tuple[Any, ...]]:
        return self.connection.execute(query).fetchall()

    def column_types(self, query: str) -> dict[str, str]:
        return {name: kind for name, kind, *_ in self.fetch(f"describe {query}")}

    def hold(self, rows: Iterable[Sequence[str | None]], names: Sequence[str]) -> str:
        """Keeps rows of text in memory, and gives the name to query them by."""
        schema = pa.schema((name, pa.string()) for name in names)
        remaining, batches = iter(rows), []
        while batch := list(islice(remaining, BATCH_ROWS)):
            batches.append(pa.record_batch(list(zip(*batch, strict=True)), schema=schema))
        name = f"assortment_held_{len(self.held)}"
        self.held[name] = pa.Table.from_batches(batches, schema)
        self.connection.register(name, self.held[name])
        return name
