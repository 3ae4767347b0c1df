"""What each typed table must satisfy, beyond having cells that can be read."""

from typing import NamedTuple

from assortment.reading.database import Database, identifier, literal
from assortment.reading.findings import Finding, Refusal, rows
from assortment.reading.tables import Table
from assortment.rules import COUNT_RULES, PRODUCT_RULES, SHARE_RULES

LARGEST = 1e15
LARGEST_COUNT = 1_000_000_000
RULES = PRODUCT_RULES + COUNT_RULES + SHARE_RULES


class Check(NamedTuple):
    column: str
    # SQL that is true of a bad row. {} stands for the column.
    fails: str
    must_be: str


def _among(words: tuple[str, ...]) -> str:
    return f"({', '.join(map(literal, words))})"


def _filled(column: str) -> Check:
    return Check(column, "{} is null", "filled in")


def _amount(column: str) -> Check:
    return Check(column, f"{{}} not between 0 and {LARGEST}", "a number of 0 or more")


def _count(column: str, where: str = "true") -> Check:
    fails = f"{where} and ({{}} not between 0 and {LARGEST_COUNT} or {{}} != round({{}}))"
    return Check(column, fails, "a whole number of 0 or more")


def _share(column: str, where: str = "true") -> Check:
    return Check(column, f"{where} and {{}} not between 0 and 1", "a share from 0 to 1, such as 0.3 or 30%")


CHECKS = {
    "products": [
        *map(_amount, ("price", "unit_cost", "storage_cost")),
        Check("unit_space", f"{{}} <= 0 or {{}} > {LARGEST}", "a number above 0, or empty"),
        *map(_count, ("min_units", "units_per_facing", "case_pack")),
    ],
    "shelves": [
        _filled("category"),
        Check("capacity", "{} is null", "a number"),
        _amount("capacity"),
        _count("max_products"),
    ],
    "listings": [Check("valid_to", "{} < valid_from", "on or after valid_from")],
    "stock": [_share("in_stock")],
    "traffic": [_amount("visits")],
    "substitutions": [
        *map(_filled, ("from_product_id", "to_product_id", "rate")),
        *map(_share, ("rate", "stockout_rate")),
        Check("to_product_id", "{} = from_product_id and rate > 0", "another product than from_product_id"),
    ],
    "rules": [
        Check("rule", f"{{}} is null or {{}} not in {_among(RULES)}", f"one of {', '.join(RULES)}"),
        Check("attribute", "{} not in ('brand', 'segment')", "brand or segment"),
        Check("attribute", "{} is null and (attribute_value is not null or rule like '%space_share')", "filled in"),
        Check("attribute_value", "{} is null and attribute is not null", "filled in"),
        Check("product_id", f"{{}} is null and attribute is null and rule in {_among(PRODUCT_RULES)}", "filled in"),
        Check("value", f"{{}} is null and rule not in {_among(PRODUCT_RULES)}", "a number"),
        _count("value", f"rule in {_among(COUNT_RULES)}"),
        _share("value", f"rule in {_among(SHARE_RULES)}"),
    ],
    "what_if": [_count("units")],
}
# A row without one of these says nothing, and is set aside. The other tables are typed by hand, so a gap is refused.
NEEDED = {
    "products": ("product_id",),
    "stores": ("store_id",),
    "listings": ("store_id", "product_id"),
    "stock": ("store_id", "product_id", "stock_date"),
    "traffic": ("store_id", "visit_date", "visits"),
    "what_if": ("product_id",),
}
ONE_ROW_A_KEY = ("stores", "shelves", "substitutions", "what_if")


def check_table(database: Database, table: Table, query: str) -> tuple[str, list[Finding]]:
    """The query for the rows to use, and findings for those left out. For every table but sales."""
    columns = [identifier(name) for name in database.column_types(query) if name != "rule_number"]
    is_blank = " and ".join(f"{column} is null" for column in columns)
    needed = NEEDED.get(table.name, ())
    is_incomplete = " or ".join([f"({is_blank})", *(f"{column} is null" for column in needed)])
    checks = CHECKS.get(table.name, [])
    tests = [f"not ({is_incomplete}) and ({check.fails.replace('{}', check.column)})" for check in checks]
    counts = ", ".join(f"count(*) filter ({test})" for test in (is_blank, is_incomplete, *tests))
    [(blank, incomplete, *failures)] = database.fetch(f"select {counts} from ({query})")

    for check, test, count in zip(checks, tests, failures, strict=True):
        if count:
            example, value = _example(database, table, query, test, check.column)
            shown = "empty" if value is None else f'"{value:g}"' if isinstance(value, float) else f'"{value}"'
            raise Refusal(
                f"{table.name}, column {check.column} must be {check.must_be}, but is {shown} for {example} "
                f"({rows(count)}). Correct the cell, or remove the row."
            )
    findings = [Finding("blank rows", "info", blank, None, "Skipped.")] if blank else []
    if incomplete > blank:
        example, _ = _example(database, table, query, f"({is_incomplete}) and not ({is_blank})")
        issue = f"rows with no {' or '.join(needed)}"
        findings.append(Finding(issue, "warning", incomplete - blank, example, "Set aside."))
    if incomplete:
        query = f"select * from ({query}) where not ({is_incomplete})"
    if table.name in ONE_ROW_A_KEY:
        findings += _check_repeats(database, table, query)
        query = f"select distinct * from ({query})"
    if table.name == "substitutions":
        _check_rate_sums(database, query)
    return query, findings


def _describe(table: Table) -> str:
    """SQL for a row's key in words."""
    parts = ", ".join(f"'{column} ' || {column}" for column in table.key)
    return f"coalesce(nullif(concat_ws(', ', {parts}), ''), 'a row with no {table.key[-1]}')"


def _example(database: Database, table: Table, query: str, test: str, column: str = "null") -> tuple[str, object]:
    [(example, value)] = database.fetch(
        f"select {_describe(table)}, {column} from ({query}) where {test} order by all limit 1"
    )
    return example, value


def _check_repeats(database: Database, table: Table, query: str) -> list[Finding]:
    [(clash, repeats, example)] = database.fetch(f"""
        with versions as (select *, count(*) as _copies from ({query}) group by all),
        keys as (
            select {_describe(table)} as example, count(*) as versions, sum(_copies) as copies
            from versions
            group by {", ".join(table.key)}
        )
        select min(example) filter (versions > 1), sum(copies - 1), min(example) filter (copies > 1) from keys
    """)
    if clash:
        raise Refusal(f"{table.name} has rows that disagree for {clash}. Keep one of them.")
    return [Finding("repeated rows", "info", repeats, example, "Counted once.")] if repeats else []


def _check_rate_sums(database: Database, query: str) -> None:
    for column in ("rate", "stockout_rate"):
        # Shares rounded to two places may add up to a little over 1.
        for product, total in database.fetch(
            f"select from_product_id, sum({column}) as total from ({query}) group by 1 having total > 1.02 order by 1"
        ):
            raise Refusal(
                f"substitutions, column {column} adds up to {total:g} for from_product_id {product}. "
                "The rates are shares of the shoppers who substitute: scale them to add up to at most 1."
            )
