"""Each model's code, behind one typed interface. `assortment.models` says what each supports.

A model is imported on first use, so that a run pays for numba, HiGHS or PuLP only if it needs them.
"""

from collections.abc import Callable
from functools import cache
from typing import Protocol

from assortment.arrays import Ints, Mask
from assortment.options import Options
from assortment.plan import Outcome, Solution
from assortment.problem import Problem, violation


class Model(Protocol):
    """What a model's package offers."""

    def evaluate(self, problem: Problem, units: Ints, options: Options) -> Outcome:
        """The model's objective: the only place where a plan is valued."""

    def shortfall(self, problem: Problem, units: Ints, outcome: Outcome) -> str:
        """Which of the model's own limits the units break; empty if none."""

    def least_stock(self, problem: Problem, carried: Mask, options: Options) -> Ints:
        """About the least stock that the model allows each product, were it carried beside this range."""

    def restock(self, problem: Problem, carried: Mask, options: Options) -> Ints | None:
        """The best units found for exactly this range; None if it cannot fit or obey the rules."""

    def solve(self, problem: Problem, options: Options) -> Solution:
        """The method auto, or the method milp if the options ask for it and the model supports it."""

    def resolve(self, problem: Problem, options: Options, start: Solution) -> Solution:
        """As `dispatch.resolve`."""


def _stochastic() -> Model:
    from assortment.solvers import stochastic

    return stochastic


def _scenario() -> Model:
    from assortment.solvers import scenario

    return scenario


def _deterministic() -> Model:
    from assortment.solvers import deterministic

    return deterministic


def _knapsack() -> Model:
    from assortment.solvers import knapsack

    return knapsack


_LOADERS: dict[str, Callable[[], Model]] = {
    "stochastic": cache(_stochastic),
    "scenario": cache(_scenario),
    "deterministic": cache(_deterministic),
    "knapsack": cache(_knapsack),
}


def model_of(options: Options) -> Model:
    return _LOADERS[options.model]()


def fault_of(problem: Problem, units: Ints, outcome: Outcome, options: Options) -> str:
    """Which limit the units break, shared or the model's own; empty if none."""
    return violation(problem, units) or model_of(options).shortfall(problem, units, outcome)
