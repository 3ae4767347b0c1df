"""The default method: price the shelf, improve the plan by checked steps, and then try to break out of it."""

import math
import time
from typing import NamedTuple

import numpy as np

from assortment.arrays import Floats, Ints, Mask
from assortment.options import Options
from assortment.plan import Solution
from assortment.problem import Problem
from assortment.solvers.diversion import gather
from assortment.solvers.stochastic.bound import upper_bound
from assortment.solvers.stochastic.descent import Descent, Trial
from assortment.solvers.stochastic.explore import explore
from assortment.solvers.stochastic.flows import WORTH, no_flows
from assortment.solvers.stochastic.rescue import rescue
from assortment.solvers.stochastic.shelf import as_search_shelf, spread
from assortment.solvers.stochastic.stock import restock


class T:
    K, SOFT, PACE = 1, 0.5, 0.7


class Effort(NamedTuple):
    """How hard to look, counted in work so that the plan does not depend on the machine."""

    rounds: int  # of pricing
    steps: int  # of descent
    slots: int  # of the knapsack's table
    spare: float  # products shortlisted for each one that the prices would carry


QUICK = Effort(rounds=2, steps=2, slots=32, spare=0.7)


def solve(problem: Problem, options: Options, effort: float = 1.0) -> Solution:
    """`effort` multiplies the work, for the benchmark."""
    n, own, rivalry = problem.size, problem.first_choice, _rivalry(problem)
    mean_rivalry = rivalry @ own / (own.sum() + 1e-300)
    # Where demand is next to certain, every stock sits on a sharp bend, and only prices move them all together.
    sharpness = (
        problem.delta * (own * own / (own + 100 * problem.dispersion + 100 * (problem.traffic_cv * own) ** 2)).sum()
    )
    rounds = (3 if n < 150 else 6 if n < 2000 else 12) + 15 * mean_rivalry + 12 * sharpness / (own.sum() + 1e-300)
    work = Effort(
        rounds=round(min(rounds, 20) * effort**0.3),
        steps=round((4 if n < 150 else 8) * effort**0.5),
        slots=2 ** round(5 + (n < 50) + 0.4 * math.log2(effort)),
        spare=effort**0.3,
    )
    whole = _open(problem, options, work)
    flows = no_flows(whole.shelf)
    search, kept, best = _first_plan(problem, whole, flows, work, None)
    if isinstance(best, Solution):
        return best
    best = _or_current(problem, options, search, kept, best, work.steps)
    # Kicks matter where one product is a large part of the shelf, or has a close rival.
    carried = np.count_nonzero(best.units)
    kick_work = max(2000 * min(1.0, 25 / (carried + 1)), 10.0 * carried) * max(1.0, min(20 * mean_rivalry, carried / 4))
    best = explore(search, best, T.K * kick_work * effort + 2000 * (effort - 1), rivalry[kept], wander=effort > 1)
    theta = whole.shelf.strata["chance"] @ flows[WORTH]
    return Solution(spread(best.units, kept), upper_bound(problem, whole.shelf, whole.limits, search.prices, theta))


def resolve(problem: Problem, options: Options, start_units: Ints) -> Solution:
    """A quick plan, with no bound, for a shelf much like the one that `start_units` was made for.

    If `start_units` is allowed on this shelf too, the answer is no worse.
    """
    whole, rules = _open(problem, options, QUICK), problem.constraints
    stock = np.maximum(start_units // problem.case_pack * problem.case_pack, problem.min_stock)
    start = whole.assess(np.where(((start_units > 0) | rules.required) & rules.allowed, stock, 0.0))
    np.copyto(whole.anchor, start.units, where=start.units > 0)
    _, kept, best = _first_plan(problem, whole, start.flows.copy(), QUICK, start)
    return best if isinstance(best, Solution) else Solution(spread(best.units, kept))


def _open(problem: Problem, options: Options, work: Effort) -> Descent:
    search = Descent(*as_search_shelf(problem, options), options, problem.min_fill_rate, work.slots)
    search.required[:] = problem.constraints.required
    if options.time_limit is not None:
        search.deadline = time.monotonic() + options.time_limit
    return search


def _first_plan(
    problem: Problem, whole: Descent, flows: Floats, work: Effort, start: Trial | None
) -> tuple[Descent, Mask, Trial | Solution]:
    """The search over the shortlist, the shortlist, and a local optimum or the reason why there is no plan."""
    softness = T.SOFT * min(work.rounds / 10, 1.0)
    stages = [
        (T.PACE if k or start else 1.0, softness * (1 - (k + 1) / (work.rounds + 0.3))) for k in range(work.rounds)
    ]
    opening = (work.rounds + 1) // 2
    favourites = whole.price(flows, stages[:opening])
    kept = _shortlist(problem, whole, favourites + start.units if start else favourites, work.spare)
    search, flows = (whole, flows) if kept.all() else whole.narrowed(kept, flows)
    search.price(flows, stages[opening:])
    best = search.descend(search.fit(flows), work.steps)
    if start and start.score > best.score:
        best = search.descend(search.assess(start.units[kept]), work.steps)
    if best.is_sound:
        return search, kept, best
    found = rescue(problem, whole, spread(best.units, kept))
    if found.units is None:
        return search, kept, found
    whole.prices[:] = 0.0
    return whole, np.ones(problem.size, bool), whole.descend(whole.assess(found.units.astype(float)), 3 * work.steps)


def _or_current(problem: Problem, options: Options, search: Descent, kept: Mask, best: Trial, steps: int) -> Trial:
    """The better of a plan and what can be made of today's range, unless the prices put that far behind."""
    if problem.current is None:
        return best
    carried, keenness = best.units > 0, search.keenness
    behind = keenness[carried & ~problem.current[kept]].sum() - keenness[~carried & problem.current[kept]].sum()
    # A range that leaves room in a rule on the range, as it does in max_changes, forgoes that room's price.
    behind += search.prices @ search.limits.per_product @ (carried * 1.0 - problem.current[kept])
    if problem.size > 30 and behind > 0.03 * abs(best.score):
        return best
    units = restock(problem, problem.current, options)
    if units is None or (plan := search.assess(units[kept].astype(float), best.flows)).score < best.score:
        return best
    return search.descend(plan, steps)


def _rivalry(problem: Problem) -> Floats:
    """How much of each product's missed demand goes to any one other: δ times the Herfindahl index of its row."""
    alpha, rivalry = problem.alpha, np.empty(problem.size)
    squared = alpha._replace(weight=alpha.weight**2, share=alpha.share**2, rate=alpha.rate**2)
    gather(squared, problem.delta, np.ones(problem.size), rivalry)
    return np.clip(rivalry, 0.0, 1.0)


def _shortlist(problem: Problem, search: Descent, units: Floats, spare: float) -> Mask:
    """The products with a chance of a place, where these are far fewer than the candidates."""
    kept = (units > 0) | problem.constraints.required
    count = int(spare * (np.count_nonzero(kept) + 20))
    if 3 * count > problem.size:
        return np.ones(problem.size, bool)
    if problem.current is not None:
        kept |= problem.current
    doubt = np.where(kept, np.inf, -search.keenness)
    # The best for their space could win a place, and the nearest misses, being small, could fill a gap.
    for key, places in ((doubt / (problem.space * np.maximum(search.anchor, 1)), count), (doubt, count // 3)):
        kept[np.flatnonzero(key <= np.partition(key, places)[places])[: 2 * places]] = True
    return kept
