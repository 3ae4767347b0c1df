"""Finds each table: a relation in the database, or files."""

import glob
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from assortment.reading.database import literal
from assortment.reading.findings import Finding, Refusal, listing
from assortment.reading.tables import TABLES

# A relation's SQL, or the files that together make the table.
Location = str | list[Path]

SUFFIX = re.compile(r"\.(parquet|pq|(csv|tsv|txt|json|jsonl|ndjson)(\.gz|\.zst)?|xls[xmb]?|ods)$", re.IGNORECASE)
JSON_SUFFIX = re.compile(r"\.(json|jsonl|ndjson)(\.gz|\.zst)?$", re.IGNORECASE)
RELATIVE = "A relative path starts where dbt is run, or else in the project's folder."


def locate_tables(variables: Mapping[str, Any]) -> tuple[dict[str, Location], list[Finding]]:
    """The tables that are given, and a finding for files in the folder that are no table's."""
    folder = variables.get("input_dir")
    roots = [Path.cwd(), _absolute(variables.get("project_dir") or ".")]
    folder = _folder(folder, roots) if folder else None
    entries = _folder_entries(folder) if folder else []
    locations: dict[str, Location] = {}
    for table in TABLES:
        if given := variables.get(table):
            locations[table] = _locate(table, given, roots)
        elif found := _data_first([entry for entry in entries if table_name(entry) == table]):
            if len(found) > 1:
                raise Refusal(
                    f"assortment_input_dir holds {table} more than once: {listing(path.name for path in found)}. "
                    f"Remove all but one, or choose with the var assortment_{table}."
                )
            locations[table] = _files(table, str(found[0]), roots)
    if "sales" not in locations:
        raise Refusal(_no_sales(folder, entries))

    read = {path for location in locations.values() if isinstance(location, list) for path in location}
    unread = [path.name for path in entries if path.is_file() and table_name(path) not in TABLES and path not in read]
    treatment = f"Not read. A file in the folder is read if it is named for a table: {', '.join(TABLES)}."
    finding = Finding("files in the input folder that are not read", "info", len(unread), listing(unread, 5), treatment)
    return locations, [finding] if unread else []


def _no_sales(folder: Path | None, entries: list[Path]) -> str:
    if not folder:
        return (
            "No sales are given. Set the var assortment_sales to a ref(), a source(), a relation's name or a file, "
            "or set assortment_input_dir to a folder that holds sales.parquet, sales.csv or sales.xlsx."
        )
    return (
        f"assortment_input_dir ({folder}) holds no sales.parquet, sales.csv or sales.xlsx. It holds: "
        f"{listing(path.name for path in entries) or 'no data files'}. Rename the file, or set assortment_sales to it."
    )


def _absolute(path: str | Path) -> Path:
    return Path(os.path.abspath(os.path.expanduser(path)))


def _is_hidden(path: Path) -> bool:
    """Excel's lock files and Spark's markers lie beside the data."""
    return path.name.startswith((".", "~$", "_"))


def table_name(path: Path) -> str:
    return re.sub("[ -]", "_", SUFFIX.sub("", path.name).lower())


def _data_first(paths: list[Path]) -> list[Path]:
    """JSON that lies beside other data is its manifest or its schema."""
    return [path for path in paths if not JSON_SUFFIX.search(path.name)] or paths


def _existing(text: str, roots: list[Path]) -> Path | None:
    paths = (_absolute(root / os.path.expanduser(text)) for root in roots)
    return next(filter(os.path.exists, paths), None)


def _folder(folder: object, roots: list[Path]) -> Path:
    if not isinstance(folder, str):
        raise Refusal(f'The var assortment_input_dir is "{folder}". It takes the path of a folder.')
    path = _existing(folder, roots) or _absolute(folder)
    if path.is_file():
        raise Refusal(f"assortment_input_dir ({path}) is a file. It takes a folder; give a file as assortment_sales.")
    if not path.is_dir():
        raise Refusal(f"assortment_input_dir ({path}) does not exist. {RELATIVE}")
    return path


def _folder_entries(folder: Path) -> list[Path]:
    entries = (entry for entry in folder.iterdir() if entry.is_dir() or SUFFIX.search(entry.name))
    return sorted(entry for entry in entries if not _is_hidden(entry))


def _locate(table: str, given: object, roots: list[Path]) -> Location:
    if isinstance(given, list):
        return sorted({path for item in given for path in _files(table, str(item), roots)})
    if not isinstance(given, str):
        raise Refusal(
            f'The var assortment_{table} is "{given}". It takes a ref() or source() in quotes, '
            "a relation's name, a file, a folder or a pattern such as exports/*.csv."
        )
    if given.startswith("__dbt__cte__"):
        raise Refusal(f"The var assortment_{table} refers to an ephemeral model. Materialise it as a view or a table.")
    # dbt-duckdb renders a source with an external_location as a quoted path.
    text = re.sub(r"^'([^']*)'$", r"\1", given.strip())
    if re.match(r"\w+://", text):
        if not text.endswith(".parquet"):
            raise Refusal(f"The var assortment_{table} is an address, and only Parquet is read from one. Download it.")
        return f"read_parquet({literal(text)}, union_by_name = true, hive_types_autocast = false)"
    is_sql = text.startswith('"') or text.endswith((")", '"'))
    looks_like_path = SUFFIX.search(text) or (not is_sql and re.search(r"[/\\*]", text))
    return _files(table, text, roots) if looks_like_path or _existing(text, roots) else text


def _files(table: str, pattern: str, roots: list[Path]) -> list[Path]:
    for root in roots:
        if files := data_files(os.path.expanduser(pattern), root):
            return files
    raise Refusal(
        f"{table}: there is no data file at {_absolute(pattern)}. Correct the var assortment_{table}. {RELATIVE}"
    )


def data_files(pattern: str, root: Path) -> list[Path]:
    path = _absolute(root / pattern)
    if path.is_file():
        return [path]
    if path.is_dir():
        visible = (file for file in path.rglob("*") if not any(map(_is_hidden, file.relative_to(path).parents)))
        matches = [file for file in visible if SUFFIX.search(file.name)]
    else:
        matches = [_absolute(root / match) for match in glob.glob(pattern, root_dir=root, recursive=True)]
    return _data_first(sorted(file for file in matches if file.is_file() and not _is_hidden(file)))
