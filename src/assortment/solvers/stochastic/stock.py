"""The best units for a range that is already chosen."""

import numpy as np

from assortment.arrays import TOLERANCE, Ints, Mask
from assortment.options import Options
from assortment.problem import Problem, changed
from assortment.rules import Rule
from assortment.solvers.stochastic.descent import Descent
from assortment.solvers.stochastic.explore import explore
from assortment.solvers.stochastic.flows import no_flows
from assortment.solvers.stochastic.rescue import rescue
from assortment.solvers.stochastic.shelf import as_search_shelf, shortlisted, spread

SLOTS = 32
# Risk, a fill rate and space shares tie the products' stocks together, so that a few kicks are worth their work.
KICK_WORK = 1500.0


def restock(problem: Problem, carried: Mask, options: Options) -> Ints | None:
    if not _may_fit(problem, carried):
        return None
    if not carried.any():
        return np.zeros(problem.size, np.int64)
    shelf, limits = as_search_shelf(problem, options)
    search = Descent(*shortlisted(shelf, limits, carried), options, problem.min_fill_rate, SLOTS)
    search.required[:] = True
    flows = no_flows(search.shelf)
    search.price(flows, [(1.0, 0.0)])
    is_tied = options.risk_aversion or problem.min_fill_rate or limits.per_unit[1:].any()
    is_plain = not is_tied and len(search.sold) >= 30 and problem.first_choice.max() < 300
    plan = search.descend(search.fit(flows), 1 if is_plain else 8)
    if not plan.is_sound:
        fixed = with_range(problem, carried)
        whole = Descent(*as_search_shelf(fixed, options), options, problem.min_fill_rate, SLOTS)
        whole.required[:] = carried
        if (found := rescue(fixed, whole, spread(plan.units, carried)).units) is None:
            return None
        search.prices[:] = 0.0
        plan = search.descend(search.assess(found[carried].astype(float)), 8)
    if is_tied and len(search.sold) < 15:
        plan = explore(search, plan, KICK_WORK, np.zeros(len(search.sold)), wander=problem.min_fill_rate > 0)
    return spread(plan.units, carried)


def with_range(problem: Problem, carried: Mask) -> Problem:
    """The same shelf with rules that allow this range alone."""
    exactly = [Rule("must_carry", products=carried), Rule("exclude", products=~carried)]
    return changed(problem, rules=[*problem.rules, *exactly])


def _may_fit(problem: Problem, carried: Mask) -> bool:
    """Whether the range's minimum facings fit, and it obeys the rules that do not depend on the units."""
    least, rules = problem.min_stock * carried, problem.constraints
    if len(rules.limit):
        rules = rules._replace(limit=np.where(rules.per_unit.any(axis=1), np.inf, rules.limit))
    return bool(problem.space @ least <= problem.capacity * (1 + TOLERANCE)) and rules.hold_for(least)
