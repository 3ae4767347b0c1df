import numpy as np
import pytest

from assortment import Problem
from assortment.scoring.labels import Planned, marginal_scores
from benchmarks.reference.shelves import make_shelf, simulate_profit


def test_scores_by_hand():
    """A earns 24 on 12 of space. B would sell 4 at 3, of which half were buying A at 2: 8 on 8 of space."""
    problem = Problem(margin=[2, 3], demand=[10, 4], space=[1, 2], capacity=12, delta=0.5)
    plan = Planned(np.array([12, 0]), np.array([1.0, 0]), np.array([24.0, 0]))
    assert marginal_scores(problem, plan, "deterministic") == pytest.approx([1, 0.5])


def test_a_product_left_out_is_valued_as_the_simulator_values_adding_it():
    shelf = make_shelf(6, 1, units_per_product=3) | {"capacity": 1e4}
    units = np.array([40, 40, 40, 0, 0, 0])
    # With this much stock nothing sells out, and the plan's profit for its space is set to 1.
    plan = Planned(units, (units > 0) * 1.0, shelf["space"] * units)
    scores = marginal_scores(Problem(**shelf), plan, "stochastic")
    before = simulate_profit(shelf, units, 40_000)[0]
    for product in (3, 4, 5):
        added = shelf["min_units"] * (np.arange(6) == product)
        gain = simulate_profit(shelf, units + added, 40_000)[0] - before
        assert scores[product] * (shelf["space"] @ added) == pytest.approx(gain, rel=0.05, abs=0.03)


def test_an_empty_plan_gives_no_labels():
    nothing = np.zeros(1)
    assert marginal_scores(Problem(margin=[1], demand=1, capacity=0), Planned(*[nothing] * 3), "stochastic") is None
