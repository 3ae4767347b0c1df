import numpy as np
import pytest

from assortment import Problem, solve
from assortment.solvers.core.clock import Clock
from assortment.solvers.ml.features import product_features
from assortment.solvers.ml.marginal import marginal_density
from assortment.solvers.ml.regression import fit_and_predict
from assortment.solvers.ml.subproblems import Miniatures, OutOfTime
from benchmarks.reference.shelves import deterministic_profit, make_shelf
from small_shelves import odd_shelf


def test_learned_scores_beat_plain_density_and_come_near_the_bound():
    shelf = make_shelf(3000, 0, delta=0.8, fill=0.7)
    problem = Problem(**shelf)
    learned, plain = (solve(problem, "deterministic", method) for method in ("ml", "greedy"))
    assert deterministic_profit(shelf, learned.units) > 0.995 * solve(problem, "deterministic").upper_bound
    assert learned.profit > 1.005 * plain.profit
    assert "cross-validated R²" in learned.message
    assert learned.upper_bound is None


def test_the_tournament_gives_a_sound_plan_and_the_same_one_for_a_seed():
    problem = Problem(**make_shelf(130, 0))
    first, second = (solve(problem, "deterministic", "ml", seed=5, ml_labels="tournament") for _ in range(2))
    assert first.units.tolist() == second.units.tolist()
    assert first.profit > 0.85 * solve(problem, "deterministic").profit


def test_identical_products_leave_the_regressors_nothing_to_learn():
    plan = solve(Problem(margin=np.ones(120), demand=2, capacity=50), "deterministic", "ml")
    assert plan.profit == 50


def test_a_time_limit_that_comes_before_the_labels_falls_back_on_density_and_says_so():
    problem = Problem(**make_shelf(2000, 0))
    plan = solve(problem, "deterministic", "ml", time_limit=1e-6)
    assert "time limit" in plan.message
    assert plan.profit > 0.97 * solve(problem, "deterministic", "greedy").profit


@pytest.mark.parametrize("seed", range(5))
def test_a_miniature_keeps_proportions_and_each_rows_total(seed):
    problem = odd_shelf(seed, n=60)
    category = Miniatures(problem, Clock(None))
    parts = np.split(np.random.default_rng(seed).permutation(60), 2)
    miniatures = [category.miniature(members) for members in parts]
    assert sum(small.capacity for small in miniatures) == pytest.approx(problem.capacity)
    whole = problem.alpha.dense()
    inner = whole[np.ix_(parts[0], parts[0])]
    scale = whole[parts[0]].sum(axis=1) / np.maximum(inner.sum(axis=1), 1e-300)
    kept, is_inside = miniatures[0].alpha.dense(), inner.any(axis=1)
    assert kept[is_inside] == pytest.approx((inner * scale[:, None])[is_inside])
    assert kept.sum(axis=1) == pytest.approx(whole[parts[0]].sum(axis=1))


def test_shoppers_whose_second_choice_is_outside_the_set_spread_over_it():
    substitution = np.zeros((4, 4))
    substitution[0, 3], substitution[1, 2] = 0.8, 0.5
    category = Miniatures(Problem(margin=[1] * 4, demand=1, capacity=2, substitution=substitution), Clock(None))
    assert category.miniature(np.arange(3)).alpha.dense().tolist() == [[0, 0.4, 0.4], [0, 0, 0.5], [0, 0, 0]]


def test_labels_cut_short_by_the_time_limit_are_still_learned(monkeypatch):
    real, calls = Miniatures.solve, iter(range(2))

    def twice(category, members):
        if next(calls, None) is None:
            raise OutOfTime
        return real(category, members)

    monkeypatch.setattr(Miniatures, "solve", twice)
    problem = Problem(**make_shelf(2000, 0))
    plan = solve(problem, "deterministic", "ml")
    assert "marginal labels" in plan.message
    assert plan.profit > solve(problem, "deterministic", "greedy").profit


def test_on_a_roomy_shelf_a_label_is_the_profit_lost_without_the_product_over_its_space():
    shelf = make_shelf(12, 0, substitution="dense") | {"capacity": 1e6, "storage_cost": np.zeros(12)}
    problem = Problem(**shelf)
    units = solve(problem, "deterministic").units
    labels = marginal_density(problem, units)
    for product in np.flatnonzero(units):
        without = 1000 * (units > 0) * (np.arange(12) != product)
        lost = deterministic_profit(shelf, units) - deterministic_profit(shelf, without)
        assert labels[product] == pytest.approx(lost / (shelf["space"] * units)[product])


def test_the_number_of_features_does_not_grow_with_the_category():
    matrices = [product_features(odd_shelf(seed, n=n)) for seed, n in enumerate([2, 30, 30, 200, 200])]
    assert len({matrix.shape[1] for matrix in matrices}) == 1
    assert all(np.isfinite(matrix).all() for matrix in matrices)


def test_the_comparison_picks_trees_for_a_step_and_its_r2_holds_on_new_data():
    known, new = np.random.default_rng(0).uniform(-1, 1, (2, 300, 3))
    steps = [(np.abs(features[:, 0]) > 0.5) * 1.0 for features in (known, new)]
    predictions, winner, trials = fit_and_predict(known, steps[0], new, 0, Clock(None))
    assert len({trial.name for trial in trials}) == 7
    assert {trial.name for trial in trials if trial.settings} == {winner.name} != {"ridge"}
    assert 1 - np.mean((predictions - steps[1]) ** 2) / steps[1].var() == pytest.approx(winner.r2, abs=0.1)
    assert winner.r2 > 0.9
