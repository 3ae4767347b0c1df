"""Compare regressors by cross-validation and tune the winner (§3.3.5.2, with scikit-learn for PyCaret)."""

from typing import Any, NamedTuple

import numpy as np
from sklearn import ensemble
from sklearn.base import clone
from sklearn.linear_model import Ridge
from sklearn.metrics import r2_score
from sklearn.model_selection import KFold, ParameterGrid, cross_val_predict
from sklearn.neighbors import KNeighborsRegressor

from assortment.arrays import Floats
from assortment.solvers.core.clock import Clock

FOLDS = 3
TREES = 30


class Accuracy(NamedTuple):
    """A regressor's accuracy on products that it did not see."""

    name: str
    settings: dict[str, Any]  # empty before tuning
    r2: float
    mean_error: float


class Regression(NamedTuple):
    predictions: Floats
    winner: Accuracy
    trials: list[Accuracy]


def _candidates(seed: int) -> dict[str, tuple[Any, dict[str, list[Any]]]]:
    """The paper's six and a linear model, quickest first, each with the settings that tuning tries."""
    forest = {"n_estimators": TREES, "max_features": 0.5, "min_samples_leaf": 2, "random_state": seed}
    forest_grid: dict[str, list[Any]] = {"max_features": [0.3, 1.0], "min_samples_leaf": [1, 5]}
    boosting = {"learning_rate": 0.2, "random_state": seed}
    boosting_grid: dict[str, list[Any]] = {"learning_rate": [0.15, 0.3], "max_depth": [2, 5]}
    return {
        "ridge": (Ridge(1.0), {"alpha": [0.01, 0.1, 10.0, 100.0]}),
        "nearest neighbours": (
            KNeighborsRegressor(algorithm="kd_tree"),
            {"n_neighbors": [3, 10, 20], "weights": ["uniform", "distance"]},
        ),
        "extra trees": (ensemble.ExtraTreesRegressor(**forest), forest_grid),
        "random forest": (ensemble.RandomForestRegressor(**forest), forest_grid),
        "gradient boosting": (
            ensemble.GradientBoostingRegressor(n_estimators=TREES, max_features=0.5, **boosting),
            boosting_grid,
        ),
        "histogram boosting": (
            ensemble.HistGradientBoostingRegressor(
                max_iter=TREES, max_bins=63, min_samples_leaf=5, max_depth=4, **boosting
            ),
            boosting_grid,
        ),
        "AdaBoost": (
            ensemble.AdaBoostRegressor(n_estimators=TREES // 2, random_state=seed),
            {"learning_rate": [0.3, 1.0], "loss": ["square", "exponential"]},
        ),
    }


def fit_and_predict(known: Floats, labels: Floats, wanted: Floats, seed: int, clock: Clock) -> Regression:
    """Learn the labels of the `known` features and predict those of `wanted`. A time limit cuts the trials short."""
    centre, spread = known.mean(axis=0), known.std(axis=0)
    spread[spread <= 1e-9 * np.abs(centre)] = np.inf
    known, wanted = (known - centre) / spread, (wanted - centre) / spread
    candidates, folds = _candidates(seed), KFold(FOLDS, shuffle=True, random_state=seed)
    trials: list[Accuracy] = []

    def regressor(name: str, settings: dict[str, Any]) -> Any:
        return clone(candidates[name][0]).set_params(**settings)

    def attempt(name: str, settings: dict[str, Any]) -> None:
        if not trials or not clock.is_up:
            held_out = cross_val_predict(regressor(name, settings), known, labels, cv=folds)
            trials.append(Accuracy(name, settings, r2_score(labels, held_out), float(np.abs(held_out - labels).mean())))

    for name in candidates:
        attempt(name, {})
    winner = max(trials, key=lambda trial: trial.r2)
    for settings in ParameterGrid(candidates[winner.name][1]):
        attempt(winner.name, settings)
    winner = max(trials, key=lambda trial: trial.r2)
    return Regression(regressor(winner.name, winner.settings).fit(known, labels).predict(wanted), winner, trials)
