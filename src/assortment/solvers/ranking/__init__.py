"""From one score a product to a plan, under any model. The methods `greedy` and `ml` differ only in the scores."""

import math

import numpy as np

from assortment.arrays import Floats, Ints, Mask
from assortment.options import Options
from assortment.plan import Solution
from assortment.problem import Problem, changed
from assortment.solvers.core.clock import Clock
from assortment.solvers.core.demand import requests_if_carried, stock_if_carried
from assortment.solvers.feasibility.search import find_feasible
from assortment.solvers.ranking.equilibrium import equilibrium
from assortment.solvers.ranking.selection import select
from assortment.solvers.registry import fault_of, model_of

# The length of the range is searched to within this share.
LENGTH_PRECISION = 0.02
SELECTION_ROUNDS = 8
TOP_UPS = 12
# Holding this share of an overrun back from its limit stops the selection from swinging between two ranges.
RESERVE = 0.1
# The share of the time left that one range may take to restock.
RESTOCK_TIME = 0.25
# Under random demand a product may be stocked above or below its mean demand; 0 is the minimum facing.
STOCK_LEVELS = (1.0, 0.75, 1.25, 0.5, 0.0)
SAFE_STOCK_LEVELS = (1.75, 2.5, 4.0)  # for a minimum fill rate


class Best:
    """The best plan among the ranges tried. On a tie the earlier one stays."""

    def __init__(self, problem: Problem, options: Options, clock: Clock) -> None:
        self.problem, self.options, self.clock = problem, options, clock
        self.units: Ints | None = None
        self.objective = -math.inf
        self._tried: dict[bytes, float] = {}

    @property
    def must_stop(self) -> bool:
        return self.units is not None and self.clock.is_up

    def try_range(self, carried: Mask) -> float:
        """The range's objective with the model's own units; -inf if it cannot be stocked."""
        key = np.packbits(carried).tobytes()
        if key not in self._tried:
            options = self.clock.share(RESTOCK_TIME).limit(self.options)
            units = model_of(options).restock(self.problem, carried, options)
            self._tried[key] = -math.inf if units is None else self.try_units(units)
        return self._tried[key]

    def try_units(self, units: Ints) -> float:
        outcome = model_of(self.options).evaluate(self.problem, units, self.options)
        if fault_of(self.problem, units, outcome, self.options):
            return -math.inf
        if outcome.objective - 1e-12 * abs(outcome.objective) > self.objective:
            self.units, self.objective = units, outcome.objective
        return outcome.objective


def as_deterministic(problem: Problem, options: Options) -> Problem:
    """The shelf on which products are ranked. In a knapsack, each sells just its least stock, to its own shoppers."""
    if options.supports.demand:
        return problem
    least = problem.min_stock
    known = changed(problem, margin=problem.margin / least, demand=least, visits=1.0, delta=0.0, storage_cost=0.0)
    known.constraints = problem.constraints  # min_demand_coverage speaks of the real demand
    return known


def plan_from_scores(problem: Problem, options: Options, scores: Floats, clock: Clock) -> Solution:
    """`scores` rate a unit of each product's space."""
    known, rules = as_deterministic(problem, options), problem.constraints
    best = Best(problem, options, clock)
    if problem.current is not None:
        best.try_range(problem.current)

    ranking = _rank(known, scores)
    chosen = equilibrium(known, ranking)
    if rules.has_rule_rows:
        best.try_range(_with_required(problem, chosen))
    else:
        _search_length(best, chosen, ranking)
    # Where more than space is scarce, the order of the scores no longer settles who is in.
    most_carried = max(len(chosen) + rules.required.sum(), 0 if best.units is None else np.count_nonzero(best.units))
    if rules.has_rule_rows or most_carried >= rules.max_products < problem.size:
        _select_under_rules(best, known, scores, _with_required(problem, chosen))
    return _repair(best, known, _with_required(problem, chosen)) if best.units is None else Solution(best.units)


def _rank(problem: Problem, scores: Floats) -> Ints:
    """The optional products that could pay, best first. Ties go to the current range."""
    most_requests = requests_if_carried(problem, np.zeros(problem.size, bool))
    could_earn = problem.margin * most_requests > problem.storage_cost * problem.min_stock + problem.add_cost
    could_earn &= problem.margin > problem.storage_cost
    could_earn |= problem.drop_cost > 0
    could_earn &= problem.stock.space_of(problem.min_stock) <= problem.limits.room
    is_new = np.zeros(problem.size) if problem.current is None else ~problem.current
    order = np.lexsort((is_new, -scores))
    return order[(could_earn & problem.constraints.allowed & ~problem.constraints.required)[order]]


