"""Whether a mapping has the columns that its table needs, and whether they mean what it takes them for."""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise

from assortment.reading import meaning
from assortment.reading.findings import Finding, Refusal, listing
from assortment.reading.headers import is_data, shown_header
from assortment.reading.layouts import NO_LAYOUT
from assortment.reading.matching import Match
from assortment.reading.privacy import quoted_cells
from assortment.reading.samples import NEARLY_ALL
from assortment.reading.suggestions import Suggestion
from assortment.reading.wide import has_numbered_spans

PLACEHOLDER = "<your column>"
MONEY = ("revenue", "unit_price")


def check_mapping(match: Match) -> list[Finding]:
    suggestions = match.suggestions()
    if missing := missing_columns(match, suggestions):
        raise Refusal(_missing_message(match, missing, suggestions))
    findings = [*_shape_findings(match), *_unused_columns(match, suggestions)]
    return [*findings, *_check_money(match)] if match.request.table.name == "sales" else findings


def missing_columns(match: Match, suggestions: Mapping[str, Suggestion]) -> list[str]:
    """The columns that the user must name, or switch off."""
    request, given = match.request, match.given
    table = request.table
    needed = [name for name in table.columns if name in table.required or request.columns.get(name)]
    may_lack = {"is_void", *(("unit_price", "discount") if "revenue" in given else ())}
    if request.is_off("category") or match.takes_layout_columns:
        may_lack |= set() if request.columns.get("category") else {"category"}
    if "unit_price" not in given:
        may_lack.add("discount")
    if given.isdisjoint(table.needs_one_of):
        needed += table.needs_one_of[:1]
    if table.name == "sales":
        if not request.is_off("quantity") and "quantity" not in given and not _is_a_row_a_unit(match, suggestions):
            needed.append("quantity")
        # Units are planned on only where the file seems to hold no money.
        if not given & set(MONEY) and not request.is_off("revenue"):
            sure = [name for name in MONEY if name in suggestions and suggestions[name].is_sure]
            needed += (sure or [name for name in MONEY if name in suggestions])[:1]
    return [name for name in dict.fromkeys(needed) if name not in given and name not in may_lack]


def mapping_text(table: str, columns: Mapping[str, str | None]) -> str:
    pairs = ", ".join(f"{column}: {json.dumps(theirs, ensure_ascii=False)}" for column, theirs in columns.items())
    return f"assortment_columns: {{{table}: {{{pairs}}}}}"


def _is_a_row_a_unit(match: Match, suggestions: Mapping[str, Suggestion]) -> bool:
    """No column could be a quantity, and a product's rows nearly all carry the same amount."""
    columns = match.columns
    unused = [column for column in match.sample.columns if column.name in match.unused]
    if not columns.keys() >= {"product_id", "sale_date"} or "quantity" in suggestions:
        return False
    if any(column.is_full and column.holds_numbers for column in unused):
        return False
    # Totals have one row for each store, date and product.
    rows = list(
        zip(*(columns[name].cells for name in ("store_id", "sale_date", "product_id") if name in columns), strict=True)
    )
    if len(set(rows)) == len(rows) and "basket_id" not in columns:
        return False
    if "revenue" not in columns:
        return True
    amounts = defaultdict(list)
    for product, amount in zip(columns["product_id"].cells, columns["revenue"].cells, strict=True):
        amounts[product].append(amount)
    changes = sum(one != other for cells in amounts.values() for one, other in pairwise(cells))
    return len(rows) >= 2 * len(amounts) and changes <= (1 - NEARLY_ALL) * (len(rows) - len(amounts))


def _missing_message(match: Match, missing: list[str], suggestions: Mapping[str, Suggestion]) -> str:
    request, sample = match.request, match.sample
    table = request.table
    if is_data(sample.header) and not match.grid:
        return f"{sample.origin} has no header row. Add one that names its columns, such as {', '.join(table.core)}."
    if "sale_date" in missing and "sale_date" not in suggestions and has_numbered_spans(sample):
        return f"{sample.origin} has numbered weeks or days across its columns. Head each with its date, as 2025-01-06."
    sure = {name: each.candidates[0].name for name, each in suggestions.items() if each.is_sure}
    columns: dict[str, str | None] = {**request.columns, **dict.fromkeys(missing, PLACEHOLDER), **sure}
    named = [f'"{theirs}" (for {ours})' if (theirs := request.columns.get(ours)) else ours for ours in missing]
    advice = [
        f"{name} may be {listing(column.name for column in each.candidates)}."
        for name, each in suggestions.items()
        if not each.is_sure
    ]
    if match.given.isdisjoint(table.needs_one_of):
        advice += [f"{other} serves in place of {table.needs_one_of[0]}." for other in table.needs_one_of[1:]]
    switches = {"quantity": "each row is one unit", "category": "there are no categories"}
    advice += [f"If {case}, write {name}: null." for name, case in switches.items() if columns.get(name) == PLACEHOLDER]
    if set(MONEY) & set(missing):
        advice.append("revenue is a line's total, and unit_price a unit's. To use neither, write revenue: null.")
    return (
        f"{sample.origin} has no column {', '.join(named)}. The columns found: {shown_header(sample.header)}. "
        f"{' '.join([*advice, 'Say'])} which is which with a var like this, checking each name:\n"
        + mapping_text(table.name, columns)
    )


