"""One shelf: its products, its shoppers and its limits."""

import math
from collections.abc import Callable, Hashable, Sequence
from typing import Any, TypeVar

from numpy.typing import ArrayLike

from assortment.arrays import Floats, Ints, Mask, durations, number, per_product, whole_number, whole_per_product
from assortment.limits import MAX_PRODUCTS
from assortment.rules import Rule, as_constraints
from assortment.solvers.core.limits import Limits
from assortment.solvers.core.stock import stock_levels
from assortment.substitution import as_substitution

Derived = TypeVar("Derived")


class Problem:
    """One shelf for one period. Arrays hold one entry a product, and a single number stands for all.

    Args (with the paper's symbols):
        margin: p, profit on a unit sold.
        demand: d, units a visit from shoppers whose first choice is this product.
        capacity: C, in the unit of `space`.
        space: w, room that a unit takes.
        storage_cost: c, for a unit stocked for a period.
        min_units: f, the least stock of a carried product.
        visits: K, the mean number of visits in a period.
        delta: δ, the chance that a shopper who misses her first choice tries one other.
        substitution: α; "proportional", "random", or an n x n matrix (dense or scipy sparse) whose row j
            holds the second choices of those who wanted j and sums to at most 1.
        stockout_substitution: β, for a first choice that is carried but sold out. α if not given.
        max_products: the most products carried.
        case_pack: stock is a multiple of this.
        dispersion: variance over mean of a product's demand at a given traffic; 1 when baskets hold one unit.
        traffic_cv: how much a period's expected traffic varies, as standard deviation over mean.
        min_fill_rate: the least share of requests that each carried product must serve from stock.
        current: which products are carried now.
        rules: `Rule` objects.
        units_per_facing: stock takes its space in whole facings of this many units.
        shelf_life: periods from delivery until a unit is thrown away; 1 is the period's end. inf or NaN if it keeps.
        waste_cost: for a unit thrown away.
        change_cost: what adding or dropping a product must earn in a period. It needs `current`.
    """

    def __init__(
        self,
        *,
        margin: ArrayLike,
        demand: ArrayLike,
        capacity: float,
        space: ArrayLike = 1.0,
        storage_cost: ArrayLike = 0.0,
        min_units: ArrayLike = 1,
        visits: float = 1.0,
        delta: float = 0.0,
        substitution: Any = "proportional",
        stockout_substitution: Any = None,
        max_products: int | None = None,
        case_pack: ArrayLike = 1,
        dispersion: ArrayLike = 1.0,
        traffic_cv: float = 0.0,
        min_fill_rate: float = 0.0,
        current: ArrayLike | None = None,
        rules: Sequence[Rule] = (),
        units_per_facing: ArrayLike = 1,
        shelf_life: ArrayLike = math.inf,
        waste_cost: ArrayLike = 0.0,
        change_cost: ArrayLike = 0.0,
    ) -> None:
        n = self.size = _count_products(margin)
        self.margin = per_product("margin", margin, n)
        self.demand = per_product("demand", demand, n, 0.0)
        self.space = per_product("space", space, n, 0.0)
        if (self.space == 0).any():
            raise ValueError(f"space must be above 0, but entry {self.space.argmin()} is 0")
        self.storage_cost = per_product("storage_cost", storage_cost, n, 0.0)
        self.min_units = whole_per_product("min_units", min_units, n, 0)
        self.case_pack = whole_per_product("case_pack", case_pack, n, 1)
        self.dispersion = per_product("dispersion", dispersion, n, 1.0)
        self.units_per_facing = whole_per_product("units_per_facing", units_per_facing, n, 1)
        self.shelf_life = durations("shelf_life", shelf_life, n)
        self.waste_cost = per_product("waste_cost", waste_cost, n, 0.0)
        self.change_cost = per_product("change_cost", change_cost, n, 0.0)
        self.capacity = number("capacity", capacity)
        self.visits = number("visits", visits)
        self.delta = number("delta", delta, 0.0, 1.0)
        self.traffic_cv = number("traffic_cv", traffic_cv, 0.0, 2.0)
        self.min_fill_rate = number("min_fill_rate", min_fill_rate, 0.0, 0.999)
        self.max_products = None if max_products is None else whole_number("max_products", max_products)
        self.current: Mask | None = None if current is None else per_product("current", current, n, 0.0) > 0
        if self.current is None and self.change_cost.any():
            raise ValueError("change_cost needs current, the range carried now")
        self.drop_cost: Floats = self.change_cost if self.current is None else self.change_cost * self.current
        self.add_cost: Floats = self.change_cost - self.drop_cost
        if not isinstance(rules, Sequence) or not all(isinstance(rule, Rule) for rule in rules):
            raise ValueError("rules must be a list of Rule objects")
        self.rules = tuple(rules)
        self.substitution = substitution
        self.stockout_substitution = stockout_substitution

        self.alpha = as_substitution("substitution", substitution, self.demand)
        self.beta = self.alpha
        if stockout_substitution is not None:
            self.beta = as_substitution("stockout_substitution", stockout_substitution, self.demand)
        self.constraints = as_constraints(self.rules, self.demand, self.current, self.capacity, self.max_products)
        self.first_choice: Floats = self.visits * self.demand
        self.stock = stock_levels(self.space, self.min_units, self.case_pack, self.units_per_facing)
        self.min_stock = self.stock.least
        self._derived: dict[Hashable, Any] = {}

    @property
    def limits(self) -> Limits:
        return self.constraints.limits

    @property
    def change_saving(self) -> Floats:
        """What carrying each product takes off the cost of changes, which is drop_cost.sum() for an empty shelf."""
        return self.drop_cost - self.add_cost

    def cost_of_changes(self, carried: Mask) -> float:
        """It comes off every model's objective, but is no part of the profit: it is a bar to clear, and not a bill."""
        return 0.0 if self.current is None else float(self.change_cost @ (carried != self.current))

    def __repr__(self) -> str:
        return f"Problem({self.size} products, capacity={self.capacity:g}, delta={self.delta:g})"


