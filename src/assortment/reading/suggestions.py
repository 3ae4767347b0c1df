"""Suggests which of the user's columns is which. A name must point to a column, and its values must fit."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import permutations
from typing import NamedTuple

from assortment.reading import meaning
from assortment.reading.meaning import Columns
from assortment.reading.privacy import is_personal
from assortment.reading.samples import NEARLY_ALL, Column, Sample
from assortment.reading.words import yes_or_no

# The search for quantity × price = total tries every three of this many columns.
MOST_NUMBER_COLUMNS = 10


class Suggestion(NamedTuple):
    """The columns that may be one of the package's, likeliest first. Only a sure one is ever offered as the mapping."""

    candidates: list[Column]
    is_sure: bool


class Clue(NamedTuple):
    """Patterns for a folded name: whole names, likeliest first; and parts of a name, which leave it in doubt."""

    fits: Callable[[Column, Columns], bool]
    names: Sequence[str]
    parts: str = "(?!)"


def _any(column: Column, _: Columns) -> bool:
    return bool(column.distinct)


def _dates(column: Column, _: Columns) -> bool:
    return column.is_full and column.holds_dates and not re.search(OTHER_DATES, column.folded)


def _labels(column: Column, _: Columns) -> bool:
    is_amount = column.holds_numbers and not column.holds_whole_numbers
    is_date = column.holds_dates and not column.holds_numbers
    return column.is_full and not (is_amount or is_date or is_personal(column.name, column.distinct))


def _amounts(column: Column, _: Columns) -> bool:
    return column.holds_numbers and any(column.numbers)


def _money(column: Column, known: Columns) -> bool:
    is_other = re.search(OTHER_MONEY, column.folded)
    return column.is_full and _amounts(column, known) and not is_other and not meaning.is_receipt_total(column, known)


def _revenue(column: Column, known: Columns) -> bool:
    if not _money(column, known) or meaning.is_unit_price(column, known):
        return False
    return not re.search(PRICE, column.folded) or "total" in column.folded or _is_line_total(column, known)


def _is_line_total(column: Column, known: Columns) -> bool:
    return bool(meaning.grows_with_quantity(column, known))


def _unit_price(column: Column, known: Columns) -> bool:
    if "revenue" in known or not _money(column, known):
        return False
    is_always_one = "quantity" not in known or set(known["quantity"].numbers) <= {1, None}
    return meaning.is_unit_price(column, known) or (is_always_one and bool(re.search(PRICE, column.folded)))


def _line_cost(column: Column, known: Columns) -> bool:
    is_named_so = column.folded != "cost" and meaning.grows_with_quantity(column, known) is None
    return _amounts(column, known) and (is_named_so or _is_line_total(column, known))


def _describes_product(column: Column, known: Columns) -> bool:
    """Text that is nearly always the same for one product."""
    if not column.distinct or column.holds_numbers or is_personal(column.name, column.distinct):
        return False
    if "product_id" not in known:
        return True
    first: dict[str, str] = {}
    pairs = [pair for pair in zip(known["product_id"].cells, column.cells, strict=True) if pair[1]]
    return sum(first.setdefault(product, cell) == cell for product, cell in pairs) >= NEARLY_ALL * len(pairs)


def _names_product(column: Column, known: Columns) -> bool:
    # In sales, a bare Name is as likely the customer's or the order's.
    return _describes_product(column, known) and (column.folded != "name" or "sale_date" not in known)


def _flags(column: Column, _: Columns) -> bool:
    return bool(column.distinct) and all(yes_or_no(cell) is not None for cell in column.distinct)


