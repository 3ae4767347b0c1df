"""The default method: price the shelf, improve the plan by checked steps, and then try to break out of it."""

import math
import time
from typing import NamedTuple

import numpy as np

from assortment.arrays import TOLERANCE, Floats, Ints, Mask
from assortment.options import Options
from assortment.plan import Solution
from assortment.problem import Problem, changed
from assortment.rules import Rule
from assortment.solvers.diversion import gather
from assortment.solvers.stochastic.bound import upper_bound
from assortment.solvers.stochastic.descent import Descent, Trial
from assortment.solvers.stochastic.explore import explore
from assortment.solvers.stochastic.flows import WORTH, no_flows
from assortment.solvers.stochastic.rescue import rescue
from assortment.solvers.stochastic.shelf import as_search_shelf, shortlisted


class Effort(NamedTuple):
    """How hard to look, counted in work so that the plan does not depend on the machine."""

    rounds: int  # of pricing
    steps: int  # of descent
    width: int  # of the knapsack's beam
    kick_steps: int
    spare: float  # products shortlisted for each one that the prices would carry


def solve(problem: Problem, options: Options, effort: float = 1.0) -> Solution:
    """`effort` multiplies the work, for the benchmark."""
    n, rivalry = problem.size, _rivalry(problem)
    work = Effort(
        rounds=round(min((3 if n < 150 else 6 if n < 2000 else 12) + 30 * rivalry, 20) * effort**0.3),
        steps=round((4 if n < 150 else 8) * effort**0.5),
        width=2 ** round(5 + (n < 50) + 0.4 * math.log2(effort)),
        kick_steps=round(T.K * max(1200 / (n + 10), 20 * (n >= 150)) * effort),
        spare=effort**0.3,
    )
    return _plan(problem, options, work, None)


class T:
    K, SOFT, PACE = 1, 0.5, 0.7


def _rivalry(problem: Problem) -> float:
    """How much of a missing product's demand goes to any one other: δ times the Herfindahl index of second choices."""
    alpha, own = problem.alpha, problem.first_choice
    squared = alpha._replace(weight=alpha.weight**2, share=alpha.share**2, rate=alpha.rate**2)
    concentration = np.empty(problem.size)
    gather(squared, problem.delta, np.ones(problem.size), concentration)
    return float(concentration @ own / (own.sum() + 1e-300))


def _stages(rounds: int, cold: bool) -> list[tuple[float, float]]:
    """The pace and the softness of each round of pricing."""
    softness = T.SOFT * min(rounds / 10, 1.0)
    return [(1.0 if cold and not k else T.PACE, softness * (1 - (k + 1) / (rounds + 0.3))) for k in range(rounds)]


def resolve(problem: Problem, options: Options, start_units: Ints) -> Solution:
    """A quick plan, with no bound, for a shelf much like the one that `start_units` was made for.

    If `start_units` is allowed on this shelf too, the answer is no worse.
    """
    return _plan(problem, options, Effort(rounds=2, steps=2, width=16, kick_steps=0, spare=0.7), start_units)


def restock(problem: Problem, carried: Mask, options: Options) -> Ints | None:
    plan = restocked(problem, carried, options)
    return None if plan is None else plan.astype(np.int64)


