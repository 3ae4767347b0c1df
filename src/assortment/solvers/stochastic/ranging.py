"""What one store would gain from each product, for a range that it has to share with others."""

import numpy as np

from assortment.arrays import Floats, Ints, Mask
from assortment.options import Options
from assortment.problem import Problem
from assortment.solvers.stochastic.descent import Descent
from assortment.solvers.stochastic.effort import Effort
from assortment.solvers.stochastic.flows import no_flows
from assortment.solvers.stochastic.shelf import Limits, as_search_shelf

# Another range leaves more or less room for stock, so it is valued at several multiples of today's price of space.
PRICE_FACTORS = np.array([1.0, 0.0, 0.4, 0.65, 0.82, 0.93, 1.07, 1.2, 1.5, 2.2, 4.0])
OPENING = Effort(rounds=3, steps=0, slots=1, spare=0.0)


def range_lines(problem: Problem, options: Options, units: Ints | None) -> tuple[Floats, Floats]:
    """A range is worth about the least of `base + gains @ carried`; returns the two.

    That holds near the plan `units`, or with none near the plan that the store would choose for itself.
    """
    search = _open(problem, options)
    if units is None:
        flows = no_flows(search.shelf)
        search.price(flows, OPENING.stages(cold=True))
        search.list_menu(flows, search.shelf.strata, search.floors_at(flows))
    else:
        plan = search.assess(units.astype(float))
        search.survey(plan)
        anchors, highest = search.anchor.copy(), search.highest.copy()
        search.required[:], search.highest[:] = units > 0, highest * (units > 0)
        search.survey(plan)
        search.required[:], search.highest[:], search.anchor[:] = False, highest, np.where(units > 0, units, anchors)
        search.list_menu(plan.flows, plan.strata, plan.floors)

    menu, first, prices = search.menu[: search.starts[-1]], search.starts[:-1], search.prices
    # A price of nothing has no multiples, so the higher lines also take a share of what the space earns.
    room = max(float(problem.space @ problem.first_choice), problem.capacity, 1e-300)
    earning = float(np.abs(problem.margin) @ problem.first_choice) / room
    space_prices = PRICE_FACTORS * prices[0] + 0.1 * earning * np.maximum(PRICE_FACTORS - 1, 0)
    unit_prices = np.outer(space_prices, problem.space) + prices[1:] @ search.limits.per_unit[1:]
    net = menu["worth"] - np.repeat(unit_prices, np.diff(search.starts), axis=1) * menu["level"]
    absent = menu["worth"][first]
    net[:, first] = -np.inf
    gains = np.maximum.reduceat(net, first, axis=1) - absent
    return absent.sum() + space_prices * problem.capacity, np.where(np.isfinite(gains), gains, 0.0)


def fill_stock(problem: Problem, options: Options, carried: Mask) -> Floats:
    """About the least stock that the fill rate allows each product, were it carried beside this range."""
    search, stock = _open(problem, options), np.full(problem.size, 1e15)
    for _ in range(2):
        floors = search.assess(stock * carried).floors
        assert floors is not None
        stock = floors
    return stock


def _open(problem: Problem, options: Options) -> Descent:
    """A search under the limits on units alone: those on the range are the group's business."""
    shelf, limits = as_search_shelf(problem, options)
    on_units = limits.per_unit.any(axis=1)
    return Descent(shelf, Limits(*(part[on_units] for part in limits)), options, problem.min_fill_rate, OPENING.slots)
