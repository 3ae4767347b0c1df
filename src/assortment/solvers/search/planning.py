"""The search from end to end: for a plan, or for the units of a given range."""

from typing import NamedTuple

import numpy as np

from assortment.arrays import Floats, Ints, Mask
from assortment.options import Options
from assortment.plan import Solution
from assortment.problem import Problem, with_range
from assortment.solvers.core.clock import Clock
from assortment.solvers.search import effort as efforts
from assortment.solvers.search.choices import choices_of
from assortment.solvers.search.descent import Search, Trial
from assortment.solvers.search.effort import SLOTS, Effort
from assortment.solvers.search.forecast import Forecast
from assortment.solvers.search.perturbation import perturb
from assortment.solvers.search.rescue import rescue

# A shortlist adds a product for each that the prices would carry, and this many more. It must leave out two in three.
SPARE_PRODUCTS, SHORTLIST_RATIO = 20, 3
# Today's range is not tried if the prices put it this share behind; or, as they mislead where few products are
# carried, the second figure over their number squared.
FAR_BEHIND, FAR_BEHIND_FOR_FEW = 0.005, 10.0
# A range is restocked in one step if nothing couples its stocks, it has this many products, and none sells this fast.
PLAIN_RANGE, FAST_SELLER, RESTOCK_STEPS = 30, 300.0, 8
# Where stocks are coupled, a range below this size is worth perturbing.
TINY_RANGE = 15


class Found(NamedTuple):
    """A feasible plan, and the search that holds it."""

    search: Search
    plan: Trial

    @property
    def units(self) -> Ints:
        return self.search.on_shelf(self.plan.units)


def new_search(problem: Problem, options: Options, slots: int = SLOTS) -> Search:
    everything, clock = np.ones(problem.size, bool), Clock(options.time_limit)
    return Search(choices_of(problem), problem.limits, everything, slots, options.seed, clock)


def find_plan(
    problem: Problem, options: Options, forecast: Forecast, certainty: float, factor: float = 1.0
) -> Found | Solution:
    """The best plan found, or the reason why there is none. `forecast` is moved along; `factor` multiplies the work."""
    rivalry = efforts.rivalry_of(problem)
    effort = efforts.effort_for(problem, rivalry, certainty, factor)
    found = _local_optimum(problem, options, new_search(problem, options, effort.slots), forecast, effort)
    if isinstance(found, Solution):
        return found
    search, best = found
    if best.score < 0:
        # Under strong risk aversion the bad periods can sell nothing whatever the stock, and menus see no way out.
        bare = search.assess(search.choices["required"] * search.choices["least"], best.forecast)
        best = bare if bare.score > best.score else best
    if problem.current is not None and _may_catch_up(problem, problem.current, search, best):
        today = restock(problem, problem.current, options, forecast)
        if today is not None:
            plan = search.assess(today[search.products].astype(float), best.forecast)
            best = search.descend(plan, effort.steps) if plan.score >= best.score else best
    rules_bind = problem.constraints.has_rule_rows and bool(search.prices[1:].any())
    work = efforts.perturbation_work(problem, rivalry, int(np.count_nonzero(best.units)), rules_bind, factor)
    at_random = factor > 1 or search.tight_rows > 2
    return Found(search, perturb(search, best, work, rivalry[search.products], at_random))


def _local_optimum(
    problem: Problem, options: Options, whole: Search, forecast: Forecast, effort: Effort
) -> Found | Solution:
    """Price the whole shelf, then a shortlist, and descend."""
    rounds, opening = efforts.pricing_rounds(effort.rounds), (effort.rounds + 1) // 2
    whole.balance(forecast, rounds[:opening])
    kept = _shortlist(problem, whole, whole.answers, effort.factor**0.3)
    search, narrow = (whole, forecast) if kept.all() else (whole.among(kept), forecast.among(kept))
    search.balance(narrow, rounds[opening:])
    best = search.descend(search.fill(narrow), effort.steps)
    if best.is_feasible:
        return Found(search, best)
    rescued = rescue(problem, options, whole, forecast, search.on_shelf(best.units))
    if rescued.units is None:
        return rescued
    return Found(whole, whole.descend(whole.assess(rescued.units.astype(float), forecast), 3 * effort.steps))


def restock(problem: Problem, carried: Mask, options: Options, forecast: Forecast, factor: float = 1.0) -> Ints | None:
    """The best units found for exactly this range. `forecast` holds all the products."""
    if not _may_fit(problem, carried):
        return None
    if not carried.any():
        return np.zeros(problem.size, np.int64)
    search, narrow = new_search(problem, options).among(carried), forecast.among(carried)
    search.choices["required"] = True
    search.balance(narrow, [(1.0, 0.0)])
    count, is_coupled = (
        len(search.choices),
        options.risk_aversion or problem.min_fill_rate or problem.constraints.has_shares,
    )
    is_plain = not is_coupled and factor == 1 and count >= PLAIN_RANGE and problem.first_choice.max() < FAST_SELLER
    plan = search.descend(search.fill(narrow), 1 if is_plain else RESTOCK_STEPS)
    if not plan.is_feasible:
        fixed = with_range(problem, carried)
        units = rescue(fixed, options, new_search(fixed, options), forecast, search.on_shelf(plan.units)).units
        if units is None:
            return None
        plan = search.descend(search.assess(units[carried].astype(float), narrow), RESTOCK_STEPS)
    if (is_coupled or factor > 1) and count < TINY_RANGE:
        work = factor * efforts.SMALL_RANGE_WORK
        plan = perturb(search, plan, work, np.zeros(count), at_random=factor > 1 or problem.min_fill_rate > 0)
    return search.on_shelf(plan.units)


def _may_fit(problem: Problem, carried: Mask) -> bool:
    """Whether the range's minimum facings fit, and it obeys the rules that do not depend on the units."""
    broken = problem.limits.broken(carried, problem.stock.space_of(problem.min_stock * carried))
    return problem.constraints.allow(carried) and not (broken[0] or (broken & ~problem.limits.on_space).any())


def _may_catch_up(problem: Problem, today: Mask, search: Search, best: Trial) -> bool:
    """Whether today's range is near enough to the plan, by the prices, to be worth restocking."""
    if len(problem.alpha.rate):
        return True  # Prices mislead where pairs of products stand in for each other.
    carried, today = best.units > 0, today[search.products]
    behind = search.advantage[carried & ~today].sum() - search.advantage[~carried & today].sum()
    if len(search.prices) > 1:
        # A range that leaves room in a rule on the range, as it does in max_changes, forgoes that room's price.
        behind += search.limits.charges(search.prices)[0] @ (carried * 1.0 - today)
    return bool(behind <= max(FAR_BEHIND, FAR_BEHIND_FOR_FEW / (carried.sum() + 1) ** 2) * abs(best.score))


def _shortlist(problem: Problem, search: Search, units: Floats, spare: float) -> Mask:
    """The products with a chance of a place, where these are far fewer than the candidates."""
    kept: Mask = (units > 0) | problem.constraints.required
    count = int(spare * (np.count_nonzero(kept) + SPARE_PRODUCTS))
    if SHORTLIST_RATIO * count > problem.size:
        return np.ones(problem.size, bool)
    if problem.current is not None:
        kept |= problem.current
    miss = np.where(kept, np.inf, -search.advantage)
    space = problem.stock.space_of(np.maximum(search.choices["centre"], 1))
    # The best for their space could win a place, and the nearest misses, being small, could fill a gap.
    for key, places in ((miss / space, count), (miss, count // 3)):
        kept[np.flatnonzero(key <= np.partition(key, places)[places])[: 2 * places]] = True
    return kept
