"""A category manager's rules, and the linear constraints that every method reads them as."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from assortment.arrays import TOLERANCE, Floats, Ints, Mask, number, one_of, whole_number

PRODUCT_RULES = ("must_carry", "exclude")
COUNT_RULES = ("min_products", "max_products", "max_changes")
SHARE_RULES = ("min_space_share", "max_space_share", "min_demand_coverage")


@dataclass(frozen=True, eq=False)
class Rule:
    """One rule. `products` (positions, or one boolean a product) narrows it; `label` names it in messages."""

    kind: str
    value: float | None = None
    products: ArrayLike | None = None
    label: str = ""

    def __post_init__(self) -> None:
        one_of("a rule's kind", self.kind, PRODUCT_RULES + COUNT_RULES + SHARE_RULES)
        if self.kind in COUNT_RULES:
            whole_number(f"the value of the rule {self.kind}", self.value)
        elif self.kind in SHARE_RULES:
            number(f"the value of the rule {self.kind}", self.value, 0.0, 1.0)
        if self.products is None and self.kind in (*PRODUCT_RULES, "min_space_share", "max_space_share"):
            raise ValueError(f"the rule {self.kind} needs products")

    def __str__(self) -> str:
        if self.label:
            return self.label
        value = "" if self.value is None else f" {self.value:g}"
        if self.products is None:
            return f"{self.kind}{value}"
        products = np.atleast_1d(self.products)
        positions = np.flatnonzero(products) if products.dtype == bool else products
        return f"{self.kind}{value} (products {', '.join(map(str, positions[:8]))}{', ...' * (len(positions) > 8)})"

    def members(self, n: int) -> Mask:
        if self.products is None:
            return np.ones(n, bool)
        products = np.atleast_1d(self.products)
        if products.dtype == bool and products.shape == (n,):
            return products
        if products.size and (products.dtype.kind not in "iu" or products.min() < 0 or products.max() >= n):
            raise ValueError(f"rules: the products of {self.kind} must be positions below {n}, or {n} booleans")
        return np.isin(np.arange(n), products)


class Constraints(NamedTuple):
    """The rules, for carried = units > 0.

    required ≤ carried ≤ allowed,   Σ carried ≤ max_products,   per_product @ carried + per_unit @ units ≤ limit
    """

    required: Mask
    allowed: Mask
    max_products: int
    per_product: Floats
    per_unit: Floats
    limit: Floats

    def hold_for(self, units: Ints) -> bool:
        carried = units > 0
        if (self.required & ~carried).any() or (carried & ~self.allowed).any() or carried.sum() > self.max_products:
            return False
        if not len(self.limit):
            return True
        slack = TOLERANCE * (1.0 + np.abs(self.per_unit) @ units)
        return bool((self.per_product @ carried + self.per_unit @ units <= self.limit + slack).all())


def as_constraints(
    rules: Sequence[Rule], space: Floats, demand: Floats, current: Mask | None, max_products: int | None
) -> Constraints:
    n = len(space)
    required, allowed, nothing = np.zeros(n, bool), np.ones(n, bool), np.zeros(n)
    most = n if max_products is None else min(n, max_products)
    rows: list[tuple[Floats, Floats, float]] = []
    for rule in rules:
        members, value = rule.members(n), float(rule.value or 0.0)
        inside = members.astype(np.float64)
        match rule.kind:
            case "must_carry":
                required |= members
            case "exclude":
                allowed &= ~members
            case "max_products" if members.all():
                most = min(most, int(value))
            case "max_products":
                rows.append((inside, nothing, value))
            case "min_products":
                rows.append((-inside, nothing, -value))
            case "max_space_share":
                rows.append((nothing, (inside - value) * space, 0.0))
            case "min_space_share":
                rows.append((nothing, (value - inside) * space, 0.0))
            case "max_changes":
                if current is None:
                    raise ValueError("the rule max_changes needs current, the range carried now")
                rows.append((np.where(current, -inside, inside), nothing, value - float(inside @ current)))
            case "min_demand_coverage" if inside @ demand > 0:
                rows.append((-inside * demand / (inside @ demand), nothing, -value))
    per_product, per_unit = (np.array([row[k] for row in rows]).reshape(len(rows), n) for k in (0, 1))
    return Constraints(required, allowed, most, per_product, per_unit, np.array([row[2] for row in rows], float))
