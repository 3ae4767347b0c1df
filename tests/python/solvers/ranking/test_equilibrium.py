import numpy as np
import pytest

from assortment import Problem
from assortment.solvers.ranking.equilibrium import equilibrium
from benchmarks.reference.shelves import effective_demand, make_shelf


def space_needed(shelf, products):
    carried = np.isin(np.arange(len(shelf["space"])), products)
    return shelf["space"] @ (carried * np.maximum(shelf["min_units"], np.ceil(effective_demand(shelf, carried) - 1e-7)))


def test_diverted_demand_pushes_the_last_product_out():
    """By own demand A, B and C fit (10 + 20 + 10). D's shoppers make that 60; without C, A and B need 17 + 34."""
    shelf = {"margin": [1] * 4, "demand": [10, 10, 10, 30], "space": [1, 2, 1, 9], "delta": 0.5}
    ranking = np.arange(4)
    for capacity, carried in ((60, [0, 1, 2]), (59, [0, 1])):
        problem = Problem(**shelf, capacity=capacity, substitution="random")
        assert equilibrium(problem, ranking).tolist() == carried


def test_a_product_that_does_not_fit_does_not_end_the_list():
    problem = Problem(margin=[1] * 4, demand=[50, 6, 6, 3], capacity=10)
    assert equilibrium(problem, np.arange(4)).tolist() == [1, 3]


@pytest.mark.parametrize("substitution", ["proportional", "random", "dense"])
@pytest.mark.parametrize("delta", [0, 0.6, 1])
def test_the_range_fits_and_holds_the_longest_head_of_the_list_that_does(substitution, delta):
    for seed in range(5):
        shelf = make_shelf(40, seed, substitution=substitution, delta=delta, fill=0.8)
        ranking = np.random.default_rng(seed).permutation(40)
        chosen = equilibrium(Problem(**shelf), ranking)
        longest = max(k for k in range(41) if space_needed(shelf, ranking[:k]) <= shelf["capacity"])
        assert space_needed(shelf, chosen) <= shelf["capacity"]
        assert chosen[:longest].tolist() == ranking[:longest].tolist()
