"""One range for a group of stores, chosen for their total, with units fitted to each store. Serves every model."""

from collections.abc import Sequence
from dataclasses import replace

from assortment.arrays import Mask
from assortment.options import Options
from assortment.plan import Solution
from assortment.problem import Problem
from assortment.solvers.group.clash import explain_disagreement
from assortment.solvers.group.ranges import Ranges
from assortment.solvers.group.search import best_range
from assortment.solvers.registry import model_of

NOT_FOUND = (
    "No range that suits every store of the group was found, though none is proven impossible. "
    "Loosen the rules, raise any time limit, or plan these stores one by one."
)


def solve_together(problems: Sequence[Problem], options: Options, start: Mask | None = None) -> list[Solution]:
    """A solution a store, all with the same range. The problems list the same products in the same order.

    A store that has no plan even on its own gets that answer, and the others go on without it. If the rest have
    no range in common, each gets the reason. `start`, the range of a nearby plan, makes for a quicker search.
    """
    if len({problem.size for problem in problems}) > 1:
        raise ValueError("the problems of a group must list the same products")
    alone = replace(options, method="auto")
    if len(problems) <= 1:
        return [model_of(options).solve(problem, alone)._replace(bound=None) for problem in problems]
    if (units := best_range(problems, options, start)) is not None:
        return [Solution(stock) for stock in units]

    answers = [model_of(options).solve(problem, alone) for problem in problems]
    able = [problem for problem, answer in zip(problems, answers, strict=True) if answer.units is not None]
    if len(able) < len(problems):
        others = iter(solve_together(able, options, start))
        return [answer if answer.units is None else next(others) for answer in answers]
    own_range = answers[0].units
    if own_range is not None and (units := best_range(problems, options, own_range > 0)) is not None:
        return [Solution(stock) for stock in units]
    if Ranges(problems, options).is_empty():
        return [Solution(None, infeasible=True, message=explain_disagreement(problems, options))] * len(problems)
    return [Solution(None, message=NOT_FOUND)] * len(problems)
