"""Finds which file is which table and which column is which, and asks where that is in doubt."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import duckdb

from assortment.reading import errors_refused
from assortment.reading.checks import missing_columns
from assortment.reading.database import Database
from assortment.reading.findings import Refusal, listing
from assortment.reading.loading import load_table
from assortment.reading.locations import data_files, table_name
from assortment.reading.matching import Match, find_columns
from assortment.reading.request import Request, read_requests
from assortment.reading.sources import open_parts
from assortment.reading.tables import TABLES

# Given a question and its choices, the place of the one chosen, or None for none of them.
Ask = Callable[[str, Sequence[str]], int | None]

NONE_MEANS = {"quantity": "each row is one unit", "revenue": "plan on units", "category": "no categories"}
# What `dbt run` leaves in a project, which may lie in the folder that is searched.
NOT_INPUTS = {"target", "logs", "dbt_packages", "site-packages"}
EXPORT = "assortment-changes.xlsx"
# The columns by which a file is known, in the order tried: an exported workbook has those of a catalogue too.
TELLING_COLUMNS = {
    "sales": {"sale_date", "product_id"},
    "decisions": {"product_id", "action", "decision"},
    "products": {"product_id", "category"},
}


@dataclass
class Settings:
    files: dict[str, list[Path]] = field(default_factory=dict)
    unread: list[Path] = field(default_factory=list)
    # The vars that say how each table is written, by name and then by table.
    variables: dict[str, dict[str, Any]] = field(default_factory=lambda: defaultdict(dict))
    matches: dict[str, Match] = field(default_factory=dict)
    doubts: dict[str, dict[str, str]] = field(default_factory=dict)
    problem: str | None = None

    def request(self, table: str) -> Request:
        return read_requests(self.variables)[table]


def settle_settings(path: Path, ask: Ask | None) -> Settings:
    settings = Settings()
    with closing(duckdb.connect()) as connection:
        database = Database(connection)
        _sort_files(database, settings, path)
        for table in settings.files:
            try:
                _settle_table(database, settings, table, ask)
            except Refusal as refusal:
                settings.problem = settings.problem or str(refusal)
    return settings


def _sort_files(database: Database, settings: Settings, path: Path) -> None:
    if not path.exists():
        raise Refusal(f"There is no file or folder {path}.")
    files = [file for file in data_files(str(path), path) if NOT_INPUTS.isdisjoint(file.relative_to(path).parts)]
    tables = {file: _named_table(file, path) or _table_by_header(database, file) for file in files}
    if len(files) == 1 and (path.is_file() or not tables[files[0]]):
        tables = {files[0]: "sales"}
    if "sales" not in tables.values():
        raise Refusal(
            f"No file in {path} is known to hold sales. It holds: {listing(file.name for file in files) or 'no data'}. "
            "Give the export itself, or move the exports into a folder named sales."
        )
    settings.files = {table: found for table in TABLES if (found := [file for file in files if tables[file] == table])}
    settings.unread = [file for file in files if not tables[file]]


def _named_table(file: Path, root: Path) -> str | None:
    names = (table_name(Path(part)) for part in (*file.relative_to(root).parts, root.name))
    return next((name for name in names if name in TABLES), None)


def _table_by_header(database: Database, file: Path) -> str | None:
    # Any code page will do to tell the tables apart.
    requests = read_requests({"encoding": "latin-1"})
    # Release 0.1.0 exported no column Decision.
    for table in ["decisions"] if file.name == EXPORT else TELLING_COLUMNS:
        needed = TELLING_COLUMNS[table]
        with suppress(Refusal, duckdb.Error):
            match = _match(database, requests[table], [file])
            names = match.given | {name for name, each in match.suggestions().items() if each.is_sure}
            has_amounts = table != "sales" or names & {"quantity", "revenue", "unit_price", "basket_id"}
            # A sheet of stock counts has dates, products and quantities too.
            is_stock = any(word in file.stem.lower() for word in ("stock", "inventory", "purchase"))
            if match.layout.name or (names >= needed and has_amounts and not is_stock):
                return table
    return None


def _match(database: Database, request: Request, files: list[Path]) -> Match:
    return find_columns(request, next(open_parts(database, request, files)).sample)


def _settle_table(database: Database, settings: Settings, table: str, ask: Ask | None) -> None:
    while True:
        try:
            with errors_refused(f"assortment_{table}"):
                if table not in settings.matches:
                    _settle_columns(database, settings, table, ask)
                load_table(database, settings.request(table), settings.files[table])
            return
        except Refusal as refusal:
            question = refusal.question
            if not ask or not question or table in settings.variables[question.var]:
                raise
            answer = ask(f"How does {settings.files[table][0].name} read?", list(question.choices))
            if answer is None:
                raise
            settings.variables[question.var][table] = list(question.choices.values())[answer]


def _settle_columns(database: Database, settings: Settings, table: str, ask: Ask | None) -> None:
    match = _match(database, settings.request(table), settings.files[table])
    columns: dict[str, str | None] = {}
    settings.variables["columns"][table] = columns
    passed_over: set[str] = set()
    # Each answer tells more about the other columns, so they are looked at again.
    while not match.takes_layout_columns:
        suggestions = {name: each for name, each in match.suggestions().items() if name not in passed_over}
        missing = [name for name in missing_columns(match, suggestions) if name not in passed_over]
        if sure := {name: each.candidates[0].name for name, each in suggestions.items() if each.is_sure}:
            columns |= sure
            passed_over |= sure.keys()
        elif ask and (name := next(iter([*missing, *suggestions]), None)):
            likely = [column.name for column in suggestions[name].candidates] if name in suggestions else []
            choices = list(dict.fromkeys([*likely, *(match.unused if name in missing else ())]))
            otherwise = f" (none: {NONE_MEANS[name]})" if name in missing and name in NONE_MEANS else ""
            answer = ask(f"Which column of {match.sample.origin} is {name}{otherwise}?", choices)
            if answer is not None or otherwise:
                columns[name] = None if answer is None else choices[answer]
            passed_over.add(name)
        else:
            settings.doubts[table] = {
                name: listing(column.name for column in each.candidates) for name, each in suggestions.items()
            }
            break
        match = find_columns(settings.request(table), match.sample)
    settings.matches[table] = match
