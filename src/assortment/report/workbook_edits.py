"""Stops an export from replacing a file that holds a reviewer's unread work."""

import hashlib
import zipfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from assortment.report.marts import Marts, ReportError
from assortment.report.workbook_sheets import decisions_query

# A property of the file: a digest of the decisions that it was exported with. Spreadsheets keep it when they save.
STAMP = "Decisions exported"
# stg_assortment__decisions joins the notes of repeated rows with this.
BETWEEN_NOTES = "; "
OTHERWISE = "give --output another name, or delete the file."


class Entry(NamedTuple):
    """A decision, or a piece of a note."""

    product_id: str
    place: str
    action: str
    text: str


def check_nothing_is_lost(marts: Marts, path: Path) -> None:
    if not path.is_file():
        return
    read, in_file, exported = entries_read(marts), _entries_in(path), _properties(path)
    if stamp(read) in exported:
        # No run has read anything new since the export, so even an emptied cell is an unread edit.
        unread = in_file ^ read
    elif stamp(in_file) in exported and read:
        # Nobody has edited this file, and later decisions from elsewhere have taken the place of its own.
        return
    else:
        unread = in_file - read
    if unread:
        first = min(unread)
        raise ReportError(
            f"Will not replace {path}: it has decisions or notes that the last run did not read, such as that on "
            f"product {first.product_id} in {first.place}. First run dbt with this file as the var "
            f"assortment_decisions. Or {OTHERWISE}"
        )


def entries_read(marts: Marts) -> set[Entry]:
    return _entries(marts.rows(decisions_query(marts)))


def stamp(entries: set[Entry]) -> str:
    return hashlib.sha256(ascii(sorted(entries)).encode()).hexdigest()


def _entries(rows: Iterable[Mapping[str, Any]]) -> set[Entry]:
    entries = set()
    for row in rows:
        place = "all stores" if row["store_id"] is None else f"store {row['store_id']}"
        texts = [row["decision"], *(row["note"] or "").split(BETWEEN_NOTES)]
        # A note with no product belongs to no row of the next export, however often it is read.
        if row["product_id"] or row["decision"]:
            entries |= {Entry(row["product_id"] or "?", place, row["action"] or "", text) for text in texts if text}
    return entries


def _entries_in(path: Path) -> set[Entry]:
    # Imported here, so that the commands start quickly.
    from assortment.reading.decisions import read_decisions
    from assortment.reading.findings import Refusal

    try:
        return _entries(read_decisions(path))
    except Refusal as refusal:
        raise ReportError(f"Will not replace {path}, which may hold decisions. {refusal}\nOr {OTHERWISE}") from None


def _properties(path: Path) -> str:
    try:
        with zipfile.ZipFile(path) as archive:
            return archive.read("docProps/custom.xml").decode(errors="replace")
    except (zipfile.BadZipFile, KeyError):
        return ""
