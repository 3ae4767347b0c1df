"""Reads one table: on DuckDB's own scan where that proves clean, else through the tidying reader."""

from dataclasses import dataclass, field, replace

import duckdb

from assortment.reading import limits
from assortment.reading.cells import Readings, read_cells
from assortment.reading.columns import Survey, column_kinds, raw_query, survey_columns
from assortment.reading.database import Database, literal
from assortment.reading.findings import Finding, Unreadable
from assortment.reading.layouts import NO_LAYOUT
from assortment.reading.locations import Location
from assortment.reading.privacy import may_name_someone
from assortment.reading.request import Request
from assortment.reading.sources import Source, open_source
from assortment.reading.tables import FEATURE_PREFIX
from assortment.reading.voids import IGNORED
from assortment.reading.words import TOTAL, fold

# The macro assortment_has_money looks for this finding.
NO_MONEY = Finding("no revenue or unit_price", "info", 1, None, "The sales are priced from products.")
NO_ROWS = "select null::varchar as set_aside, null::varchar as set_aside_by, null::varchar as file where false"


@dataclass
class Loaded:
    """A query with every column of the table, and the readings of each column's odd cells."""

    query: str
    readings: dict[str, Readings] = field(default_factory=dict)
    # Rows that Python decoded, or that a layout fills in, are copied into the database. Others are scanned in place.
    is_copied: bool = False
    findings: list[Finding] = field(default_factory=list)


def load_table(database: Database, request: Request, location: Location | None) -> Loaded:
    if location is None:
        return Loaded(raw_query(request.table, NO_ROWS, {}, {}))
    source = open_source(database, request, location)
    files = [] if isinstance(location, str) else location
    if source.is_presumed_tidy and all(path.stat().st_size <= limits.MAX_UNTIDY_BYTES for path in files):
        try:
            return _read_source(database, request, source, doubting=True)
        except (duckdb.InvalidInputException, duckdb.ConversionException, duckdb.IOException, Unreadable):
            source = open_source(database, request, location, tidy=True)
    return _read_source(database, request, source, doubting=False)


def _read_source(database: Database, request: Request, source: Source, *, doubting: bool) -> Loaded:
    types = database.column_types(f"select * exclude (set_aside, set_aside_by, file) from ({source.query})")
    survey = survey_columns(database, request.table, source.query, types)
    if doubting and _has_stray_rows(source, survey):
        raise Unreadable
    layouts = [match.layout for match in source.matches if match.layout is not NO_LAYOUT]
    if len({layout.date_order for layout in layouts}) == 1:
        request = replace(request, date_order=layouts[0].date_order)
    kinds = column_kinds(request.table, types, survey)
    readings, unread = read_cells(request, kinds, survey, doubting=doubting)
    findings = [*source.findings, *unread, *_idle_ignores(database, request, source)]
    if request.table.name == "sales" and not kinds.keys() & {"revenue", "unit_price"}:
        findings.append(NO_MONEY)
    loaded = Loaded(
        raw_query(request.table, source.query, kinds, survey), readings, source.is_held or bool(layouts), findings
    )
    _leave_out_stray_text(loaded)
    return loaded


def _leave_out_stray_text(loaded: Loaded) -> None:
    """Text among numbers or dates reads as empty without a reading, and may be a customer's name."""
    for name, readings in loaded.readings.items():
        stray = [cell for cell, meaning in readings.items() if meaning is None and may_name_someone(cell)]
        if stray and not name.startswith(FEATURE_PREFIX):
            loaded.readings[name] = {cell: readings[cell] for cell in readings.keys() - stray}
            if loaded.is_copied:
                emptied = f"if({name} in ({', '.join(map(literal, stray))}), null, {name}) as {name}"
                loaded.query = f"select * replace ({emptied}) from ({loaded.query})"


def _has_stray_rows(source: Source, survey: Survey) -> bool:
    """Whether a total or a second header may be among the rows."""
    labels = (
        cell.strip()
        for name in ("store_id", *source.matches[0].request.table.required)
        for cell in survey.get(name, ())
    )
    names = [
        (name, match.sample.header[places[0]]) for match in source.matches for name, places in match.places.items()
    ]
    repeats_header = any(theirs in survey.get(ours, ()) for ours, theirs in names)
    return repeats_header or any(map(TOTAL.fullmatch, labels))


def _idle_ignores(database: Database, request: Request, source: Source) -> list[Finding]:
    if not request.ignore:
        return []
    found = database.fetch(f"select distinct set_aside_by from ({source.query}) where set_aside = {literal(IGNORED)}")
    idle = [name for name in request.ignore if fold(name) not in {fold(theirs) for (theirs,) in found}]
    treatment = "No row was set aside for this column. Check the spelling of its values."
    return [Finding("assortment_ignore matches nothing", "warning", 1, name, treatment) for name in idle]
