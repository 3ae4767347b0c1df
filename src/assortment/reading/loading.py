"""Reads one table: on DuckDB's own scan where that proves clean, else through the tidying reader."""

from dataclasses import dataclass, field

import duckdb

from assortment.reading import limits
from assortment.reading.columns import Readings, Survey, read_columns, survey_columns
from assortment.reading.database import Database
from assortment.reading.findings import Finding, Severity, Unreadable, listing
from assortment.reading.headers import mapping_text, suggest_columns
from assortment.reading.locations import Location
from assortment.reading.request import Request
from assortment.reading.sources import Source, open_source
from assortment.reading.tables import Kind, Table
from assortment.reading.words import TOTAL


@dataclass
class Loaded:
    """A query with every column of the table, and the readings of each column's odd cells."""

    query: str
    readings: dict[str, Readings]
    # Rows that Python decoded are copied into the database. Others are scanned where they are.
    is_copied: bool = False
    findings: list[Finding] = field(default_factory=list)


def load_table(database: Database, request: Request, location: Location | None) -> Loaded:
    if location is None:
        return Loaded(*read_columns(request, "select 1 where false", {}, {}))
    source = open_source(database, request, location)
    files = [] if isinstance(location, str) else location
    if source.scanned_header and all(path.stat().st_size <= limits.MAX_UNTIDY_BYTES for path in files):
        try:
            return _type_source(database, request, source, doubting=True)
        except (duckdb.InvalidInputException, duckdb.ConversionException, duckdb.IOException, Unreadable):
            source = open_source(database, request, location, tidy=True)
    return _type_source(database, request, source, doubting=False)


def _type_source(database: Database, request: Request, source: Source, *, doubting: bool) -> Loaded:
    types = database.column_types(source.query)
    survey = survey_columns(database, request.table, source.query, types)
    if doubting and _has_stray_rows(request.table, source, survey):
        raise Unreadable
    query, readings = read_columns(request, source.query, types, survey)
    findings = [*source.findings, *_unused_columns(request, list(types), source.unused)]
    return Loaded(query, readings, source.is_held, findings)


def _unused_columns(request: Request, used: list[str], unused: list[str]) -> list[Finding]:
    if not unused:
        return []
    absent = [name for name in request.table.optional if name not in used and name not in request.columns]
    alike = suggest_columns(absent, unused)
    treatment = "Read as attributes, and used if they are informative." if request.table.own_columns else "Ignored."
    if alike:
        treatment += f" If they are the package's, add to the var {mapping_text(request.table.name, {**alike})}"
    severity: Severity = "warning" if alike else "info"
    return [Finding("columns that are not used", severity, len(unused), listing(unused, 10), treatment)]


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
