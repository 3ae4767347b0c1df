"""Opens a relation or files as one query whose columns have the package's names, and are not yet typed."""

import glob
import os
import zipfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from itertools import chain, islice
from pathlib import Path

from python_calamine import CalamineError

from assortment.reading import delimited, limits, workbooks
from assortment.reading.checks import check_mapping
from assortment.reading.columns import is_typed
from assortment.reading.database import Database, identifier, literal
from assortment.reading.findings import Finding, Refusal
from assortment.reading.locations import JSON_SUFFIX, Location
from assortment.reading.matching import Match, find_columns
from assortment.reading.request import Request
from assortment.reading.samples import SAMPLE_ROWS, Sample
from assortment.reading.tables import Kind
from assortment.reading.tidying import Tidier

# A row's number and its cells.
Rows = Iterable[tuple[int, list[str]]]


@dataclass
class Part:
    """A relation, or a file. DuckDB can `scan` it, as the columns `c<place>` and `file`; or Python must `decode` it."""

    sample: Sample
    scan: str = ""
    decode: Callable[[dict[int, Kind]], Rows] | None = None
    name: str | None = None
    rows_above: int = 0
    # Text that DuckDB scans as it stands, on the evidence of its first lines alone.
    is_presumed_tidy: bool = False


@dataclass
class Source:
    query: str
    matches: list[Match]
    findings: list[Finding] = field(default_factory=list)
    is_held: bool = False
    is_presumed_tidy: bool = False


def open_source(database: Database, request: Request, location: Location, *, tidy: bool = False) -> Source:
    """DuckDB scans what it can. With `tidy`, text files go through the tidying reader however they start."""
    tidier = Tidier()
    source = Source("", [])
    groups: dict[tuple[str, ...], tuple[Match, list[str]]] = {}
    findings: dict[tuple[str, str | None], Finding] = {}
    for part in open_parts(database, request, location, tidy=tidy):
        if part.sample.header not in groups:
            match = find_columns(request, part.sample)
            findings |= {(finding.issue, finding.example): finding for finding in check_mapping(match)}
            groups[part.sample.header] = match, []
        match, queries = groups[part.sample.header]
        columns = [f"c{place}" for place in match.kinds]
        if part.decode:
            origin = part.sample.origin
            if part.rows_above:
                tidier.skip("rows above the header", origin, part.rows_above)
            with _damage_refused(origin):
                held = database.hold(tidier.data_rows(part.decode(match.kinds), match, origin), columns)
            queries.append(f"select *, {literal(part.name)}::varchar as file from {held}")
        else:
            queries.append(f"select {', '.join(columns)}, file from ({part.scan})")
        source.is_held |= bool(part.decode)
        source.is_presumed_tidy |= part.is_presumed_tidy
    selects = (match.select(" union all ".join(queries)) for match, queries in groups.values())
    source.query = " union all by name ".join(selects)
    source.matches = [match for match, _ in groups.values()]
    source.findings = [*findings.values(), *tidier.skipped.values()]
    return source


def open_parts(database: Database, request: Request, location: Location, *, tidy: bool = False) -> Iterator[Part]:
    table = request.table.name
    if isinstance(location, str):
        yield _open_relation(database, location, f"{table} ({location})")
        return
    parquet = [path for path in location if _is_parquet(path)]
    json = [path for path in location if JSON_SUFFIX.search(path.name)]
    if not parquet and not json:
        yield from _open_files(request, location, tidy)
        return
    if location not in (parquet, json):
        odd_one, kind = (parquet[0], "Parquet") if parquet else (json[0], "JSON")
        raise Refusal(f"{table}: {odd_one.name} is {kind} and other files are not. Give files of one kind.")
    # Left to guess, DuckDB would read the partition store_id=007 as 7.
    scan = f"read_parquet({_paths(parquet)}, union_by_name = true, hive_types_autocast = false)"
    are_exports = bool(json) or sum(path.stat().st_size for path in parquet) <= limits.MAX_COMPARED_PARQUET_BYTES
    file = _file_name(location) if are_exports else "null"
    yield _open_relation(database, scan if parquet else _json(database, json), f"{table} ({location[0].name})", file)


