"""Substitution matrices, held in a form whose size grows with n and not n²."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from assortment.arrays import Floats, Ints, one_of
from assortment.limits import MAX_DENSE_PRODUCTS

RULES = ("proportional", "random")


# scipy multiplies faster than numpy, but takes as long to set up as numpy does for this many pairs.
FEW_PAIRS = 5_000


class Substitution(NamedTuple):
    """Where shoppers who wanted j turn next: layers of within-group flows, plus explicit pairs.

        matrix[j, i] = Σ_k share[k, j] · weight[i] · (group[k, j] == group[k, i])  +  pair[j, i],   i ≠ j

    Proportional and random substitution are one layer with one group. Similarity adds a layer an
    attribute. A dense matrix has no layers. Group numbers are distinct across layers, and the pairs
    are stored by row (CSR). Being a tuple of arrays, this passes straight into compiled code.
    """

    weight: Floats
    group: Ints
    share: Floats
    group_count: int
    row_start: Ints
    target: Ints
    rate: Floats

    @property
    def is_rank_one(self) -> bool:
        return len(self.group) == 1 and self.group_count == 1 and len(self.rate) == 0

    def pairs(self) -> Any:
        n = len(self.weight)
        return sparse.csr_array((self.rate, self.target, self.row_start), shape=(n, n))

    def inflow(self, leaving: Floats) -> Floats:
        """What arrives at each product when leaving[j] shoppers turn away from j: leaving @ matrix."""
        arriving: Floats = self.weight * self._from_others(self.share * leaving).sum(axis=0)
        if 0 < len(self.rate) <= FEW_PAIRS:
            return arriving + np.bincount(self.target, self.rate * leaving[self._sources()], len(leaving))
        return arriving + leaving @ self.pairs() if len(self.rate) else arriving

    def onward(self, value: Floats) -> Floats:
        """The mean of `value` over the second choices of each product: matrix @ value."""
        weighted = (self.weight * value)[None].repeat(len(self.group), axis=0)
        mean: Floats = (self.share * self._from_others(weighted)).sum(axis=0)
        if 0 < len(self.rate) <= FEW_PAIRS:
            return mean + np.bincount(self._sources(), self.rate * value[self.target], len(value))
        return mean + self.pairs() @ value if len(self.rate) else mean

    def rows(self, sources: Ints, targets: Ints | None = None) -> Floats:
        """The chosen rows written out, for all columns or the chosen ones."""
        if targets is None:
            targets = np.arange(len(self.weight))
        rows = np.zeros((len(sources), len(targets)))
        if len(self.rate):
            rows += self.pairs()[sources][:, targets].toarray()
        for group, share in zip(self.group, self.share, strict=True):
            rows += np.outer(share[sources], self.weight[targets]) * (group[sources, None] == group[targets])
        rows[sources[:, None] == targets] = 0.0
        return rows

    def dense(self) -> Floats:
        return self.rows(np.arange(len(self.weight)))

    def among(self, products: Ints) -> "Substitution":
        """The rows and columns of these products."""
        layers = self.weight[products], self.group.take(products, 1), self.share.take(products, 1)
        pairs = self.pairs()[products][:, products] if len(self.rate) else None
        return Substitution(*layers, self.group_count, *_as_arrays(pairs, len(products)))

    def _sources(self) -> Ints:
        """The row of each pair."""
        return np.arange(len(self.weight)).repeat(self.row_start[1:] - self.row_start[:-1])

    def _from_others(self, values: Floats) -> Floats:
        """For each layer and product, the sum of `values` over the other products of its group."""
        totals = np.bincount(self.group.ravel(), values.ravel(), self.group_count)
        return totals[self.group] - values


def layered(
    weight: Floats,
    attributes: Sequence[tuple[Ints, float]] = (),
    pairs: Any = None,
    rest: Floats | float = 1.0,
) -> Substitution:
    """Explicit `pairs`, with the share `rest` of each row spread over the other products by `weight`.

    Each attribute is (codes, affinity): a product with the same code draws `affinity` times its
    weight on top. A negative code is unknown and matches nothing.
    """
    n = len(weight)
    groups, affinities, count = [np.zeros(n, np.int64)], [1.0], 1
    for codes, affinity in attributes:
        distinct, group = np.unique(np.where(codes < 0, -1 - np.arange(n), codes), return_inverse=True)
        if affinity > 0 and 1 < len(distinct) < n:
            groups.append(group + count)
            affinities.append(affinity)
            count += len(distinct)
        elif len(distinct) == 1:
            affinities[0] += affinity
    total = np.zeros(n)
    for group, affinity in zip(groups, affinities, strict=True):
        total += affinity * (np.bincount(group, weight, count)[group] - weight)
    # A row whose other products have (next to) no weight has nowhere to send its shoppers.
    scale = np.divide(rest, total, out=np.zeros(n), where=total > 1e-12 * weight.sum())
    return Substitution(weight, np.array(groups), np.outer(affinities, scale), count, *_by_row(pairs, n))


def nested(
    weight: Floats,
    layers: Sequence[tuple[Ints, float]],
    own_weight: float,
    pairs: Any = None,
    rest: Floats | float = 1.0,
) -> Substitution:
    """Explicit `pairs`, with the share `rest` of each row split between layers, each (codes from 0 up, strength).

    In a layer, shoppers choose by `weight` among the products with the same code. Their missing product keeps
    `own_weight` of its weight, and those who draw it leave: so the only one of its kind loses them all.
    """
    n = len(weight)
    groups, shares, count = [], [], 0
    for codes, strength in layers:
        if strength > 0 and np.bincount(codes).max() > 1:
            total = np.bincount(codes, weight)[codes] - (1 - own_weight) * weight
            shares.append(np.divide(strength * rest, total, out=np.zeros(n), where=total > 1e-12 * weight.sum()))
            groups.append(codes + count)
            count += int(codes.max()) + 1
    group_rows, share_rows = np.array(groups, np.int64).reshape(-1, n), np.array(shares, float).reshape(-1, n)
    return Substitution(weight, group_rows, share_rows, count, *_by_row(pairs, n))


def as_substitution(name: str, value: Any, demand: Floats) -> Substitution:
    """Check a caller's rule name, array or sparse matrix."""
    n = len(demand)
    if isinstance(value, Substitution):
        return value
    if isinstance(value, str):
        return layered(demand if one_of(name, value, RULES) == "proportional" else np.ones(n))
    if not sparse.issparse(value):
        if n > MAX_DENSE_PRODUCTS:
            raise ValueError(
                f"{name} as a dense matrix is limited to {MAX_DENSE_PRODUCTS:,} products, not {n:,}: "
                "pass a rule's name or a scipy sparse matrix"
            )
        try:
            value = np.asarray(value, dtype=np.float64)
        except (TypeError, ValueError):
            raise ValueError(f"{name} must be one of {', '.join(RULES)}, or a matrix of numbers") from None
    if value.shape != (n, n):
        raise ValueError(f"{name} must be a rule's name or a {n} x {n} matrix, not shape {value.shape}")
    matrix = sparse.csr_array(value, dtype=np.float64)
    if not np.isfinite(matrix.data).all() or (matrix.data < 0).any():
        raise ValueError(f"{name} must hold finite rates that are not negative")
    totals = matrix.sum(axis=1)
    if (totals > 1 + 1e-6).any():
        raise ValueError(f"{name} rows must sum to at most 1, but row {totals.argmax()} sums to {totals.max():g}")
    return Substitution(np.zeros(n), np.zeros((0, n), np.int64), np.zeros((0, n)), 0, *_by_row(matrix, n))


def _by_row(pairs: Any, n: int) -> tuple[Ints, Ints, Floats]:
    if pairs is not None:
        pairs = sparse.csr_array(pairs, dtype=np.float64, copy=True)
        pairs.sum_duplicates()
        # A shopper whose second choice is the product that she just missed is lost.
        pairs.data[pairs.indices == np.repeat(np.arange(n), np.diff(pairs.indptr))] = 0.0
        pairs.eliminate_zeros()
    return _as_arrays(pairs, n)


def _as_arrays(pairs: Any, n: int) -> tuple[Ints, Ints, Floats]:
    if pairs is None:
        return np.zeros(n + 1, np.int64), np.zeros(0, np.int64), np.zeros(0)
    return pairs.indptr.astype(np.int64), pairs.indices.astype(np.int64), pairs.data
