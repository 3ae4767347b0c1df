"""What a column of money is, going by its values: a line's total, a unit's price or a receipt's total."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping
from itertools import groupby, pairwise

from assortment.reading.samples import NEARLY_ALL, Column

UNIT_PRICE_NAME = re.compile(
    r"(unit|item|lineitem|product|each|selling|retail|sale)+(price|rate)|price(each|perunit|peritem)|einzelpreis|stückpreis"
    r"|prixunitaire|preciounitario|prezzounitario|preçounitário|cenajedn\w*|stukprijs"
)
NOT_REVENUE_NAME = re.compile(r"(line|lineitem|order|total|sales)?(discounts?|tax|taxes|vat|shipping)(amount|value)?")
# Fewer comparisons than this say nothing.
LEAST_EVIDENCE = 5
# With receipts' totals, at least this share of lines cost more than the same purchase does on its own.
DEARER_SHARE = 0.25

Columns = Mapping[str, Column]


def grows_with_quantity(amount: Column, known: Columns) -> bool | None:
    """Whether more of a product costs more. None if the sample cannot tell."""
    if "quantity" not in known or "product_id" not in known:
        return None
    purchases = defaultdict(list)
    for product, quantity, money in zip(
        known["product_id"].cells, known["quantity"].numbers, amount.numbers, strict=True
    ):
        if quantity and money and quantity * money > 0:
            purchases[product].append((math.log(abs(quantity)), math.log(abs(money))))
    slopes = [
        (money - last_money) / (quantity - last_quantity)
        for lines in purchases.values()
        for (last_quantity, last_money), (quantity, money) in pairwise(lines)
        if abs(quantity - last_quantity) > 0.2
    ]
    if len(slopes) < LEAST_EVIDENCE:
        return None
    flat = sum(abs(slope) < 0.3 for slope in slopes) / len(slopes)
    growing = sum(slope > 0.5 for slope in slopes) / len(slopes)
    if flat >= NEARLY_ALL:
        return False
    return True if growing > 0.5 else None


def is_unit_price(amount: Column, known: Columns) -> bool:
    grows = grows_with_quantity(amount, known)
    return grows is False or (grows is None and bool(UNIT_PRICE_NAME.fullmatch(amount.folded)))


def is_receipt_total(amount: Column, known: Columns) -> bool:
    """Equal on all lines of a receipt, and not because the shop has one price for everything."""
    if "product_id" not in known:
        return False
    has_baskets = "basket_id" in known
    # With no receipt numbers, a run of lines with one amount may be a receipt.
    runs = [str(number) for number, (_, run) in enumerate(groupby(amount.cells)) for _ in run]
    labels = [known[name].cells for name in ("store_id", "sale_date") if name in known]
    keys = zip(known["basket_id"].cells if has_baskets else runs, *labels, strict=True)
    quantities = known["quantity"].numbers if "quantity" in known else [None] * len(amount.cells)
    purchases = list(zip(known["product_id"].cells, quantities, strict=True))
    receipts = defaultdict(list)
    least: dict[tuple[str, float | None], float] = {}
    for key, purchase, money in zip(keys, purchases, amount.numbers, strict=True):
        if key[0] and money and money > 0:
            receipts[key].append((purchase, money))
            least[purchase] = min(least.get(purchase, money), money)
    mixed = [lines for lines in receipts.values() if len({purchase for purchase, _ in lines}) > 1]
    if len(mixed) < LEAST_EVIDENCE:
        return False
    level = sum(len({money for _, money in lines}) == 1 for lines in mixed) / len(mixed)
    dearer = [money > 1.2 * least[purchase] for lines in mixed for purchase, money in lines]
    if not has_baskets:
        return sum(dearer) >= DEARER_SHARE * len(purchases) and sum(dearer) >= len(dearer) / 2
    never_alone = len(mixed) == len(receipts) and len({quantity for _, quantity in least}) > 1
    return level >= NEARLY_ALL and (sum(dearer) >= DEARER_SHARE * len(dearer) or never_alone)


def is_product_of(total: Column, quantity: Column, price: Column) -> bool:
    lines = [line for line in zip(total.numbers, quantity.numbers, price.numbers, strict=True) if all(line)]
    fits = [
        math.isclose(whole or 0, (units or 0) * (each or 0), rel_tol=0.01) for whole, units, each in lines if units != 1
    ]
    return len(fits) >= LEAST_EVIDENCE and sum(fits) >= NEARLY_ALL * len(fits) and len(price.distinct) > 1


def may_be_rate(discount: Column) -> bool:
    """As 0.15 for 15%."""
    given = [abs(number) for number in discount.numbers if number]
    return len(given) >= LEAST_EVIDENCE and max(given) < 1
