"""The scenarios: levels of traffic, their chances, and what risk aversion makes of them."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from assortment.arrays import Floats, Ints
from assortment.options import Options
from assortment.problem import Problem


class Traffic(NamedTuple):
    """Distinct numbers of visits in rising order, and the chance of each."""

    visits: Floats
    chance: Floats


def scenarios_of(problem: Problem, options: Options) -> Traffic:
    return _draw(problem.visits, problem.traffic_cv, options.scenarios, options.seed)


@lru_cache(maxsize=16)
def _draw(mean: float, cv: float, count: int, seed: int) -> Traffic:
    rng = np.random.default_rng(seed)
    busy = rng.gamma(cv**-2, cv**2, count) if cv > 1e-6 else np.ones(count)
    visits, repeats = np.unique(rng.poisson(mean * busy), return_counts=True)
    if not visits.any():
        return certain(mean)
    # Scaled to the known mean: that removes most of the sampling error, and sales and lost sales add up to demand.
    chance = repeats / count
    return Traffic(visits * (mean / (chance @ visits)), chance)


def certain(visits: float) -> Traffic:
    return Traffic(np.array([visits], float), np.ones(1))


def risk_weights(traffic: Traffic, options: Options, profits: Floats | None = None) -> Floats:
    """The weights that turn the scenarios' profits into the objective.

    Without `profits`, the quietest periods count as the worst, as they are unless a product sells at a loss.
    No weights give a lower objective than a plan's own, so a bound that is proven for any of them holds.
    """
    order = np.arange(len(traffic.chance)) if profits is None else np.argsort(profits, kind="stable")
    tail = max(options.risk_tail, traffic.chance.min() / 2)
    bad = np.empty(len(order))
    chance = traffic.chance[order]
    bad[order] = np.clip(tail - (np.cumsum(chance) - chance), 0.0, chance) / tail
    return (1 - options.risk_aversion) * traffic.chance + options.risk_aversion * bad


def visits_to_cover(traffic: Traffic, fill_rate: float) -> float:
    """Stock for this many visits serves that share of all visits."""
    visits, chance = traffic
    served = np.cumsum(chance * visits) + (1 - np.cumsum(chance)) * visits
    return float(np.interp(fill_rate * served[-1], np.append(0.0, served), np.append(0.0, visits)))


def band_starts(traffic: Traffic, weight: Floats, count: float, fill_rate: float = 0.0) -> Ints:
    """The first scenario of each of about `count` bands of neighbours.

    No band spans the edge of the risk tail, or the traffic that a fill rate must cover, so it blurs neither.
    """
    visits, chance = traffic
    if len(visits) <= count:
        return np.arange(len(visits))
    # Equal chances would leave the extremes too coarse, and equal widths the middle.
    position = (np.cumsum(chance) - chance / 2 + (visits - visits[0]) / (visits[-1] - visits[0])) / 2
    is_new = np.diff(np.floor(position * count), prepend=-1.0) > 0
    is_new[1:] |= np.abs(np.diff(weight / chance)) > 1e-9
    if fill_rate:
        is_new[1:] |= np.diff(visits > visits_to_cover(traffic, fill_rate))
    return np.flatnonzero(is_new)


def banded(traffic: Traffic, starts: Ints) -> Traffic:
    """One scenario for each band, at its mean."""
    chance = np.add.reduceat(traffic.chance, starts)
    return Traffic(np.add.reduceat(traffic.chance * traffic.visits, starts) / chance, chance)
