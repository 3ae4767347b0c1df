import numpy as np

from assortment.scoring.fitting import Examples, fit_best
from assortment.scoring.predictor import from_json

SHELF = np.repeat(np.arange(40), 30)


def used(fit):
    (record,) = (record for record in fit.accuracy if record["is_used"])
    return record


def test_a_curve_is_learned_stored_and_credited_to_the_right_feature():
    features, new = np.random.default_rng(0).uniform(-2, 2, (2, len(SHELF), 3))
    fit = fit_best(Examples(features, np.abs(features[:, 1]), SHELF, SHELF), 0)
    assert used(fit)["model"] == "network"
    assert used(fit)["r2"] > 0.95
    assert fit.importance[1] > 0.95
    assert np.abs(from_json(fit.predictor.to_json()).predict(new) - np.abs(new[:, 1])).mean() < 0.1


def test_what_can_only_be_memorised_of_a_shelf_earns_no_accuracy():
    """Features and label are both random and constant in a shelf: a split by row would score near 1."""
    rng = np.random.default_rng(0)
    fit = fit_best(Examples(rng.normal(size=(40, 8))[SHELF], rng.normal(size=40)[SHELF], SHELF, SHELF), 0)
    assert max(record["r2"] for record in fit.accuracy) < 0.3
    assert (used(fit)["held_out_groups"], used(fit)["held_out_rows"]) == (10, 300)
