"""The vars that say where each table is and how it is written, checked."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from assortment.reading.findings import Refusal, listing
from assortment.reading.layouts import LAYOUT_NAMES
from assortment.reading.tables import TABLES, Table


@dataclass(frozen=True)
class Request:
    """How to read one table. A column mapped to None is ignored."""

    table: Table
    columns: Mapping[str, str | None] = field(default_factory=dict)
    date_format: str | None = None
    decimal_separator: str | None = None
    encoding: str | None = None
    layout: str = "auto"
    # The cells that set a row aside, by the source's own name for their column.
    ignore: Mapping[str, list[str | None]] = field(default_factory=dict)
    date_order: str | None = None
    shares_source_with_sales: bool = False

    def is_off(self, column: str) -> bool:
        return column in self.columns and self.columns[column] is None


def read_requests(variables: Mapping[str, Any]) -> dict[str, Request]:
    """`variables` holds the vars without their `assortment_` prefix."""
    columns = _columns(variables.get("columns") or {})
    formats = {name: _by_table(name, variables.get(name)) for name in FORMAT_VARS}
    layout, ignore = _layout(variables.get("layout")), _ignore(variables.get("ignore") or {})
    return {
        name: Request(
            table,
            columns.get(name, {}),
            formats["date_format"].get(name),
            formats["decimal_separator"].get(name),
            formats["encoding"].get(name),
            layout,
            ignore.get(name, {}),
        )
        for name, table in TABLES.items()
    }


def _layout(value: object) -> str:
    name, names = str(value or "auto").strip().lower(), ("auto", "none", *LAYOUT_NAMES)
    if name not in names:
        raise Refusal(f'The var assortment_layout is "{value}". It takes: {", ".join(names)}.')
    return name


def _ignore(value: object) -> dict[str, dict[str, list[str | None]]]:
    if not isinstance(value, dict) or not all(isinstance(columns, dict) for columns in value.values()):
        raise Refusal(
            "The var assortment_ignore takes, for each table, the cells that set a row aside, "
            "such as {sales: {Status: [Cancelled], Item: [Tip]}}."
        )
    _check_tables("ignore", value)
    return {
        table: {
            column: [None if cell is None else str(cell) for cell in (cells if isinstance(cells, list) else [cells])]
            for column, cells in columns.items()
            if cells != []
        }
        for table, columns in value.items()
    }


def _is_date_format(text: str) -> bool:
    day = datetime(2021, 11, 1)
    try:
        return datetime.strptime(day.strftime(text.replace("%z", "")), text.replace("%z", "")) == day
    except Exception:  # strptime lets the errors of its regular expression through
        return False


def _is_encoding(text: str) -> bool:
    try:
        return bool("a".encode(text))
    except (LookupError, ValueError):
        return False


FORMAT_VARS = {
    "date_format": (_is_date_format, 'a strptime format with a year and a month, such as "%d/%m/%Y"'),
    "decimal_separator": (lambda text: text in (".", ","), '"." or ","'),
    "encoding": (_is_encoding, "the name of an encoding, such as cp1252 or cp1250"),
}


def _by_table(name: str, value: object) -> dict[str, str]:
    if value in (None, ""):
        return {}
    is_valid, takes = FORMAT_VARS[name]
    values = value if isinstance(value, dict) else dict.fromkeys(TABLES, value)
    _check_tables(name, values)
    for item in values.values():
        if not isinstance(item, str) or not is_valid(item):
            raise Refusal(f'The var assortment_{name} is "{item}". It takes {takes}, or a map from table to that.')
    return values


def _check_tables(name: str, by_table: Mapping[str, object]) -> None:
    if unknown := [table for table in by_table if table not in TABLES]:
        raise Refusal(f"The var assortment_{name} names the table {listing(unknown)}. It takes: {', '.join(TABLES)}.")


def _columns(value: object) -> dict[str, dict[str, str | None]]:
    if not isinstance(value, dict) or not all(isinstance(mapping, dict) for mapping in value.values()):
        raise Refusal(
            f'The var assortment_columns is "{value}". It takes a map for each table, '
            'such as {sales: {store_id: "Branch", revenue: "Net sales"}}.'
        )
    _check_tables("columns", value)
    for table, mapping in value.items():
        if unknown := [column for column in mapping if column not in TABLES[table].columns]:
            raise Refusal(
                f"The var assortment_columns maps {listing(unknown)}, which {table} does not have. Write the package's "
                f"name first and yours second. The package's names: {', '.join(TABLES[table].columns)}."
            )
    return {
        table: {column: None if theirs is None else str(theirs) for column, theirs in mapping.items()}
        for table, mapping in value.items()
    }
