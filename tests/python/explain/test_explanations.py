import numpy as np
import pytest

from assortment import Problem, Rule, solve
from assortment.explain.contribution import contribution
from assortment.explain.sharing import Sharing
from assortment.explain.stocking import space_needed, valued
from assortment.explain.transfer import demand_transfer
from assortment.explain.variants import holds_across_delta, rule_costs, space_curve
from assortment.explain.what_if import value_range
from assortment.options import Options
from assortment.problem import changed
from benchmarks.reference.shelves import effective_demand, make_shelf, simulate_profit, substitution_matrix

CERTAIN, RANDOM = Options("deterministic"), Options()
KINDS = ["proportional", "random", "dense"]


def planned(problem, options):
    return valued(problem, solve(problem, options.model).units, options)


def three_products(**changes):
    """Each needs 10 units of space, and they earn 30, 20 and 10."""
    return Problem(**{"margin": [3, 2, 1], "demand": 1.0, "visits": 10, "capacity": 20} | changes)


@pytest.mark.parametrize("kind", KINDS)
def test_incrementality_is_what_the_shelf_loses_without_the_product(kind):
    shelf = make_shelf(12, 1, substitution=kind)
    problem = Problem(**shelf)
    plan = planned(problem, CERTAIN)
    worth, carried = contribution(problem, plan, plan.fill_rate), plan.units > 0
    for product in np.flatnonzero(carried):
        lost = effective_demand(shelf, carried) - effective_demand(shelf, carried & (np.arange(12) != product))
        saved = shelf["storage_cost"][product] * plan.units[product]
        assert worth.incrementality[product] == pytest.approx(lost.sum() / lost[product])
        assert worth.incremental_profit[product] == pytest.approx(shelf["margin"] @ lost - saved)


def test_incrementality_holds_in_the_simulator():
    """With a margin of 1 and no storage cost, the simulator counts units."""
    shelf = make_shelf(30, 2, units_per_product=4, fill=1.1)
    problem = Problem(**shelf)
    plan = planned(problem, RANDOM)
    product = np.argsort(plan.outcome.sales)[-5]
    counting = shelf | {"margin": np.ones(30), "storage_cost": np.zeros(30)}
    with_it, without = (simulate_profit(counting, plan.units * kept, 8000)[0] for kept in (1, np.arange(30) != product))
    forecast = contribution(problem, plan, plan.fill_rate).incrementality[product]
    assert forecast == pytest.approx((with_it - without) / plan.outcome.sales[product], abs=0.08)


@pytest.mark.parametrize("kind", KINDS)
def test_transfers_name_the_largest_destinations_and_add_up(kind):
    shelf = make_shelf(20, 3, substitution=kind)
    problem, dropped = Problem(**shelf), np.arange(6)
    availability = np.random.default_rng(0).uniform(0.5, 1, 20) * (np.arange(20) >= 8)
    flows = (shelf["delta"] * problem.first_choice[:, None] * substitution_matrix(shelf) * availability)[dropped]

    transfer = demand_transfer(problem, dropped, availability)
    assert transfer.units == pytest.approx(-np.sort(-flows)[:, :3])
    assert transfer.units == pytest.approx(np.take_along_axis(flows, transfer.targets, axis=1))
    assert transfer.other == pytest.approx(np.sort(flows)[:, :-3].sum(axis=1))
    assert transfer.lost == pytest.approx(problem.first_choice[dropped] - flows.sum(axis=1))


def test_space_curve_by_hand():
    problem = three_products()
    curve = space_curve(problem, planned(problem, CERTAIN).as_start(), Sharing(CERTAIN, one_range=False))
    profits = {share: found.profit for share, found in curve}
    assert profits == pytest.approx({0.5: 30, 0.75: 30, 1: 50, 1.25: 50, 1.5: 60})


def test_space_curve_follows_full_solves():
    problem = Problem(**make_shelf(60, 4, units_per_product=3))
    for share, found in space_curve(problem, planned(problem, RANDOM).as_start(), Sharing(RANDOM, one_range=False)):
        best = solve(changed(problem, capacity=share * problem.capacity))
        assert found.profit == pytest.approx(best.profit, rel=0.01)


def test_a_drop_that_depends_on_delta_does_not_hold():
    """The second product earns 10, or 30·δ when its shoppers move to the first: it goes once δ passes a third."""
    problem = Problem(margin=[3, 1], demand=1.0, visits=10, capacity=100, delta=0.5)
    plan, sharing = planned(problem, CERTAIN).as_start(), Sharing(CERTAIN, one_range=False)
    assert plan.units[1] == 0
    assert holds_across_delta([problem], [plan], [(0.4, 0.9)], sharing)[0].tolist() == [1, 1]
    assert holds_across_delta([problem], [plan], [(0.2, 0.9)], sharing)[0].tolist() == [1, 0]


def test_rule_costs_by_hand():
    rules = [Rule("must_carry", products=[2], label="worst"), Rule("exclude", products=[0], label="best")]
    problem = three_products(rules=rules)
    costs = rule_costs([problem], [planned(problem, CERTAIN).as_start()], Sharing(CERTAIN, one_range=False))
    assert {cost.description: cost.by_shelf[0] for cost in costs} == {"all rules": 20, "worst": 0, "best": 10}


@pytest.mark.parametrize(
    ("carried", "units", "profit", "obeys"),
    [
        ([1, 0, 1], [0, 0, 0], 40, True),
        ([1, 1, 0], [0, 0, 0], 50, False),
        ([0, 0, 1], [0, 0, 12], 10, True),
        ([1, 1, 1], [0, 0, 0], None, None),
        ([1, 0, 1], [11, 0, 0], None, None),
        ([0, 0, 1], [0, 0, 21], None, None),
    ],
)
def test_what_if_by_hand(carried, units, profit, obeys):
    problem = three_products(rules=[Rule("must_carry", products=[2])])
    verdict = value_range(problem, np.array(carried, bool), np.array(units), CERTAIN)
    assert (verdict.stocking and verdict.stocking.outcome.profit, verdict.obeys_rules) == (profit, obeys)


def test_default_capacity_by_hand():
    """Demand of 9, plus 7 diverted, has a standard deviation of 4: 20 units, or four cases of six."""
    problem = Problem(margin=[1, 1], demand=[9, 14], capacity=0, delta=0.5, space=0.5, case_pack=6)
    assert space_needed(problem, np.array([True, False]), RANDOM) == 12
