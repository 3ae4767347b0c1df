"""Fit a baseline, a linear model and a small network; measure them on held-out groups; keep the best."""

import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import Ridge
from sklearn.neural_network import MLPRegressor

from assortment.arrays import Floats, Ints
from assortment.scoring.predictor import Predictor, linear_predictor

HELD_OUT_SHARE = 0.25
HIDDEN_UNITS = 12
ITERATIONS = 80
SHUFFLES = 3
# With fewer training rows than this, a model has too many weights to be tried.
LEAST_ROWS = {"baseline": 0, "linear": 30, "network": 300}


class Examples(NamedTuple):
    features: Floats
    target: Floats  # arcsinh of the label
    shelf: Ints
    group: Ints  # what is held out whole: the shelf or the product

    def where(self, chosen: Any) -> "Examples":
        return Examples(*(column[chosen] for column in self))


class Fit(NamedTuple):
    predictor: Predictor
    accuracy: list[dict[str, Any]]
    importance: Floats  # NaN if nothing could be held out


def fit_best(examples: Examples, seed: int) -> Fit:
    rng = np.random.default_rng(seed)
    groups = rng.permutation(np.unique(examples.group))
    is_held_out = np.isin(examples.group, groups[: max(1, round(HELD_OUT_SHARE * len(groups)))])
    train, test = examples.where(~is_held_out), examples.where(is_held_out)
    if not len(train.target):
        # Nothing can show that a model is better than the baseline.
        record = {"model": "baseline", "is_used": True, "training_rows": len(test.target), "held_out_rows": 0}
        unknown = np.full(examples.features.shape[1], np.nan)
        return Fit(_baseline(examples, seed), [record | {"held_out_groups": 0}], unknown)

    fitted = {name: fit(train, seed) for name, fit in _MODELS.items() if len(train.target) >= LEAST_ROWS[name]}
    best = min(fitted, key=lambda name: _squared_error(fitted[name], test.features, test.target))
    sizes = {
        "training_rows": len(train.target),
        "held_out_rows": len(test.target),
        "held_out_groups": len(np.unique(test.group)),
    }
    accuracy = [
        {"model": name, "is_used": name == best, **sizes, **_accuracy(predictor, test)}
        for name, predictor in fitted.items()
    ]
    # The model that was measured is the one that scores, so the figures describe it and no other.
    return Fit(fitted[best], accuracy, _importance(fitted[best], test, rng))


def _baseline(examples: Examples, seed: int) -> Predictor:
    """A rising line through the first feature; with too little to go on, that feature itself."""
    first, weights = examples.features[:, 0], np.zeros(examples.features.shape[1])
    slope = np.cov(first, examples.target)[0, 1] / first.var(ddof=1) if len(first) > 2 and first.std() > 1e-6 else 0
    weights[0] = slope if slope > 0 else 1.0
    return linear_predictor(float((examples.target - weights[0] * first).mean()) if slope > 0 else 0.0, weights)


def _linear(examples: Examples, seed: int) -> Predictor:
    ridge = Ridge(1.0).fit(examples.features, examples.target)
    return linear_predictor(float(ridge.intercept_), ridge.coef_)


def _network(examples: Examples, seed: int) -> Predictor:
    """The network learns what the linear model leaves, so that far from the data the two fall back on a line."""
    line = _linear(examples, seed)
    # A floor on the spread keeps a feature that barely varies in the sample from being blown up.
    centre, spread = examples.features.mean(axis=0), np.maximum(examples.features.std(axis=0), 0.25)
    network = MLPRegressor(
        hidden_layer_sizes=(HIDDEN_UNITS,),
        activation="tanh",
        solver="lbfgs",
        alpha=0.3,
        max_iter=ITERATIONS,
        tol=1e-7,
        random_state=seed,
    )
    with warnings.catch_warnings():
        # The iterations are a time budget, and the held-out rows say whether they were enough.
        warnings.simplefilter("ignore", ConvergenceWarning)
        network.fit((examples.features - centre) / spread, examples.target - line.predict(examples.features))
    hidden = network.coefs_[0] / spread[:, None]
    intercept = line.intercept + float(network.intercepts_[1][0])
    return Predictor(intercept, line.linear, hidden, network.intercepts_[0] - centre @ hidden, network.coefs_[1][:, 0])


_MODELS: dict[str, Callable[[Examples, int], Predictor]] = {
    "baseline": _baseline,
    "linear": _linear,
    "network": _network,
}


def _squared_error(predictor: Predictor, features: Floats, target: Floats) -> float:
    return float(np.mean((predictor.predict(features) - target) ** 2))


def _accuracy(predictor: Predictor, test: Examples) -> dict[str, float | None]:
    predicted, variance = predictor.predict(test.features), test.target.var()
    ranks = pd.DataFrame({"predicted": predicted, "label": test.target}).groupby(test.shelf).rank(pct=True)
    first, second = (ranks - ranks.groupby(test.shelf).transform("mean")).to_numpy().T
    spread = np.sqrt((first @ first) * (second @ second))
    return {
        "r2": 1 - _squared_error(predictor, test.features, test.target) / variance if variance > 1e-12 else None,
        "mean_absolute_error": float(np.abs(np.sinh(predicted) - np.sinh(test.target)).mean()),
        "rank_correlation": first @ second / spread if spread > 1e-12 else None,
    }


def _importance(predictor: Predictor, test: Examples, rng: np.random.Generator) -> Floats:
    """Each feature's share of the rise in held-out error when it is shuffled."""
    error, rise = _squared_error(predictor, test.features, test.target), np.zeros(test.features.shape[1])
    for column in range(len(rise)):
        shuffled = test.features.copy()
        for _ in range(SHUFFLES):
            shuffled[:, column] = rng.permutation(shuffled[:, column])
            rise[column] += _squared_error(predictor, shuffled, test.target) - error
    rise = np.maximum(rise, 0.0)
    return rise / rise.sum() if rise.sum() > 1e-12 else np.full(len(rise), np.nan)
