"""A category manager's rules, and the constraints that every method reads them as."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from assortment.arrays import Floats, Ints, Mask, number, one_of, whole_number
from assortment.limits import MAX_RULES, MAX_RULES_TIMES_PRODUCTS
from assortment.rule_kinds import KINDS, Draft
from assortment.solvers.core.limits import Limits, Row, stacked


@dataclass(frozen=True, eq=False)
class Rule:
    """One rule. `products` (positions, or one boolean a product) narrows it; `label` names it in messages."""

    kind: str
    value: float | None = None
    products: ArrayLike | None = None
    label: str = ""

    def __post_init__(self) -> None:
        kind = KINDS[one_of("a rule's kind", self.kind, tuple(KINDS))]
        if kind.value == "count":
            whole_number(f"the value of the rule {self.kind}", self.value)
        elif kind.value == "share":
            number(f"the value of the rule {self.kind}", self.value, 0.0, 1.0)
        if self.products is None and kind.needs_products:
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

    def positions(self, n: int) -> Ints:
        """Its products among a shelf's n, each once."""
        if self.products is None:
            return np.arange(n)
        products = np.atleast_1d(self.products)
        if products.dtype == bool and products.shape == (n,):
            return products.nonzero()[0]
        if products.size and (products.dtype.kind not in "iu" or products.min() < 0 or products.max() >= n):
            raise ValueError(f"rules: the products of {self.kind} must be positions below {n}, or {n} booleans")
        positions = np.unique(products).astype(np.int64)
        if products.size == n > len(positions) and positions[-1] <= 1:
            raise ValueError(
                f"rules: the products of {self.kind} are a 0 or a 1 for each of the {n} products, which looks like a "
                "mask, but whole numbers are read as positions. Give booleans, or list each position once"
            )
        return positions

    def members(self, n: int) -> Mask:
        members = np.zeros(n, bool)
        members[self.positions(n)] = True
        return members


class Constraints(NamedTuple):
    """required ≤ carried ≤ allowed, and the rows of `limits`."""

    required: Mask
    allowed: Mask
    max_products: int  # a row of `limits` too, if it is below the number of products
    limits: Limits
    has_rule_rows: bool  # beyond those of the capacity and max_products
    has_shares: bool
    paddable: Mask  # the products of which stock that never sells could help to meet a space share

    def allow(self, carried: Mask) -> bool:
        return not np.count_nonzero((self.required > carried) | (carried > self.allowed))


def as_constraints(
    rules: Sequence[Rule], demand: Floats, current: Mask | None, capacity: float, max_products: int | None
) -> Constraints:
    n = len(demand)
    _refuse_too_many(rules, n)
    draft = Draft(demand, current, n if max_products is None else min(n, max_products), *np.zeros((2, n), bool))
    draft.allowed[:] = True
    for rule in rules:
        KINDS[rule.kind].add_to(draft, rule.positions(n), float(rule.value or 0.0))
    if draft.needs_a_product and not draft.required.any():
        draft.rows.append(Row(np.arange(n), -1.0, per_product=-1.0))
    count = [Row(np.arange(n), draft.max_products, per_product=1.0)] if draft.max_products < n else []
    shares = [row for row in draft.rows if row.on_total]
    paddable = np.zeros(n, bool)
    for share in shares:
        per_space = np.full(n, share.on_total)
        per_space[share.products] += share.per_space
        paddable |= per_space < 0
    limits = stacked(n, capacity, count + draft.rows)
    return Constraints(
        draft.required, draft.allowed, draft.max_products, limits, bool(draft.rows), bool(shares), paddable
    )


def _refuse_too_many(rules: Sequence[Rule], n: int) -> None:
    most = min(MAX_RULES, MAX_RULES_TIMES_PRODUCTS // n)
    if (count := sum(KINDS[rule.kind].value is not None for rule in rules)) > most:
        raise ValueError(
            f"rules: a shelf of {n:,} products takes at most {most:,} rules on counts and shares, not {count:,}. "
            "Merge or remove some, or split the category. Rules that require or exclude products do not count"
        )