def _with_required(problem: Problem, products: Ints) -> Mask:
    carried = problem.constraints.required.copy()
    carried[products] = True
    return carried


def _search_length(best: Best, chosen: Ints, ranking: Ints) -> None:
    """Cut the list where the model's objective peaks, starting from the equilibrium.

    A roomy shelf earns more without its weakest products, and under random demand more products may share it.
    """
    problem, rules = best.problem, best.problem.constraints
    order = chosen
    if best.options.supports.stockouts:
        order = np.concatenate([chosen, ranking[~np.isin(ranking, chosen)]])
        least = problem.stock.space_of(problem.min_stock)
        order = order[np.cumsum(least[order]) <= problem.capacity - least @ rules.required]
        order = order[: max(rules.max_products - int(rules.required.sum()), 0)]

    def value(length: int) -> float:
        if not 0 <= length <= len(order) or best.must_stop:
            return -math.inf
        return best.try_range(_with_required(problem, order[:length]))

    length = min(len(chosen), len(order))
    best.try_range(_with_required(problem, order[:length]))
    # Safety stock for a fill rate can leave room for far fewer products than mean demand does.
    while length and problem.min_fill_rate and value(length) == -math.inf and not best.must_stop:
        length //= 2
    step = max(1, length // 4)
    while step >= max(1, LENGTH_PRECISION * length / 2):
        here = value(length)
        better = next((other for other in (length - step, length + step) if value(other) > here), None)
        length, step = (length, step // 2) if better is None else (better, step)

    if problem.min_fill_rate:
        # Stock cannot thin out to make room, so one large product may end the list with space to spare.
        kept, here = order[:length], value(length)
        for product in order[length : length + TOP_UPS]:
            longer = np.append(kept, product)
            if not best.must_stop and (gained := best.try_range(_with_required(problem, longer))) > here:
                kept, here = longer, gained


def _select_under_rules(best: Best, known: Problem, scores: Floats, start: Mask) -> None:
    """The equilibrium loop, with the highest-scoring range that obeys the rules in place of the top of the list."""
    is_random = best.options.supports.stockouts
    levels: tuple[float, ...] = STOCK_LEVELS if is_random else (1.0,)
    if is_random and known.min_fill_rate:
        levels += SAFE_STOCK_LEVELS
    limits, first_requests = known.limits, requests_if_carried(known, start)
    worth = scores * known.stock.space_of(known.stock.covering(first_requests))
    for level in levels:
        stock, reserve, seen = known.stock.covering(level * first_requests), np.zeros(len(limits.limit)), set()
        for _ in range(SELECTION_ROUNDS):
            carried = None if best.must_stop else select(known, worth, stock, reserve, best.clock)
            if carried is None:
                break
            holds = best.try_range(carried) > -math.inf
            if holds and (is_random or carried.tobytes() in seen):
                break
            seen.add(carried.tobytes())
            stock = known.stock.covering(level * requests_if_carried(known, carried))
            overrun = np.maximum(limits.use(carried, known.stock.space_of(stock * carried)) - limits.limit, 0.0)
            if not holds and not overrun.any():
                break
            reserve += RESERVE * overrun


def _repair(best: Best, known: Problem, carried: Mask) -> Solution:
    """No ranked range obeys the rules: take the nearest that does, or prove that there is none."""
    problem, options = best.problem, best.options
    preferred = stock_if_carried(known, carried) * carried
    # The first floor holds for every plan of the model, so only with it is failure a proof.
    floor = problem.min_stock if options.supports.stockouts else known.stock.covering(known.first_choice)
    for attempt in range(SELECTION_ROUNDS):
        found = find_feasible(problem, best.clock.limit(options), preferred if attempt % 2 == 0 else None, floor)
        if found.units is None:
            if attempt == 0 and (found.infeasible or best.clock.is_up):
                return found
            break
        best.try_range(found.units > 0)
        best.try_units(found.units)
        if best.units is not None:
            return Solution(best.units)
        if attempt % 2:
            floor = np.maximum(floor, stock_if_carried(known, found.units > 0))
    limits = "this shelf's rules and fill rate" if problem.min_fill_rate else "this shelf's rules"
    return Solution(None, message=f"method {options.method} cannot honour {limits}; use auto")
