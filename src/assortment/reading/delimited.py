"""Delimited text: what its first lines show, and its rows where DuckDB cannot scan it as it stands."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import pyarrow as pa

from assortment.reading import limits
from assortment.reading.encodings import detect_encoding, is_utf8, marked_encoding
from assortment.reading.findings import Refusal
from assortment.reading.headers import find_header, header_score, is_data, quotable_places
from assortment.reading.request import Request
from assortment.reading.samples import SAMPLE_ROWS

DELIMITERS = ",;\t|"
COMPRESSIONS = {b"\x1f\x8b": "gzip", b"\x28\xb5\x2f\xfd": "zstd"}
HEAD_BYTES = 1 << 16
SAMPLE_BYTES = 1 << 21
CHUNK_BYTES = 1 << 24


class Dialect(NamedTuple):
    delimiter: str
    header: tuple[str, ...]
    lines_above: int


def compression(path: Path) -> str | None:
    with path.open("rb") as file:
        start = file.read(4)
    return next((name for signature, name in COMPRESSIONS.items() if start.startswith(signature)), None)


def tidy_dialect(request: Request, path: Path) -> Dialect | None:
    """The dialect of a file that starts as clean UTF-8 with its header on the first line."""
    head = _read_bytes(path, HEAD_BYTES)
    if marked_encoding(head) not in (None, "utf-8-sig") or not is_utf8(head, whole=False):
        return None
    text = head.decode("utf-8-sig", errors="ignore")
    dialect = _find_dialect(request, io.StringIO(text, newline=""))
    is_padded = dialect and re.search(f'[{dialect.delimiter}] +"', text)
    return dialect if dialect and not dialect.lines_above and not is_padded else None


def read_rows(request: Request, path: Path, origin: str) -> tuple[Dialect, Iterator[tuple[int, list[str]]]]:
    """The dialect, and each row below the header with its line number."""
    data = _read_bytes(path, limits.MAX_UNTIDY_BYTES + 1)
    if len(data) > limits.MAX_UNTIDY_BYTES:
        raise Refusal(
            f"{origin} needs tidying and is over the limit of {limits.MAX_UNTIDY_BYTES / 1e9:g} GB for that. Save it "
            "as Parquet, or as UTF-8 CSV with the header on the first line and no footer: those have no limit."
        )
    encoding, errors = _encoding(request, data, origin)
    dialect = _find_dialect(request, _lines(data, encoding, errors, origin))
    if dialect is None:
        raise Refusal(f"{origin} is empty. Export it again, with a header row.")
    lines = islice(_lines(data, encoding, errors, origin), dialect.lines_above, None)
    return dialect, islice(_records(lines, dialect, origin), 1, None)


def first_rows(path: Path, dialect: Dialect) -> list[list[str]]:
    """Of a file that starts tidy."""
    head = _read_bytes(path, SAMPLE_BYTES)
    rows: list[list[str]] = []
    with suppress(csv.Error):
        lines = io.StringIO(head.decode("utf-8-sig", errors="replace"), newline="")
        rows.extend(islice(csv.reader(lines, delimiter=dialect.delimiter), 1, SAMPLE_ROWS))
    return rows[:-1] if len(head) == SAMPLE_BYTES else rows


def _encoding(request: Request, data: bytes, origin: str) -> tuple[str, str]:
    """The encoding, and how to treat bytes that do not fit it."""
    with suppress(Refusal):
        return detect_encoding(data, request.encoding, origin), "strict"
    # Only the columns in use need to read right, and a refusal may quote only those.
    dialect = _find_dialect(request, _lines(data, "latin-1", "strict", origin))
    assert dialect is not None
    places = quotable_places(request, dialect.header)
    lines = islice(_lines(data, "latin-1", "strict", origin), dialect.lines_above, None)
    cells = {row[place]: None for _, row in _records(lines, dialect, origin) for place in places if place < len(row)}
    header = () if is_data(dialect.header) else dialect.header
    return detect_encoding("\n".join([*header, *cells]).encode("latin-1"), None, origin), "replace"


def _read_bytes(path: Path, most: int) -> bytes:
    data = bytearray()
    with pa.input_stream(path, compression(path)) as file:
        while chunk := file.read(min(most - len(data), CHUNK_BYTES)):
            data += chunk
    return bytes(data)


def _lines(data: bytes, encoding: str, errors: str, origin: str) -> Iterator[str]:
    try:
        yield from io.TextIOWrapper(io.BytesIO(data), encoding, errors, newline="")
    except UnicodeError as error:
        raise Refusal(
            f"{origin} is not valid {encoding}. Save it again as UTF-8, or correct the var assortment_encoding."
        ) from error


def _find_dialect(request: Request, lines: Iterable[str]) -> Dialect | None:
    """The delimiter and line that give the best header. Lines are split singly, as a title may hold a stray quote."""
    head = [line[:HEAD_BYTES] for line in islice(lines, limits.MAX_ROWS_ABOVE_HEADER + 1)]
    if not "".join(head).strip():
        return None
    dialects = []
    for delimiter in DELIMITERS:
        # A wrapped header cell runs on to the next lines.
        rows = [_first_row(head[start : start + 5], delimiter) for start in range(len(head))]
        place = find_header(request, rows)
        dialects.append(Dialect(delimiter, tuple(rows[place]), place))
    return max(dialects, key=lambda dialect: header_score(request, dialect.header))


def _first_row(lines: list[str], delimiter: str) -> list[str]:
    try:
        return next(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return []


def _records(lines: Iterable[str], dialect: Dialect, origin: str) -> Iterator[tuple[int, list[str]]]:
    pending: list[str] = []

    def remember() -> Iterator[str]:
        for line in lines:
            pending.append(line)
            yield line

    number = dialect.lines_above + 1
    try:
        for row in csv.reader(remember(), delimiter=dialect.delimiter, skipinitialspace=True):
            # Stray quotes within a line are harmless, but one that is left open would swallow the lines below it.
            if len(pending) > 1:
                trimmed = (line.rstrip(" \r\n") + "\n" for line in pending)
                list(csv.reader(trimmed, delimiter=dialect.delimiter, skipinitialspace=True, strict=True))
            yield number, row
            number += len(pending)
            pending.clear()
    except csv.Error as error:
        raise Refusal(
            f"{origin}, line {number}, opens a quote that is not closed. Close the quote, or remove it."
        ) from error
