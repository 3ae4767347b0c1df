"""Reads the cells of a source's columns.

One scan collects each text column's distinct cells, and Python reads those. The few that a plain cast would get wrong
are kept as readings, which the staging models join in.
"""

import re
from collections.abc import Mapping

from assortment.reading import dates, numbers, words
from assortment.reading.database import Database, identifier, literal
from assortment.reading.findings import Refusal
from assortment.reading.request import Request
from assortment.reading.tables import FEATURE_PREFIX, Kind, Table

# For each column, the number of rows that hold each distinct cell.
Survey = dict[str, dict[str, int]]
Readings = dict[str, str | None]

AMOUNTS = (Kind.NUMBER, Kind.SHARE, Kind.EXTENT)
OWN_COLUMNS = "struct(name varchar, cell varchar, is_number boolean)[]"
INTEGER = re.compile(r"U?(TINY|SMALL|BIG|HUGE)?INT(EGER)?")
FRACTIONAL = re.compile(r"FLOAT|DOUBLE|DECIMAL\(.*\)")
CASTABLE_NUMBER = re.compile(r"-?\d+(\.\d+)?(e[+-]?\d+)?", re.ASCII)


def is_typed(kind: Kind, sql_type: str) -> bool:
    """Whether the source's own type leaves nothing to read."""
    if kind in (*AMOUNTS, Kind.FEATURE):
        return bool(INTEGER.fullmatch(sql_type) or FRACTIONAL.fullmatch(sql_type))
    if kind is Kind.DATE:
        return sql_type.startswith(("DATE", "TIMESTAMP"))
    return sql_type == "BOOLEAN" if kind is Kind.FLAG else bool(INTEGER.fullmatch(sql_type))


def survey_columns(database: Database, table: Table, query: str, types: Mapping[str, str]) -> Survey:
    survey: Survey = {name: {} for name, sql_type in types.items() if not is_typed(table.kind(name), sql_type)}
    if not survey:
        return survey
    names = list(survey)
    cells = ", ".join(f"{_surveyed(name, table.kind(name))} as c{place}" for place, name in enumerate(names))
    aliases = [f"c{place}" for place in range(len(names))]
    which = " ".join(f"when {alias} is not null then {place}" for place, alias in enumerate(aliases))
    amounts = [place for place, name in enumerate(names) if table.kind(name) in AMOUNTS]
    # Amounts may all differ, so those that can be read only one way are each replaced by one of their kind.
    for place, cell, count in database.fetch(rf"""
        with distinct_cells as (
            select case {which} end as place, coalesce({", ".join(aliases)}) as cell, count(*) as row_count
            from (select {cells} from ({query}))
            group by grouping sets ({", ".join(aliases)})
        )
        select
            place,
            case
                when not list_contains({amounts}::integer[], place) then cell
                when regexp_full_match(cell, '-?\d+(\.\d+e0)?') then '0'
                when regexp_full_match(cell, '-?\d+\.(\d\d?|\d{{4,}})') then '0.5'
                else cell
            end,
            sum(row_count)
        from distinct_cells
        where cell is not null
        group by all
        order by all
    """):
        survey[names[place]][cell] = count
    return survey


def read_columns(
    request: Request, query: str, types: Mapping[str, str], survey: Survey
) -> tuple[str, dict[str, Readings]]:
    """A query with every column of the table, null where the source has none, and the readings of its odd cells."""
    table = request.table
    kinds = {name: table.kind(name) for name in (*table.columns, *types)}
    kinds |= {name: _feature_kind(survey.get(name)) for name, kind in kinds.items() if kind is Kind.FEATURE}
    columns, own_columns = [], []
    for name, kind in kinds.items():
        cell = _text(name, kind) if name in survey else identifier(name) if name in types else "null::varchar"
        if kind is Kind.SERIAL:
            # Baskets and customers are only ever told apart. A number is quicker for that, and names nobody.
            key = _serial(cell) if name in survey else f"{cell}::varchar"
            cell = f"nullif(hash({key}), hash(null::varchar))"
        if name in table.columns:
            columns.append(f"{cell} as {identifier(name)}")
        else:
            theirs = literal(name.removeprefix(FEATURE_PREFIX))
            own_columns.append(f"{{name: {theirs}, cell: {cell}::varchar, is_number: {kind in AMOUNTS}}}")
    if table.own_columns:
        cells = f"[{', '.join(own_columns)}]::{OWN_COLUMNS}"
        columns.append(f"list_filter({cells}, lambda own: own.cell is not null) as own_columns")
    if table.name == "rules":
        columns.append("row_number() over () as rule_number")
    return f"select {', '.join(columns)} from ({query})", _read_cells(request, kinds, survey)


