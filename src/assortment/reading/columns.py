"""Collects each text column's distinct cells in one scan, and gives the staging models the same cells."""

import re
from collections.abc import Mapping

from assortment.reading import dates, numbers, words
from assortment.reading.database import Database, identifier, literal
from assortment.reading.findings import Refusal
from assortment.reading.tables import FEATURE_PREFIX, Kind, Table

# For each column, the number of rows that hold each distinct cell, not counting those that are set aside.
Survey = dict[str, dict[str, int]]

AMOUNTS = (Kind.NUMBER, Kind.SHARE, Kind.EXTENT)
OWN_COLUMNS = "struct(name varchar, cell varchar, is_number boolean)[]"
INTEGER = re.compile(r"U?(TINY|SMALL|BIG|HUGE)?INT(EGER)?")
FRACTIONAL = re.compile(r"FLOAT|DOUBLE|DECIMAL\(.*\)")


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
            select
                case {which} end as place,
                coalesce({", ".join(aliases)}) as cell,
                count(*) filter (is_used) as row_count
            from (select {cells}, set_aside is null as is_used from ({query}))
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


def column_kinds(table: Table, types: Mapping[str, str], survey: Survey) -> dict[str, Kind]:
    """What each column of the source holds."""
    kinds = {name: table.kind(name) for name in types}
    return kinds | {name: _feature_kind(survey.get(name)) for name, kind in kinds.items() if kind is Kind.FEATURE}


def raw_query(table: Table, query: str, kinds: Mapping[str, Kind], survey: Survey) -> str:
    """Every column of the table, null where the source has none, with its cells as they were surveyed."""
    columns, own_columns, keys = ["set_aside", "set_aside_by", "file"], [], []
    for name, kind in {**table.columns, **table.derived, **kinds}.items():
        cell = identifier(name) if name in kinds else "null::varchar"
        if name in survey:
            cell = _text(name, kind)
        if kind is Kind.SERIAL:
            # Baskets and customers are only ever told apart. A number is quicker for that, and names nobody.
            cell = _serial(cell) if name in survey else cell
            keys.append(f"if({name} is null, null, hash({name}::varchar)) as {name}")
        if name.startswith(FEATURE_PREFIX):
            theirs = literal(name.removeprefix(FEATURE_PREFIX))
            own_columns.append(f"{{name: {theirs}, cell: {cell}::varchar, is_number: {kind in AMOUNTS}}}")
        elif name != "is_void":
            columns.append(f"{cell} as {identifier(name)}")
    if table.own_columns:
        cells = f"[{', '.join(own_columns)}]::{OWN_COLUMNS}"
        columns.append(f"list_filter({cells}, lambda own: own.cell is not null) as own_columns")
    if table.name == "rules":
        columns.append("row_number() over () as rule_number")
    query = f"select {', '.join(columns)} from ({query})"
    return f"select * replace ({', '.join(keys)}) from ({query})" if keys else query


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
    as_email = f"when contains({cell}, '@') then lower(trim({cell}))"
    return f"case {as_email} when {is_padded} then {cleaned} when {cell} not in ({nothing}) then {cell} end"


def _feature_kind(cells: Mapping[str, int] | None) -> Kind:
    """Numbers with leading zeros are codes, such as postcodes."""
    if cells is None:
        return Kind.SHARE
    try:
        numbers.read_column("", cells, percent=True)
    except Refusal:
        return Kind.NAME
    return Kind.NAME if any(re.match(r"\s*0\d", cell) for cell in cells) else Kind.SHARE