KEY = "(id|no|nr|num|number|nummer|code|ref|key)"
ITEM = "(lineitem|item|product|article|artikel|produkt|produit|producto|articolo|towar)"
PRICE = "price|preis|prix|precio|prezzo|preço|cena|prijs"
OTHER_DATES = "birth|due|ship|deliver|cancel|refund|fulfil|updated|expir|modified|signup|joined"
OTHER_MONEY = (
    "discount|tax|vat|mwst|(?<!item)cost|cogs|ship|tip|refund|margin|profit|balance|tender|change|fee|compare|list|points"
    "|(order|receipt|invoice|basket|ticket|transaction|grand)(total|amount|value)"
)
DATE = Clue(
    _dates,
    (
        "(sales?|order|invoice|transaction|receipt|business|stock|visit)?(date|day)|soldat|createdat",
        "datetime|datum|fecha|data|timestamp|week(start|ending|of)?(date)?|month|period",
    ),
    ".",
)
LINE_TOTALS = (
    "net(sales|revenue|amount|value|total)?|(line|item|lineitem)(total|amount|value)|revenue|turnover",
    "sales(value|amount)?|subtotal|umsatz|betrag|importe|importo|montant|wartość|omzet|extendedprice",
    "total(sales|amount|price|revenue|value)?|gross(sales|amount)|amount|value|spend|money|gesamt(preis)?",
)
CLUES = {
    **dict.fromkeys(("sale_date", "stock_date", "visit_date"), DATE),
    "product_id": Clue(
        _labels,
        (
            f"({ITEM}|variant)?sku{KEY}?",
            f"({ITEM}|stock){KEY}",
            f"(barcode|upc|ean|gtin|plu){KEY}?",
            f"{ITEM}(name|description)?",
            "description",
        ),
        f"sku|{ITEM}|name$",
    ),
    "store_id": Clue(
        _labels,
        (f"(store|branch|shop|outlet|filiale|tienda|magasin|sklep){KEY}", "(store|branch|shop|outlet|filiale)(name)?"),
        "store|branch|shop|outlet|location|site",
    ),
    "basket_id": Clue(
        _labels,
        (f"(basket|receipt|invoice|ticket|order|bill|bon|beleg|paragon){KEY}?", f"(transaction|txn){KEY}?"),
        f"(sale|check|cart){KEY}",
    ),
    "customer_id": Clue(_any, (f"(customer|household|loyalty|loyaltycard|member|client){KEY}",), "^customer$|email"),
    "quantity": Clue(
        lambda column, known: column.is_full and _amounts(column, known) and not re.search(PRICE, column.folded),
        (
            f"({ITEM}|transaction|sales?|order)?(qty|quantity|units)(sold|ordered)?",
            "menge|anzahl|quantité|cantidad|quantità|ilość|aantal|antal",
        ),
        "qty|quantity|units|count$|sold|pieces|volume",
    ),
    "revenue": Clue(_revenue, (*LINE_TOTALS, PRICE), "revenue|sales|amount|total|value|spend|paid"),
    "unit_price": Clue(_unit_price, (meaning.UNIT_PRICE_NAME.pattern, PRICE, *LINE_TOTALS), f"{PRICE}|itemcost"),
    "discount": Clue(
        lambda column, known: "unit_price" in known and _amounts(column, known),
        ("(line|lineitem|item)discount(amount)?",),
        "discount",
    ),
    "cost": Clue(_line_cost, ("cogs|costofgoods(sold)?|(line|total)?cost",)),
    "on_promotion": Clue(_flags, ("(is|on)?promo(tion|ted)?(flag)?",), "promo|offer"),
    "category": Clue(
        _describes_product,
        (
            f"{ITEM}?category(name)?|kategorie|catégorie|categoría|kategoria",
            f"department|dept|{ITEM}(group|type)|warengruppe",
        ),
        "category|group|family|class",
    ),
    "product_name": Clue(
        _names_product, (f"{ITEM}(name|title|description)?", "description|bezeichnung|name|title"), "name|title"
    ),
    "price": Clue(_amounts, ("(retail|selling|sale|unit|regular)?price|retail|rrp",), PRICE),
    "unit_cost": Clue(_amounts, ("cost(price|peritem|perunit)?|(purchase|wholesale|buy)price",), "cost"),
    "brand": Clue(_describes_product, ("brandname|marke|marque|marca",), "manufacturer"),
    "capacity": Clue(_amounts, ("(shelf)?space",), "capacity|space|feet|length"),
    "visits": Clue(_amounts, ("visitors|traffic|footfall|baskets",), "visit|customers|transactions"),
    "on_hand": Clue(_amounts, ("(qty|quantity|units|stock)onhand|(closing)?stock|inventory",), "qty|quantity|stock"),
}


def suggest_columns(
    sample: Sample, wanted: Sequence[str], found: Mapping[str, Column], taken: Sequence[int] = ()
) -> dict[str, Suggestion]:
    """For each of the `wanted` columns that a free column of the sample may be."""
    known = dict(found)
    suggestions: dict[str, Suggestion] = {}

    def free() -> list[Column]:
        used = {*taken, *(column.place for column in known.values())}
        return [column for column in sample.columns if column.place not in used and column.name]

    for name, clue in CLUES.items():
        if name in wanted and name not in known:
            if name == "revenue":
                by_values = {ours: theirs for ours, theirs in _by_arithmetic(free(), known) if ours in wanted}
                suggestions |= {ours: Suggestion([theirs], is_sure=True) for ours, theirs in by_values.items()}
                known |= by_values
            if name not in known and (suggestion := _suggest(clue, free(), known)):
                suggestions[name] = suggestion
                if suggestion.is_sure:
                    known[name] = suggestion.candidates[0]
    unclaimed = free()
    return {
        name: Suggestion(candidates, is_sure)
        for name, (all_candidates, is_sure) in suggestions.items()
        if (candidates := [column for column in all_candidates if is_sure or column in unclaimed])
    }


def _suggest(clue: Clue, columns: list[Column], known: Columns) -> Suggestion | None:
    for pattern in clue.names:
        if named := [column for column in columns if re.fullmatch(pattern, column.folded) and clue.fits(column, known)]:
            return Suggestion(named, is_sure=len(named) == 1)
    alike = [column for column in columns if re.search(clue.parts, column.folded) and clue.fits(column, known)]
    # Dates need no name to be known by, unless they are written as plain numbers.
    is_only_date = clue is DATE and len(alike) == 1 and not alike[0].holds_numbers
    return Suggestion(alike, is_only_date) if alike else None


def _by_arithmetic(free: list[Column], known: Columns) -> Iterator[tuple[str, Column]]:
    """Where no name gives the revenue, three columns with quantity × price = total do, in any language."""
    if _suggest(CLUES["revenue"], free, known):
        return
    numbers = [column for column in free if _money(column, known)][:MOST_NUMBER_COLUMNS]
    quantities = [known["quantity"]] if "quantity" in known else [one for one in numbers if one.holds_whole_numbers]
    triples = [
        (total, quantity)
        for quantity in quantities
        for total, price in permutations(numbers, 2)
        if quantity not in (total, price) and meaning.is_product_of(total, quantity, price)
    ]
    # A second such total is the cost, or whole prices leave it open which factor is the quantity.
    if len(triples) == 1:
        yield "revenue", triples[0][0]
        if "quantity" not in known:
            yield "quantity", triples[0][1]
