"""Reads one table: on DuckDB's own scan where that proves clean, else through the tidying reader."""

from dataclasses import dataclass, field

import duckdb

from assortment.reading import limits
from assortment.reading.columns import Survey, survey_columns, typed_query
from assortment.reading.database import Database
from assortment.reading.findings import Finding, Unreadable
from assortment.reading.locations import Location
from assortment.reading.request import Request
from assortment.reading.sources import Source, open_source
from assortment.reading.tables import Kind, Table
from assortment.reading.words import TOTAL


@dataclass
class Loaded:
    """A typed query with every column of the table, the columns that the source has, and the names not used."""

    query: str
    columns: list[str] = field(default_factory=list)
    unused: list[str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)


def load_table(database: Database, request: Request, location: Location | None) -> Loaded:
    if location is None:
        return Loaded(typed_query(database, request, "select 1 where false", {}, {}))
    already_held = list(database.batches)
    source = open_source(database, request, location)
    files = [] if isinstance(location, str) else location
    if source.scanned_header and all(path.stat().st_size <= limits.MAX_UNTIDY_BYTES for path in files):
        try:
            return _type_source(database, request, source, doubting=True)
        except (duckdb.InvalidInputException, duckdb.ConversionException, duckdb.IOException, Unreadable):
            # The table's other files are about to be held a second time.
            database.batches = already_held
            source = open_source(database, request, location, tidy=True)
    return _type_source(database, request, source, doubting=False)


def _type_source(database: Database, request: Request, source: Source, *, doubting: bool) -> Loaded:
    types = database.column_types(source.query)
    survey = survey_columns(database, request.table, source.query, types)
    if doubting and _has_stray_rows(request.table, source, survey):
        raise Unreadable
    query = typed_query(database, request, source.query, types, survey)
    return Loaded(query, list(types), source.unused, source.findings)


def _has_stray_rows(table: Table, source: Source, survey: Survey) -> bool:
    """Whether a total or a second header may be among the rows."""
    labels = (
        cell.strip()
        for name in ("store_id", *table.required)
        if table.kind(name) is Kind.ID
        for cell in survey.get(name, ())
    )
    repeats_header = any(source.scanned_header[0] in cells for cells in survey.values())
    return repeats_header or any(map(TOTAL.fullmatch, labels))
