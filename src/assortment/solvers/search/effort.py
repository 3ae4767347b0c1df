"""How hard to look at a shelf. Effort is counted in work, so that the plan does not depend on the machine."""

import math
from typing import NamedTuple

import numpy as np

from assortment.arrays import Floats
from assortment.problem import Problem

# Rounds of pricing: by the number of products, plus these for a shelf that is all rivalry or all certainty.
ROUNDS_BY_SIZE = ((150, 3), (2000, 6), (math.inf, 12))
ROUNDS_FOR_RIVALRY, ROUNDS_FOR_CERTAINTY, MOST_ROUNDS = 15, 12, 20
# The share of the way that a round moves the forecast, and the first softness of SOFT_ROUNDS rounds or more.
PACE, SOFTNESS, SOFT_ROUNDS = 0.7, 0.5, 10
# Steps of descent, on a shelf below FEW_STEPS_BELOW products that no rule couples, and on others.
FEW_STEPS, MANY_STEPS, FEW_STEPS_BELOW = 4, 10, 150
# Slots of the packing's beam. A shelf with fewer products than WIDE_BELOW gets twice as many.
SLOTS, WIDE_BELOW = 32, 50
# Work on perturbation: this much for up to SMALL_RANGE products carried, falling with the square beyond, but no less
# than this much a product.
SMALL_RANGE_WORK, SMALL_RANGE, WORK_A_PRODUCT = 1300.0, 20, 4.0
# More where a rule binds: the first figure, less the second for each product, down to the third.
COUPLED_WORK, COUPLED_WORK_FALL, LEAST_COUPLED_WORK = 4000.0, 150.0, 500.0
# A product with this many baskets a period, at steady traffic, is halfway to having certain demand.
HALF_CERTAIN = 100.0


class Effort(NamedTuple):
    rounds: int  # of pricing
    steps: int  # of descent
    slots: int  # of the packing's beam
    factor: float  # times the usual


def effort_for(problem: Problem, rivalry: Floats, certainty: float, factor: float) -> Effort:
    """As `certainty` nears 1, every stock sits on a sharp bend, and only pricing moves them all together."""
    n = problem.size
    rounds: float = next(rounds for below, rounds in ROUNDS_BY_SIZE if n < below)
    rounds += ROUNDS_FOR_RIVALRY * _by_demand(problem, rivalry) + ROUNDS_FOR_CERTAINTY * problem.delta * certainty
    steps = FEW_STEPS if n < FEW_STEPS_BELOW and not is_coupled(problem) else MANY_STEPS
    slots = SLOTS * 2 ** round((n < WIDE_BELOW) + 0.4 * math.log2(factor))
    return Effort(round(min(rounds, MOST_ROUNDS) * factor**0.3), round(steps * factor**0.5), slots, factor)


def pricing_rounds(count: int) -> list[tuple[float, float]]:
    """The pace and the softness of each round. The first moves the new forecast all the way."""
    softness = SOFTNESS * min(count / SOFT_ROUNDS, 1.0)
    return [(1.0 if k == 0 else PACE, softness * (1 - (k + 1) / (count + 0.3))) for k in range(count)]


def perturbation_work(problem: Problem, rivalry: Floats, carried: int, rules_bind: bool, factor: float) -> float:
    """It pays where one product is a large part of the shelf, has a close rival, or is coupled to others by rules."""
    work = max(SMALL_RANGE_WORK * min(1.0, (SMALL_RANGE / max(carried, 1)) ** 2), WORK_A_PRODUCT * carried)
    work *= max(1.0, min(ROUNDS_FOR_RIVALRY * _by_demand(problem, rivalry), carried / 3))
    work += rules_bind * max(LEAST_COUPLED_WORK, COUPLED_WORK - COUPLED_WORK_FALL * problem.size)
    # The rest of the search grows more slowly than `factor`, so this makes up for it.
    return work * factor + (SMALL_RANGE_WORK + 5 * WORK_A_PRODUCT * problem.size) * (factor - 1)


def rivalry_of(problem: Problem) -> Floats:
    """How much of each product's missed demand goes to any one other: δ times the Herfindahl index of its row."""
    alpha = problem.alpha
    squared = alpha._replace(weight=alpha.weight**2, share=alpha.share**2, rate=alpha.rate**2)
    return np.minimum(problem.delta * np.abs(squared.onward(np.ones(problem.size))), 1.0)


def certainty_of(problem: Problem, dispersion: Floats | float) -> float:
    own = problem.first_choice
    return _by_demand(problem, own / (own + HALF_CERTAIN * (dispersion + problem.traffic_cv**2 * own) + 1e-300))


def is_coupled(problem: Problem) -> bool:
    return problem.constraints.has_rule_rows or problem.min_fill_rate > 0


def _by_demand(problem: Problem, values: Floats) -> float:
    return float(values @ problem.first_choice / (problem.first_choice.sum() + 1e-300))
