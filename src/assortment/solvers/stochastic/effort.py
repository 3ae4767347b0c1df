"""How hard to look at a shelf. Effort is counted in work, so that the plan does not depend on the machine."""

import math
from typing import NamedTuple

import numpy as np

from assortment.arrays import Floats
from assortment.problem import Problem
from assortment.solvers.diversion import gather

PACE = 0.7
SOFTNESS = 0.5
# A product with this many baskets a period, at steady traffic, is halfway to having certain demand.
HALF_CERTAIN = 100.0


class Effort(NamedTuple):
    rounds: int  # of pricing
    steps: int  # of descent
    slots: int  # of the knapsack's table
    spare: float  # products shortlisted for each one that the prices would carry

    def stages(self, cold: bool) -> list[tuple[float, float]]:
        """The pace and the softness of each round of pricing. Flows that are still empty move all the way."""
        softness = SOFTNESS * min(self.rounds / 10, 1.0)
        return [
            (1.0 if cold and k == 0 else PACE, softness * (1 - (k + 1) / (self.rounds + 0.3)))
            for k in range(self.rounds)
        ]


def rivalry_of(problem: Problem) -> Floats:
    """How much of each product's missed demand goes to any one other: δ times the Herfindahl index of its row."""
    alpha, rivalry = problem.alpha, np.empty(problem.size)
    squared = alpha._replace(weight=alpha.weight**2, share=alpha.share**2, rate=alpha.rate**2)
    gather(squared, problem.delta, np.ones(problem.size), rivalry)
    return np.minimum(np.abs(rivalry), 1.0)


def full_effort(problem: Problem, rivalry: Floats, factor: float) -> Effort:
    n = problem.size
    rounds = (3 if n < 150 else 6 if n < 2000 else 12) + 15 * _by_demand(problem, rivalry) + 12 * _sharpness(problem)
    return Effort(
        rounds=round(min(rounds, 20) * factor**0.3),
        steps=round((4 if n < 150 and not _is_tied(problem) else 10) * factor**0.5),
        slots=2 ** round(5 + (n < 50) + 0.4 * math.log2(factor)),
        spare=factor**0.3,
    )


def quick_effort(problem: Problem) -> Effort:
    rounds, steps = (2, 4) if _is_tied(problem) or problem.size < 30 else (1, 1)
    return Effort(rounds + round(10 * _sharpness(problem)), steps, slots=32, spare=0.7)


def kick_work(problem: Problem, rivalry: Floats, carried: int, factor: float) -> float:
    """Kicks pay where one product is a large part of the shelf, has a close rival, or is tied to others by rules."""
    work = max(1500 * min(1.0, (20 / max(carried, 1)) ** 2), 4.0 * carried)
    work *= max(1.0, min(15 * _by_demand(problem, rivalry), carried / 3))
    work += _is_tied(problem) * max(500, 4000 - 150 * problem.size)
    # The rest of the search grows more slowly than `factor`, so the kicks make up for it.
    return work * factor + (1500 + 20 * problem.size) * (factor - 1)


def _is_tied(problem: Problem) -> bool:
    return len(problem.constraints.limit) > 0 or problem.min_fill_rate > 0


def _sharpness(problem: Problem) -> float:
    """Where demand is next to certain every stock sits on a sharp bend, and only pricing moves them all together."""
    own = problem.first_choice
    noise = HALF_CERTAIN * (problem.dispersion + problem.traffic_cv**2 * own)
    return problem.delta * _by_demand(problem, own / (own + noise))


def _by_demand(problem: Problem, values: Floats) -> float:
    return float(values @ problem.first_choice / (problem.first_choice.sum() + 1e-300))