_ARGUMENTS = tuple(name for name in Problem.__init__.__annotations__ if name != "return")
# The explanations change these many times a shelf, and only the constraints are derived from them.
_LIMITS = {"capacity", "delta", "rules", "max_products", "min_fill_rate"}


def changed(problem: Problem, **changes: Any) -> Problem:
    """A copy with some arguments replaced. Matrices and limits are not checked again."""
    if changes.keys() <= _LIMITS:
        twin = object.__new__(Problem)
        vars(twin).update(vars(problem), **changes)
        if changes.keys() & {"rules", "max_products"}:
            twin.rules = tuple(twin.rules)
            twin.constraints = as_constraints(twin.rules, twin.demand, twin.current, twin.capacity, twin.max_products)
        elif "capacity" in changes:
            twin.constraints = twin.constraints._replace(limits=twin.limits.with_capacity(twin.capacity))
        return twin
    arguments = {name: getattr(problem, name) for name in _ARGUMENTS}
    for name, checked in (("substitution", problem.alpha), ("stockout_substitution", problem.beta)):
        if arguments[name] is not None and not isinstance(arguments[name], str):
            arguments[name] = checked
    return Problem(**(arguments | changes))


def remembered(problem: Problem, key: Hashable, derive: Callable[[], Derived]) -> Derived:
    """For what follows from the products and shoppers alone. Copies with other limits share it, so do not change it."""
    known, key = problem._derived, (key, problem.delta)
    if key not in known:
        known[key] = derive()
    derived: Derived = known[key]
    return derived


def afresh(problem: Problem) -> Problem:
    """A copy that remembers nothing, for a caller who may have written to the arrays."""
    twin = changed(problem)
    twin._derived = {}
    return twin


def with_range(problem: Problem, carried: Mask) -> Problem:
    """The same shelf with rules that allow this range alone."""
    exactly = [Rule("must_carry", products=carried), Rule("exclude", products=~carried)]
    return changed(problem, rules=[*problem.rules, *exactly])


def product_columns(problem: Problem, products: Ints) -> dict[str, Any]:
    """The arguments that hold a number for each product, for these products alone."""
    arguments = {name: getattr(problem, name) for name in _ARGUMENTS}
    return {name: value[products] for name, value in arguments.items() if getattr(value, "ndim", 0) == 1}


def violation(problem: Problem, units: Ints) -> str:
    """Which limit shared by all models the units break; empty if none."""
    carried = units > 0
    broken = problem.limits.broken(carried, problem.stock.space_of(units))
    if broken[0]:
        return "it does not fit the shelf"
    if not problem.stock.allow(units):
        return "it breaks a minimum facing or a case pack"
    return "it breaks a rule" if broken.any() or not problem.constraints.allow(carried) else ""


def _count_products(margin: Any) -> int:
    try:
        n = len(margin)
    except TypeError:
        raise ValueError("margin must be an array with one entry a product") from None
    if not 1 <= n <= MAX_PRODUCTS:
        raise ValueError(f"margin must list between 1 and {MAX_PRODUCTS:,} products, not {n:,}")
    return n