def _text(name: str, kind: Kind) -> str:
    cell = f"{identifier(name)}::varchar"
    if kind is Kind.DATE:
        return f"if(contains({cell}, ':'), regexp_replace({cell}, {literal(dates.TIME)}, ''), {cell})"
    return cell


def _surveyed(name: str, kind: Kind) -> str:
    cell = _text(name, kind)
    # Of the serial numbers, only those that a spreadsheet may have rounded are worth a look.
    return f"if(contains({cell}, '+'), {cell}, null)" if kind is Kind.SERIAL else cell


def _serial(cell: str) -> str:
    """The SQL counterpart of words.read_id. The tests in front spare most rows the regular expression."""
    nothing = ", ".join(map(literal, (*words.NO_TEXT, "NA")))
    cleaned = rf"nullif(regexp_replace(trim({cell}), '^(\d+)\.0+$', '\1'), '')"
    is_padded = f"contains({cell}, ' ') or contains({cell}, '.')"
    return f"case when {is_padded} then {cleaned} when {cell} not in ({nothing}) then {cell} end"


def _feature_kind(cells: Mapping[str, int] | None) -> Kind:
    """Numbers with leading zeros are codes, such as postcodes."""
    if cells is None:
        return Kind.SHARE
    try:
        numbers.read_column("", cells, percent=True)
    except Refusal:
        return Kind.NAME
    return Kind.NAME if any(re.match(r"\s*0\d", cell) for cell in cells) else Kind.SHARE


def _read_cells(request: Request, kinds: Mapping[str, Kind], survey: Survey) -> dict[str, Readings]:
    table = request.table.name
    places = {name: f"{table}, column {name}" for name in survey}
    answers = {
        name: {cell: answer for cell in cells if (answer := words.yes_or_no(cell)) is not None}
        for name, cells in survey.items()
        if kinds[name] is Kind.EXTENT
    }
    amounts = {
        name: numbers.read_column(
            places[name],
            {cell: count for cell, count in cells.items() if cell not in answers.get(name, ())},
            percent=kinds[name] is not Kind.NUMBER,
        )
        for name, cells in survey.items()
        if kinds[name] in AMOUNTS
    }
    separators = {mark for column in amounts.values() for mark in numbers.separators_shown(column)}
    days = dates.read_dates(
        table, {name: survey[name] for name in survey if kinds[name] is Kind.DATE}, request.date_format
    )

    readings: dict[str, Readings] = {}
    for name, cells in survey.items():
        meanings: Readings
        if name in amounts:
            values = numbers.settle_column(places[name], amounts[name], request.decimal_separator, separators)
            values |= {cell: float(answer) for cell, answer in answers.get(name, {}).items()}
            meanings = {cell: _number_text(cell, value) for cell, value in values.items()}
        elif kinds[name] is Kind.DATE:
            meanings = {cell: day.isoformat() if (day := days[cell]) else None for cell in cells}
        else:
            meanings = {cell: _read_word(places[name], kinds[name], cell) for cell in cells}
        is_kept = kinds[name] is not Kind.SERIAL
        readings[name] = {cell: meaning for cell, meaning in meanings.items() if meaning != cell and is_kept}
    return readings


def _number_text(cell: str, value: float | None) -> str | None:
    if value is None:
        return None
    return cell if CASTABLE_NUMBER.fullmatch(cell) and float(cell) == value else repr(value)


def _read_word(place: str, kind: Kind, cell: str) -> str | None:
    match kind:
        case Kind.NAME:
            return words.read_name(cell)
        case Kind.KEYWORD:
            return words.read_keyword(cell)
        case Kind.FLAG:
            return words.read_flag(place, cell)
    return words.read_id(place, cell)
