"""The paper's ML heuristic (§3.3.5): label a sample by solving small sets, learn the labels, and rank by them."""

from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from assortment.arrays import Floats, Ints
from assortment.options import Options
from assortment.plan import Solution
from assortment.problem import Problem
from assortment.solvers.core.clock import Clock
from assortment.solvers.ml.features import product_features
from assortment.solvers.ml.marginal import marginal_labels
from assortment.solvers.ml.regression import Accuracy, fit_and_predict
from assortment.solvers.ml.subproblems import SAMPLE_SIZE, SET_SIZE, Miniatures, OutOfTime
from assortment.solvers.ml.tournament import tournament_labels
from assortment.solvers.ranking import as_deterministic, plan_from_scores
from assortment.solvers.ranking.equilibrium import profit_density

# Shares of a time limit: for the scores, and of that for the labels.
SCORING_TIME, LABELLING_TIME = 0.7, 0.8


class Scores(NamedTuple):
    values: Floats
    account: str  # where they came from, for the plan's message
    trials: list[Accuracy]


def solve(problem: Problem, options: Options) -> Solution:
    clock = Clock(options.time_limit)
    scores = score_products(as_deterministic(problem, options), options, clock.share(SCORING_TIME))
    solution = plan_from_scores(problem, options, scores.values, clock)
    return solution if solution.units is None else solution._replace(message=scores.account)


def score_products(problem: Problem, options: Options, clock: Clock) -> Scores:
    density = profit_density(problem, problem.first_choice)
    rng = np.random.default_rng(options.seed)
    allowed = np.flatnonzero(problem.constraints.allowed)
    sample = rng.permutation(allowed)[:SAMPLE_SIZE]
    if not len(sample):
        return Scores(density, "", [])

    labels = _labels(Miniatures(problem, clock.share(LABELLING_TIME)), sample, options.ml_labels, rng)
    is_labelled = ~np.isnan(labels)
    if is_labelled.sum() < min(len(sample), SET_SIZE):
        return Scores(density, "Ranked by profit density: the time limit came before the ML labels were ready.", [])

    if len(sample) <= SET_SIZE:
        # One set holds every product, so there is nothing to predict, and no noise between sets to smooth.
        scores = np.zeros(problem.size)
        scores[sample] = labels
        return Scores(scores, f"Ranked by {options.ml_labels} labels; too few products to need a regressor.", [])

    features, sample, labels = product_features(problem), sample[is_labelled], labels[is_labelled]
    # Shelves are solved side by side, and sums over several threads do not repeat exactly.
    with threadpool_limits(1, user_api="openmp"):
        predictions, winner, trials = fit_and_predict(features[sample], labels, features, options.seed, clock)
    account = f"Ranked by {winner.name} on {options.ml_labels} labels (cross-validated R² {winner.r2:.2f})."
    return Scores(predictions, account, trials)


def _labels(miniatures: Miniatures, sample: Ints, kind: str, rng: np.random.Generator) -> Floats:
    if kind == "marginal":
        return marginal_labels(miniatures, sample, rng)
    try:
        return tournament_labels(len(sample), lambda members: miniatures.solve(sample[members])[1])
    except OutOfTime:  # An unfinished tournament ranks nobody.
        return np.full(len(sample), np.nan)
