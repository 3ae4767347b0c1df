"""A fitted model as plain weights, so that it can be stored in a table and applied with a few matrix products."""

import json
from typing import NamedTuple

import numpy as np

from assortment.arrays import Floats


class Predictor(NamedTuple):
    """A linear part, plus one hidden layer that may be empty. It predicts arcsinh(score), which tames long tails."""

    intercept: float
    linear: Floats
    hidden: Floats
    hidden_bias: Floats
    output: Floats

    def predict(self, features: Floats) -> Floats:
        hidden = features @ self.hidden
        hidden += self.hidden_bias
        return self.intercept + features @ self.linear + np.tanh(hidden, out=hidden) @ self.output

    def to_json(self) -> str:
        return json.dumps([np.asarray(part).tolist() for part in self])


def from_json(text: str) -> Predictor:
    intercept, *arrays = json.loads(text)
    return Predictor(intercept, *(np.array(array, np.float64) for array in arrays))


def linear_predictor(intercept: float, weights: Floats) -> Predictor:
    return Predictor(intercept, weights, np.zeros((len(weights), 0)), np.zeros(0), np.zeros(0))