def _open_relation(database: Database, relation: str, origin: str, file: str = "null") -> Part:
    header = list(database.column_types(f"select * from {relation}"))
    columns = ", ".join(f"{identifier(name)} as c{place}" for place, name in enumerate(header))
    first_rows = f"select coalesce(columns(*)::varchar, '') from {relation} limit {SAMPLE_ROWS}"
    # A column of that name would hide DuckDB's.
    file = "null" if "filename" in map(str.lower, header) else file
    return Part(
        Sample(header, origin, partial(database.fetch, first_rows)),
        f"select {columns}, {file}::varchar as file from {relation}",
    )


def _json(database: Database, paths: list[Path]) -> str:
    """Numbers stay numbers, and all else is text: DuckDB would guess the order of day and month."""
    scan = f"read_json({_paths(paths)}, records = true, hive_partitioning = false"
    types = database.column_types(f"from {scan}, union_by_name = true, sample_size = -1)")
    columns = (
        f"{literal(name)}: '{kind if is_typed(Kind.NUMBER, kind) else 'varchar'}'" for name, kind in types.items()
    )
    return f"{scan}, format = 'auto', columns = {{{', '.join(columns)}}})"


def _open_files(request: Request, paths: list[Path], tidy: bool) -> Iterator[Part]:
    scanned: dict[tuple[delimited.Dialect, str | None], list[Path]] = {}
    for path in paths:
        origin = f"{request.table.name} ({path.name})"
        with _damage_refused(origin):
            is_workbook = workbooks.is_workbook(path)
            if dialect := None if tidy or is_workbook else delimited.tidy_dialect(request, path):
                scanned.setdefault((dialect, delimited.compression(path)), []).append(path)
                continue
            parts = _open_workbook(request, path, origin) if is_workbook else [_open_text(request, path, origin)]
        for part in parts:
            part.name = str(path.relative_to(os.path.commonpath(paths))) if len(paths) > 1 else None
            yield part
    for (dialect, packing), files in scanned.items():
        # Every option is given: from a sample, DuckDB takes 007 for 7 and a footer for the shape of the file. It still
        # looks at one, or it would take the file for 42 rows and build its hash joins on the sales.
        types = ", ".join(f"c{place}: 'varchar'" for place in range(len(dialect.header)))
        options = (
            f"header = true, skip = 0, comment = '', sample_size = 1, strict_mode = true, hive_partitioning = false, "
            f"columns = {{{types}}}, delim = {literal(dialect.delimiter)}, quote = '\"', escape = '\"', "
            f"compression = '{packing or 'none'}'"
        )
        origin = f"{request.table.name} ({files[0].name})"
        with _damage_refused(origin):
            first_rows = delimited.first_rows(files[0], dialect)
        scan = f"select *, {_file_name(paths)}::varchar as file from read_csv({_paths(files)}, {options})"
        yield Part(Sample(dialect.header, origin, first_rows.copy), scan, is_presumed_tidy=True)


def _open_workbook(request: Request, path: Path, origin: str) -> list[Part]:
    sheets = workbooks.find_sheets(request, path, origin)
    parts = []
    for sheet in sheets:
        place = origin if len(sheets) == 1 else f"{request.table.name} ({path.name}, sheet {sheet.cells.name})"
        sample = Sample(sheet.header, place, partial(workbooks.first_rows, sheet))
        parts.append(Part(sample, decode=partial(workbooks.read_rows, sheet), rows_above=sheet.rows_above))
    return parts


def _open_text(request: Request, path: Path, origin: str) -> Part:
    dialect, rows = delimited.read_rows(request, path, origin)
    first = list(islice(rows, SAMPLE_ROWS))
    sample = Sample(dialect.header, origin, lambda: [cells for _, cells in first])
    return Part(sample, decode=lambda _: chain(first, rows), rows_above=dialect.lines_above)


def _is_parquet(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(4) == b"PAR1" or path.suffix.lower() == ".parquet"


def _paths(paths: Iterable[Path]) -> str:
    return f"[{', '.join(literal(glob.escape(str(path))) for path in paths)}]"


def _file_name(paths: list[Path]) -> str:
    """SQL for the name of a row's file, where there are several that may overlap."""
    return f"substr(filename, {len(os.path.commonpath(paths).rstrip(os.sep)) + 2})" if len(paths) > 1 else "null"


@contextmanager
def _damage_refused(origin: str) -> Iterator[None]:
    try:
        yield
    except (OSError, EOFError, zipfile.BadZipFile, CalamineError) as error:
        raise Refusal(
            f"{origin} cannot be opened: {error}. Save it again as CSV or .xlsx, whole and with no password."
        ) from error