def _shape_findings(match: Match) -> Iterator[Finding]:
    header, name = match.sample.header, match.layout.name
    used = ", ".join(f"{ours}: {theirs}" for ours, theirs in match.described.items())
    if match.takes_layout_columns:
        yield Finding("known layout", "info", 1, name, f"Read as {used}. assortment_layout: none switches it off.")
    elif match.layout is not NO_LAYOUT:
        treatment = f"Read by your match. assortment_layout: {name} would add the layout's other columns."
        yield Finding("known layout", "info", 1, name, treatment)
    if grid := match.grid:
        issue = f"{'dates' if grid.across == 'sale_date' else 'products'} across the columns"
        example = listing((header[place] for place in grid.places), 5)
        yield Finding(
            issue, "warning", len(grid.places), example, f"Read as {used}. The cells are taken as units sold."
        )
    elif match.request.table.name == "sales" and "quantity" not in match.given:
        is_asked = match.request.is_off("quantity")
        yield Finding("no quantity", "info" if is_asked else "warning", 1, None, "Each row is taken as one unit.")
    if match.kept_out:
        example = listing((header[place] for place in match.kept_out), 10)
        yield Finding("columns that may describe people", "info", len(match.kept_out), example, "Not read.")


def _unused_columns(match: Match, suggestions: Mapping[str, Suggestion]) -> Iterator[Finding]:
    table = match.request.table
    unused = [name for name in match.unused if name not in {match.sample.header[p].strip() for p in match.kept_out}]
    if not unused or table.name == "stores":
        return
    treatment = "Read as attributes, and used if they are informative." if table.own_columns else "Ignored."
    alike = {name: each.candidates[0].name for name, each in suggestions.items() if each.is_sure}
    if match.takes_layout_columns:
        alike = {}
    if alike:
        treatment += f" If they are the package's, add to the var {mapping_text(table.name, alike)}"
    yield Finding(
        "columns that are not used", "warning" if alike else "info", len(unused), listing(unused, 10), treatment
    )


def _check_money(match: Match) -> Iterator[Finding]:
    request, columns = match.request, match.columns
    for column in match.sample.columns:
        is_settled = any(column.place in each.places for each in match.exclusions)
        if column.folded == "currency" and len(column.distinct) > 1 and not is_settled:
            treatment = f"Added up as they stand. Keep one with assortment_ignore: {{sales: {{{column.name}: [...]}}}}"
            yield Finding(
                "several currencies", "warning", len(column.distinct), quoted_cells(column.distinct), treatment
            )
    if "discount" in columns and not match.takes_layout_columns and meaning.may_be_rate(columns["discount"]):
        treatment = "Taken as amounts off the line. If they are rates, write them as 15%."
        yield Finding("discounts that may be rates", "warning", 1, columns["discount"].name, treatment)
    for name in MONEY:
        is_declared = match.takes_layout_columns and name not in request.columns
        if name in columns and not is_declared and (doubt := _doubt(match, name)):
            issue, remedy = doubt
            if name in request.columns:
                raise Refusal(
                    f'{match.sample.origin}: "{columns[name].name}" is mapped to {name}, but is {issue}. {remedy}'
                )
            yield Finding(
                f"{name} that seems to be {issue}", "warning", 1, columns[name].name, f"Used as given. {remedy}"
            )


def _doubt(match: Match, name: str) -> tuple[str, str] | None:
    """What a column of money is, if not what it is mapped to, and the remedy."""
    request, columns = match.request, match.columns
    amount = columns[name]
    others = {ours: theirs for ours, theirs in request.columns.items() if ours not in MONEY}
    without = mapping_text(
        "sales", {**others, "revenue": None, **({"unit_price": None} if name == "unit_price" else {})}
    )
    if meaning.NOT_REVENUE_NAME.fullmatch(amount.folded):
        remedy = f"Map the line's total as revenue, or a unit's price as unit_price. With neither, write:\n{without}"
        if match.layout is not NO_LAYOUT:
            remedy = f"Remove the mapping: a {match.layout.name} export needs none."
        return "a discount, a tax or a charge", remedy
    if meaning.is_receipt_total(amount, columns):
        return "the receipt's total, repeated on each of its lines", (
            "Map the line's own total as revenue, or a unit's price as unit_price. With neither, the prices in "
            f"products are used, or else units are maximised:\n{without}"
        )
    has_several = "quantity" in columns and not set(columns["quantity"].numbers) <= {0, 1, None}
    if (
        name == "revenue"
        and has_several
        and not request.is_off("unit_price")
        and meaning.is_unit_price(amount, columns)
    ):
        return "a unit's price", (
            "If it is the line's total after all, add unit_price: null. Otherwise write:\n"
            + mapping_text("sales", {**others, "revenue": None, "unit_price": amount.name})
        )
    if name == "unit_price" and not request.is_off("revenue") and meaning.grows_with_quantity(amount, columns):
        return "the line's total", (
            "If it is a unit's price after all, add revenue: null. Otherwise write:\n"
            + mapping_text("sales", {**others, "revenue": amount.name})
        )
    return None
