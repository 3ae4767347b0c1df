"""The default method: price the shelf, improve the plan by checked steps, and then try to break out of it."""

import time

import numpy as np

from assortment.arrays import Floats, Ints, Mask
from assortment.options import Options
from assortment.plan import Solution
from assortment.problem import Problem
from assortment.solvers.stochastic.bound import upper_bound
from assortment.solvers.stochastic.descent import Descent, Trial
from assortment.solvers.stochastic.effort import Effort, full_effort, kick_work, quick_effort, rivalry_of
from assortment.solvers.stochastic.explore import explore
from assortment.solvers.stochastic.flows import WORTH, no_flows
from assortment.solvers.stochastic.rescue import rescue
from assortment.solvers.stochastic.shelf import as_search_shelf, spread
from assortment.solvers.stochastic.stock import restock


def solve(problem: Problem, options: Options, effort: float = 1.0) -> Solution:
    """`effort` multiplies the work, for the benchmark."""
    rivalry = rivalry_of(problem)
    work = full_effort(problem, rivalry, effort)
    whole = _open(problem, options, work)
    flows = no_flows(whole.shelf)
    search, kept, best = _first_plan(problem, whole, flows, work, None)
    if isinstance(best, Solution):
        return best
    if best.score < 0:
        # Under strong risk aversion the bad periods can sell nothing whatever the stock, and menus see no way out.
        bare = search.assess(search.required * search.shelf.products["least"])
        best = bare if bare.score > best.score else best
    best = _or_current(problem, options, search, kept, best, work.steps)
    kicks = kick_work(problem, rivalry, int(np.count_nonzero(best.units)), effort)
    best = explore(search, best, kicks, rivalry[kept], wander=effort > 1 or len(whole.prices) > 2)
    theta = whole.shelf.strata["chance"] @ flows[WORTH]
    return Solution(spread(best.units, kept), upper_bound(problem, whole.shelf, whole.limits, search.prices[0], theta))


def resolve(problem: Problem, options: Options, start_units: Ints) -> Solution:
    """A quick plan, with no bound, for a shelf much like the one that `start_units` was made for.

    If `start_units` is allowed on this shelf too, the answer is no worse.
    """
    work, rules = quick_effort(problem), problem.constraints
    whole = _open(problem, options, work)
    stock = np.maximum(start_units // problem.case_pack * problem.case_pack, problem.min_stock)
    start = whole.assess(np.where(((start_units > 0) & rules.allowed) | rules.required, stock, 0.0))
    np.copyto(whole.anchor, start.units, where=start.units > 0)
    _, kept, best = _first_plan(problem, whole, start.flows.copy(), work, start)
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
    stages, opening = work.stages(cold=start is None), (work.rounds + 1) // 2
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
    # Prices mislead where few products are carried, or pairs of them stand in for each other.
    if not len(problem.alpha.rate) and behind > max(0.005, 10 / (carried.sum() + 1) ** 2) * abs(best.score):
        return best
    units = restock(problem, problem.current, options)
    if units is None or (plan := search.assess(units[kept].astype(float), best.flows)).score < best.score:
        return best
    return search.descend(plan, steps)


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
