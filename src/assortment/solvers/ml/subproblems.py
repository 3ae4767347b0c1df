"""Small sets of products, each solved as a miniature of the whole category."""

import math

import numpy as np

from assortment.arrays import Ints
from assortment.options import Options
from assortment.problem import Problem, product_columns
from assortment.solvers.core.clock import Clock
from assortment.solvers.deterministic import auto
from assortment.substitution import Substitution, layered

SAMPLE_SIZE = 1_000
SET_SIZE = 100


class OutOfTime(Exception):
    """The time limit came before the labels were whole."""


def split(products: Ints) -> list[Ints]:
    """Sets of near-equal size, none above SET_SIZE."""
    return np.array_split(products, math.ceil(len(products) / SET_SIZE))


class Miniatures:
    """Cuts sub-problems from a problem. They know its capacity and max_products, but no other rule."""

    def __init__(self, problem: Problem, clock: Clock) -> None:
        self.problem, self.clock = problem, clock
        allowed = problem.constraints.allowed
        self.need = problem.stock.space_of(problem.stock.covering(problem.first_choice))
        self.whole_need, self.whole_count = float(self.need @ allowed), int(allowed.sum())
        self.reach = problem.alpha.onward(allowed.astype(np.float64))

    def miniature(self, members: Ints) -> Problem:
        """The members, on the share of the shelf that their own demand's stock is of the category's."""
        whole = self.problem
        columns = product_columns(whole, members) | {"demand": whole.first_choice[members]}
        if not whole.change_cost.any():
            columns["current"] = None  # or ties would go to today's range, and the labels would learn them
        return Problem(
            **columns,
            capacity=whole.capacity * min(self.need[members].sum() / self.whole_need, 1.0),
            max_products=math.ceil(whole.constraints.max_products * len(members) / self.whole_count),
            delta=whole.delta,
            substitution=self._substitution(members),
        )

    def solve(self, members: Ints) -> tuple[Problem, Ints]:
        if self.clock.is_up:
            raise OutOfTime
        problem = self.miniature(members)
        units = auto.solve(problem, self.clock.limit(Options("deterministic"))).units
        return problem, np.zeros(len(members), np.int64) if units is None else units

    def _substitution(self, members: Ints) -> Substitution:
        """The members stand in for the rest, so each row keeps its total: shoppers stay as willing to switch."""
        alpha, size = self.problem.alpha, len(members)
        inner = alpha.among(members)
        inside, reach = inner.onward(np.ones(size)), self.reach[members]
        scale = np.divide(reach, inside, out=np.zeros(size), where=inside > 1e-12)
        inner = inner._replace(share=inner.share * scale, rate=inner.rate * np.repeat(scale, np.diff(inner.row_start)))
        stranded = reach * (scale == 0)
        if len(alpha.group) or not stranded.any():
            return inner
        # In a sparse matrix, a product's second choices may all lie outside the set: then any member stands in.
        return layered(np.ones(size), pairs=inner.pairs(), rest=stranded)