def restocked(problem: Problem, carried: Mask, options: Options) -> Floats | None:
    least, rules = problem.min_stock * carried, problem.constraints
    on_range = ~rules.per_unit.any(axis=1)
    ruled_out = not rules._replace(
        per_product=rules.per_product[on_range], per_unit=rules.per_unit[on_range], limit=rules.limit[on_range]
    ).hold_for(least)
    if ruled_out or problem.space @ least > problem.capacity * (1 + TOLERANCE):
        return None
    units = np.zeros(problem.size)
    if not carried.any():
        return units
    shelf, limits = as_search_shelf(problem, options)
    search = Descent(*shortlisted(shelf, limits, carried), options, problem.min_fill_rate, 16)
    search.required[:] = True
    flows = no_flows(search.shelf)
    search.price(flows, _stages(1, True))
    plan = search.descend(search.fit(flows), 8 if options.risk_aversion or len(flows[0, 0]) < 20 else 2)
    if plan.score == -math.inf:
        exactly = [*problem.rules, Rule("must_carry", products=carried), Rule("exclude", products=~carried)]
        whole = Descent(shelf, limits, options, problem.min_fill_rate, 16)
        whole.allow(carried, carried)
        units[carried] = plan.units
        if (found := rescue(changed(problem, rules=exactly), options, whole, units).units) is None:
            return None
        plan = search.descend(search.assess(found[carried].astype(np.float64)), 8)
    if options.risk_aversion or not on_range.all():
        plan = explore(search, plan, search.steps + 600 // (len(plan.units) + 10), False)
    units[carried] = plan.units
    return units


def _plan(problem: Problem, options: Options, work: Effort, start: Ints | None) -> Solution:
    whole = Descent(*as_search_shelf(problem, options), options, problem.min_fill_rate, work.width)
    whole.allow(problem.constraints.required, problem.constraints.allowed)
    if options.time_limit is not None:
        whole.deadline = time.monotonic() + options.time_limit
    given = None if start is None else whole.assess(_allowed_part(problem, start))
    flows = no_flows(whole.shelf) if given is None else given.flows.copy()
    if given is not None:
        np.copyto(whole.anchor, given.units, where=given.units > 0)

    stages, opening = _stages(work.rounds, given is None), (work.rounds + 1) // 2
    favourites = whole.price(flows, stages[:opening])
    kept = _shortlist(problem, whole, favourites if given is None else favourites + given.units, work.spare)
    search, narrow_flows = (whole, flows) if kept.all() else whole.narrowed(kept, flows)
    search.price(narrow_flows, stages[opening:])
    best = search.descend(search.fit(narrow_flows), work.steps)

    if given is not None and given.score > best.score:
        best = search.descend(search.assess(given.units[kept]), work.steps)
    if best.score == -math.inf:
        found = rescue(problem, options, whole, _spread(best.units, kept))
        if found.units is None:
            return found
        search, kept = whole, np.ones(problem.size, bool)
        best = whole.descend(whole.assess(found.units.astype(np.float64)), 3 * work.steps)
    if start is None and problem.current is not None:
        best = _or_current(problem, options, search, kept, best, work.steps)
    best = explore(search, best, search.steps + work.kick_steps, work.spare > 1)
    units = _spread(best.units, kept).astype(np.int64)
    if start is not None:
        return Solution(units)
    theta = whole.shelf.strata["chance"] @ flows[WORTH]
    return Solution(units, upper_bound(problem, whole.shelf, whole.limits, search.prices, theta))


def _or_current(problem: Problem, options: Options, search: Descent, kept: Mask, best: Trial, steps: int) -> Trial:
    """The better of a plan and what can be made of today's range."""
    assert problem.current is not None
    against = np.abs(search.keenness[problem.current[kept] != (best.units > 0)]).sum()
    if problem.size > 30 and against > 0.03 * abs(best.score):
        return best
    units = restocked(problem, problem.current, options)
    if units is None or (plan := search.assess(units[kept], best.flows)).score < best.score:
        return best
    return search.descend(plan, steps)


def _allowed_part(problem: Problem, units: Ints) -> Floats:
    rules = problem.constraints
    carried = ((units > 0) | rules.required) & rules.allowed
    return np.where(carried, np.maximum(units // problem.case_pack * problem.case_pack, problem.min_stock), 0.0)


def _shortlist(problem: Problem, search: Descent, units: Floats, spare: float) -> Mask:
    """The products with a chance of a place, where these are far fewer than the candidates."""
    kept = (units > 0) | problem.constraints.required
    count = int(spare * (np.count_nonzero(kept) + 20))
    if 3 * count > problem.size:
        return np.ones(problem.size, bool)
    if problem.current is not None:
        kept |= problem.current
    outside = np.where(kept, -np.inf, search.keenness)
    # The best for their space could win a place, and the nearest misses, being small, could fill a gap.
    for merit, places in ((outside / (problem.space * np.maximum(search.anchor, 1)), count), (outside, count // 3)):
        kept[np.argsort(-merit, kind="stable")[:places]] = True
    return kept


def _spread(units: Floats, kept: Mask) -> Floats:
    spread = np.zeros(len(kept))
    spread[kept] = units
    return spread
