"""The paper's labels (§3.3.5.1): products meet in small sets, and score by the units that each set's plan stocks.

B is the better half of a set and L the lesser. The paper's threshold of 0.5 is read as the median,
since only that keeps the merged sets to 50 and 100 products.
"""

from collections.abc import Callable

import numpy as np

from assortment.arrays import Floats, Ints
from assortment.solvers.ml.subproblems import split

AGAINST_BETTER, AGAINST_LESSER = 2.0, 1.0
WINNER_MARGIN = 1 / 1000

# From a set of products to their scores within it.
Play = Callable[[Ints], Floats]


def tournament_labels(count: int, stock: Callable[[Ints], Ints]) -> Floats:
    """A score for each of `count` products in random order. `stock` gives the best units for a set of them."""

    def play(members: Ints) -> Floats:
        units = stock(members) if len(members) else np.zeros(0, np.int64)
        return units / float(units.max(initial=1))

    sets = split(np.arange(count))
    within = np.zeros(count)
    for members in sets:
        within[members] = _within_set(members, play)
    if len(sets) == 1:
        return within

    better, lesser = zip(*(_halves(members, within[members]) for members in sets), strict=True)
    is_better = np.isin(np.arange(count), np.concatenate(better))
    # Instance I1 is the sets themselves, in which each half has met the other.
    weights = np.where(is_better, AGAINST_LESSER, AGAINST_BETTER)
    total = weights * within
    for one, other in ((better, better), (lesser, lesser), (better, lesser), (lesser, better)):
        # The cycle: each set's half meets a half of the next set, and the last meets the first.
        matches = [np.concatenate(pair) for pair in zip(one, other[1:] + other[:1], strict=True)]
        scores, present = _instance_scores(count, matches, play), np.unique(np.concatenate(matches))
        met_better = is_better[present] == (one is other)
        weight = np.where(met_better, AGAINST_BETTER, AGAINST_LESSER)
        total[present] += weight * scores[present]
        weights[present] += weight
    return total / weights


def _halves(members: Ints, scores: Floats) -> tuple[Ints, Ints]:
    ranked = members[np.argsort(-scores, kind="stable")]
    return ranked[: (len(ranked) + 1) // 2], ranked[(len(ranked) + 1) // 2 :]


def _within_set(members: Ints, play: Play) -> Floats:
    """Equation 6: a weighted mean over a product's own set of 50 and the two sets T that it joins."""
    total, weights = np.zeros(len(members)), np.zeros(len(members))

    def record(positions: Ints, scores: Floats, weight: float) -> None:
        total[positions] += weight * scores
        weights[positions] += weight

    sides = []
    for fifty in np.array_split(np.arange(len(members)), 2):
        scores = np.zeros(len(members))
        scores[fifty] = play(members[fifty])
        better, lesser = _halves(fifty, scores[fifty])
        record(better, scores[better], AGAINST_LESSER)
        record(lesser, scores[lesser], AGAINST_BETTER)
        sides.append(((better, AGAINST_BETTER), (lesser, AGAINST_LESSER)))
    for first, against_first in sides[0]:
        for second, against_second in sides[1]:
            scores = play(members[np.concatenate([first, second])])
            record(first, scores[: len(first)], against_second)
            record(second, scores[len(first) :], against_first)
    return total / weights


def _instance_scores(count: int, matches: list[Ints], play: Play) -> Floats:
    """Each product's mean over the instance's matches, raised above the mean of every product that it beat."""
    results = [play(members) for members in matches]
    players = np.concatenate(matches)
    mean = np.bincount(players, np.concatenate(results), count) / np.maximum(np.bincount(players, minlength=count), 1)
    raised = mean.copy()
    for members, scores in zip(matches, results, strict=True):
        beaten = np.where(scores[:, None] > scores, mean[members] + WINNER_MARGIN, 0.0)
        raised[members] = np.maximum(raised[members], beaten.max(axis=1, initial=0.0))
    return raised
