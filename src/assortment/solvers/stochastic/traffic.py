"""Quiet and busy periods. Traffic is a gamma factor common to all products, cut here into a few strata."""

from functools import lru_cache

import numpy as np
from scipy.special import gammainc, gammaincinv, ndtr

from assortment.arrays import Records
from assortment.options import Options
from assortment.problem import Problem

# A stratum's chance, its mean traffic, and its variance over that mean squared. Then what the objective gains from
# the mean of the stratum's profit, and loses to its variance and its third moment.
STRATUM = np.dtype([(name, float) for name in ("chance", "level", "spread", "weight", "variance_cost", "skew_cost")])

# How many strata it takes, by how far traffic moves demand compared with the shoppers' own randomness.
STRATA_BY_INFLUENCE = ((0.04, 1), (0.4, 2), (3.0, 3), (20.0, 5), (np.inf, 7))
STEADY = 1e-4
# Cuts this many standard deviations apart, over the root of their number, give strata of near-equal variance.
CUT_SPACING = 2.15
FEWEST_STRATA_UNDER_RISK = 5


def bad_share(options: Options) -> float:
    """The share of periods that count as bad. The worst case is the worst of `scenarios` periods."""
    return max(options.risk_tail, 1.0 / options.scenarios)


def traffic_strata(problem: Problem, options: Options) -> Records:
    """Shared between shelves: copy them before a change."""
    cv, own = problem.traffic_cv, problem.first_choice
    if cv < STEADY:
        return _strata(0.0, 1, 1.0)
    # Substitution makes a product feel the traffic of the others too.
    typical = (own / problem.dispersion) @ own / max(own.sum(), 1e-300) + problem.delta
    count = next(count for most, count in STRATA_BY_INFLUENCE if cv * cv * typical <= most)
    if options.risk_aversion:
        return _strata(cv, max(count, FEWEST_STRATA_UNDER_RISK), bad_share(options))
    return _strata(cv, count, 1.0)


@lru_cache(maxsize=1024)
def _strata(cv: float, count: int, tail: float) -> Records:
    """About `count` strata of near-equal variance, and more around the bad periods if `tail` is below 1."""
    if cv == 0:
        return np.array([(1.0, 1.0, 0.0, 1.0, 0.0, 0.0)], STRATUM)
    cuts = ndtr((np.arange(1, count) - count / 2) * CUT_SPACING / np.sqrt(count))
    if tail < 1:
        cuts = np.union1d(cuts, [tail / 6, tail / 2, tail, min(2 * tail, (1 + tail) / 2)])
    shape = cv**-2
    edges = np.concatenate([[0.0], gammaincinv(shape, cuts), [np.inf]])
    chance, first, second = np.diff(gammainc(shape + np.arange(3)[:, None], edges))
    kept = (chance > 1e-12) & (first > 0)
    chance, level, square = chance[kept], first[kept] / chance[kept], second[kept] / chance[kept] * (1 + cv * cv)
    strata = np.zeros(len(chance), STRATUM)
    strata["chance"] = strata["weight"] = chance
    strata["level"], strata["spread"] = level, np.maximum(square / level**2 - 1, 0.0)
    return strata
