"""The decisions in one file, read as a run would read them, but without dbt."""

from contextlib import closing
from pathlib import Path

import duckdb

from assortment.reading import errors_refused
from assortment.reading.database import Database
from assortment.reading.findings import Refusal
from assortment.reading.headers import header_score
from assortment.reading.loading import load_table
from assortment.reading.request import Request
from assortment.reading.sources import open_parts
from assortment.reading.tables import TABLES
from assortment.reading.workbooks import is_workbook

DECISIONS = TABLES["decisions"]


def read_decisions(path: Path) -> list[dict[str, str | None]]:
    """The rows with a decision or a note. A file without the table's columns has none."""
    with closing(duckdb.connect()) as connection, errors_refused("assortment_decisions"):
        database = Database(connection)
        if not _has_the_columns(database, path):
            return []
        loaded = load_table(database, Request(DECISIONS), [path])
        names = list(DECISIONS.columns)
        rows = database.fetch(f"""
            select columns(*)::varchar from (select {", ".join(names)} from ({loaded.query}))
            where decision is not null or note is not null
        """)
    return [
        {name: loaded.readings.get(name, {}).get(cell, cell) for name, cell in zip(names, row, strict=True)}
        for row in rows
    ]


def _has_the_columns(database: Database, path: Path) -> bool:
    # Any code page will do to find the header.
    request = Request(DECISIONS, encoding="latin-1")
    try:
        return any(header_score(request, part.sample.header)[0] for part in open_parts(database, request, [path]))
    except (Refusal, duckdb.Error):
        # A workbook that cannot be opened may only be waiting for its password.
        if is_workbook(path):
            raise
        return False
