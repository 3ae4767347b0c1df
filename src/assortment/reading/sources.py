"""Opens a relation or files as one query whose columns have the package's names, and are not yet typed."""

import glob
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from python_calamine import CalamineError

from assortment.reading import delimited, workbooks
from assortment.reading.columns import is_typed
from assortment.reading.database import Database, identifier, literal
from assortment.reading.findings import Finding, Refusal
from assortment.reading.headers import match_columns
from assortment.reading.locations import JSON_SUFFIX, Location
from assortment.reading.request import Request
from assortment.reading.tables import Kind
from assortment.reading.tidying import Tidier


@dataclass
class Source:
    query: str
    unused: list[str]
    findings: list[Finding] = field(default_factory=list)
    # The header of text that DuckDB scans as it stands, on the evidence of its first lines alone.
    scanned_header: list[str] = field(default_factory=list)
    is_held: bool = False


def open_source(database: Database, request: Request, location: Location, *, tidy: bool = False) -> Source:
    """DuckDB scans what it can. With `tidy`, text files go through the tidying reader however they start."""
    name = request.table.name
    if isinstance(location, str):
        return _open_relation(database, request, location, f"{name} ({location})")
    parquet = [path for path in location if _is_parquet(path)]
    json = [path for path in location if JSON_SUFFIX.search(path.name)]
    if not parquet and not json:
        return _open_files(database, request, location, tidy)
    if location not in (parquet, json):
        odd_one, kind = (parquet[0], "Parquet") if parquet else (json[0], "JSON")
        raise Refusal(f"{name}: {odd_one.name} is {kind} and other files are not. Give files of one kind.")
    # Left to guess, DuckDB would read the partition store_id=007 as 7.
    relation = f"read_parquet({_paths(parquet)}, union_by_name = true, hive_types_autocast = false)"
    return _open_relation(
        database, request, relation if parquet else _json(database, json), f"{name} ({location[0].name})"
    )


def _json(database: Database, paths: list[Path]) -> str:
    """Numbers stay numbers, and all else is text: DuckDB would guess the order of day and month."""
    scan = f"read_json({_paths(paths)}, records = true, hive_partitioning = false"
    types = database.column_types(f"from {scan}, union_by_name = true, sample_size = -1)")
    columns = (
        f"{literal(name)}: '{kind if is_typed(Kind.NUMBER, kind) else 'varchar'}'" for name, kind in types.items()
    )
    return f"{scan}, format = 'auto', columns = {{{', '.join(columns)}}})"


def _is_parquet(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(4) == b"PAR1" or path.suffix.lower() == ".parquet"


def _paths(paths: Iterable[Path]) -> str:
    return f"[{', '.join(literal(glob.escape(str(path))) for path in paths)}]"


def _open_relation(database: Database, request: Request, relation: str, origin: str) -> Source:
    header = list(database.column_types(f"select * from {relation}"))
    layout = match_columns(request, header, origin)
    columns = ", ".join(f"{identifier(header[place])} as {identifier(name)}" for name, place in layout.places.items())
    return Source(f"select {columns} from {relation}", layout.unused)


def _open_files(database: Database, request: Request, paths: list[Path], tidy: bool) -> Source:
    tidier = Tidier(request.table)
    scanned: dict[tuple[delimited.Dialect, str | None], list[Path]] = {}
    parts: list[Source] = []
    for path in paths:
        origin = f"{request.table.name} ({path.name})"
        with _damage_refused(origin):
            dialect = None if tidy or workbooks.is_workbook(path) else delimited.tidy_dialect(request, path)
            if dialect:
                scanned.setdefault((dialect, delimited.compression(path)), []).append(path)
            else:
                parts.append(_hold_file(database, request, path, tidier, origin))
    parts += [_scan_files(request, files, dialect, packing) for (dialect, packing), files in scanned.items()]
    return Source(
        " union all by name ".join(part.query for part in parts),
        list(dict.fromkeys(name for part in parts for name in part.unused)),
        list(tidier.skipped.values()),
        [name for part in parts for name in part.scanned_header],
        any(part.is_held for part in parts),
    )


def _scan_files(request: Request, paths: list[Path], dialect: delimited.Dialect, packing: str | None) -> Source:
    layout = match_columns(request, dialect.header, f"{request.table.name} ({paths[0].name})")
    # Nothing is sniffed: from a sample, DuckDB takes 007 for 7 and a footer for the shape of the file.
    types = ", ".join(f"c{place}: 'varchar'" for place in range(len(dialect.header)))
    options = (
        f"auto_detect = false, header = true, strict_mode = true, hive_partitioning = false, columns = {{{types}}}, "
        f"delim = {literal(dialect.delimiter)}, quote = '\"', escape = '\"', "
        f"compression = '{packing or 'none'}'"
    )
    columns = ", ".join(f"c{place} as {identifier(name)}" for name, place in layout.places.items())
    query = f"select {columns} from read_csv({_paths(paths)}, {options})"
    return Source(query, layout.unused, scanned_header=[dialect.header[place] for place in layout.places.values()])


def _hold_file(database: Database, request: Request, path: Path, tidier: Tidier, origin: str) -> Source:
    if workbooks.is_workbook(path):
        sheet = workbooks.find_sheet(request, path, origin)
        header, above = sheet.header, sheet.rows_above
        layout = match_columns(request, header, origin)
        rows = workbooks.read_rows(sheet, {place: request.table.kind(name) for name, place in layout.places.items()})
    else:
        (_, header, above), rows = delimited.read_rows(request, path, origin)
        layout = match_columns(request, header, origin)
    if above:
        tidier.skip("rows above the header", origin, above)
    held = database.hold(tidier.data_rows(rows, header, layout, origin), list(layout.places))
    return Source(f"select * from {held}", layout.unused, is_held=True)


@contextmanager
def _damage_refused(origin: str) -> Iterator[None]:
    try:
        yield
    except (OSError, EOFError, zipfile.BadZipFile, CalamineError) as error:
        raise Refusal(
            f"{origin} cannot be opened: {error}. Save it again as CSV or .xlsx, whole and with no password."
        ) from error
