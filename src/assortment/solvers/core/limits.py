"""The capacity and the rules as sparse rows, in the one form that every solver reads.

For each row, with `space` the room that each product's stock takes:

    Σ terms (per_product · carried + per_space · space)  +  on_total · Σ space  ≤  limit

A space share has terms for its members alone, since `on_total` stands for the rest of the shelf. Row 0 is the capacity.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from assortment.arrays import Floats, Ints, Mask, Records

# Sums of unit sizes carry rounding error, so a plan may exceed a limit by this share. Half of it is in `limit`, for the
# solvers. The final check, which adds up in another order, allows the other half.
TOLERANCE = 1e-9

TERM = np.dtype([("product", np.int64), ("row", np.int64), ("per_product", float), ("per_space", float)])


class Row(NamedTuple):
    products: Ints
    limit: float
    per_product: Floats | float = 0.0
    per_space: float = 0.0
    on_total: float = 0.0


class Limits(NamedTuple):
    """Being a tuple of arrays, this passes straight into compiled code."""

    terms: Records  # product i's are terms[start[i]:start[i + 1]]
    start: Ints
    on_total: Floats
    limit: Floats

    @property
    def room(self) -> float:
        """The capacity, with its tolerance."""
        return float(self.limit[0])

    @property
    def on_space(self) -> Mask:
        """The rows that depend on the units: the capacity and the space shares."""
        depends: Mask = self.on_total != 0
        return depends

    def use(self, carried: Mask | Floats, space: Floats) -> Floats:
        """Each row's left side."""
        if not len(self.terms):
            return self.on_total * float(space.sum())
        products = self.terms["product"]
        taken = self.terms["per_product"] * carried[products] + self.terms["per_space"] * space[products]
        use: Floats = np.bincount(self.terms["row"], taken, len(self.limit)) + self.on_total * space.sum()
        return use

    def broken(self, carried: Mask, space: Floats) -> Mask:
        size = np.where(self.on_space, space.sum(), 1.0)
        broken: Mask = self.use(carried, space) > self.limit + TOLERANCE / 2 * size
        return broken

    def charges(self, prices: Floats) -> tuple[Floats, Floats]:
        """What each product pays at these prices of the rows: for being carried, and for a unit of space."""
        products, paid, n = self.terms["product"], prices[self.terms["row"]], len(self.start) - 1
        per_product = np.bincount(products, paid * self.terms["per_product"], n).astype(float)
        return per_product, np.bincount(products, paid * self.terms["per_space"], n) + prices @ self.on_total

    def dense(self) -> tuple[Floats, Floats]:
        """per_product and per_space as matrices, with `on_total` spread over the products."""
        per_product, per_space = np.zeros((2, len(self.limit), len(self.start) - 1))
        at = self.terms["row"], self.terms["product"]
        per_product[at], per_space[at] = self.terms["per_product"], self.terms["per_space"]
        return per_product, per_space + self.on_total[:, None]

    def with_capacity(self, capacity: float) -> "Limits":
        limit = self.limit.copy()
        limit[0] = capacity * (1 + TOLERANCE / 2)
        return Limits(self.terms, self.start, self.on_total, limit)

    def among(self, products: Mask) -> "Limits":
        """The same rows, for a shelf on which the other products are never carried."""
        terms = self.terms.compress(products[self.terms["product"]])
        terms["product"] = (products.cumsum() - 1)[terms["product"]]
        return _by_product(terms, int(products.sum()), self.on_total, self.limit)

    def only(self, rows: Mask) -> "Limits":
        terms = self.terms[rows[self.terms["row"]]]
        terms["row"] = (rows.cumsum() - 1)[terms["row"]]
        return _by_product(terms, len(self.start) - 1, self.on_total[rows], self.limit[rows])


def stacked(n: int, capacity: float, rows: Sequence[Row]) -> Limits:
    """The capacity, and then the rows."""
    terms, end = np.empty(sum(len(row.products) for row in rows), TERM), 0
    for number, row in enumerate(rows, start=1):
        own, end = terms[end : end + len(row.products)], end + len(row.products)
        own["product"], own["row"] = row.products, number
        own["per_product"], own["per_space"] = row.per_product, row.per_space
    on_total = np.array([1.0, *(row.on_total for row in rows)])
    limit = np.array([capacity * (1 + TOLERANCE / 2), *(row.limit + TOLERANCE / 2 for row in rows)])
    return _by_product(terms.take(terms["product"].argsort(kind="stable")), n, on_total, limit)


def _by_product(terms: Records, n: int, on_total: Floats, limit: Floats) -> Limits:
    return Limits(terms, terms["product"].searchsorted(np.arange(n + 1)), on_total, limit)
