"""How much of one product's demand a given stock leaves unmet, in a time that does not grow with the units.

Demand N is negative binomial with variance mean · (1 + excess), which is Poisson at excess 0. Small
demands are summed term by term. Large ones use the shifted gamma with the same first three moments.
"""

import math

import numpy as np

from assortment.arrays import Floats, Ints
from assortment.compiled import compiled, subroutine

# At stock u: u, E(N - u)⁺, its derivative by the mean, P(N ≥ u), its derivative, P(N = u), its derivative.
Walk = tuple[float, float, float, float, float, float, float]
UNMET, SLOPE, SOLD_OUT = 1, 2, 3

# Demand is summed up to this many units, counting TAIL_UNITS for each unit of excess, which lengthens its tail.
MOST_SUMMED, TAIL_UNITS = 64.0, 4.0
AMPLE_DEVIATIONS = 4.5
# From this shape on, a gamma variable is as good as the cube of a normal one (Wilson and Hilferty).
CUBE_SHAPE = 8.0


@subroutine
def is_summed(mean: float, excess: float) -> bool:
    return mean + TAIL_UNITS * excess <= MOST_SUMMED


@subroutine
def empty_shelf(mean: float, excess: float) -> Walk:
    """The start of a walk up the stock levels."""
    if not is_summed(mean, excess):
        return 0.0, mean, 1.0, 1.0, 0.0, 0.0, 0.0
    baskets_per_unit = math.log1p(excess) / excess if excess > 1e-9 else 1.0
    no_demand = math.exp(-mean * baskets_per_unit)
    return 0.0, mean, 1.0, 1.0, 0.0, no_demand, -baskets_per_unit * no_demand


@subroutine
def stocked_to(walk: Walk, mean: float, excess: float, stock: float) -> Walk:
    """Continue the walk to a higher stock."""
    if not is_summed(mean, excess):
        unmet, slope, tail = _gamma_tail(mean, excess, stock)
        return stock, min(max(unmet, mean - stock, 0.0), mean), slope, tail, 0.0, 0.0, 0.0
    level, unmet, slope, tail, tail_slope, mass, mass_slope = walk
    while level < stock:
        if mass < 1e-15 and level > mean:
            return stock, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0
        tail, tail_slope = tail - mass, tail_slope - mass_slope
        unmet, slope = unmet - tail, slope - tail_slope
        shrink = 1.0 / ((1.0 + excess) * (level + 1.0))
        ratio = (mean + excess * level) * shrink
        mass, mass_slope = mass * ratio, mass_slope * ratio + mass * shrink
        level += 1.0
    return stock, max(unmet, 0.0), max(slope, 0.0), max(tail, 0.0), tail_slope, mass, mass_slope


@compiled
def mean_sales(mean: Floats, excess: Floats, units: Ints) -> Floats:
    """E min(N, units), for each row of means. A column is a product."""
    sales = np.empty(mean.shape)
    for k in range(len(mean)):
        for i in range(len(units)):
            walk = empty_shelf(mean[k, i], excess[k, i])
            sales[k, i] = mean[k, i] - stocked_to(walk, mean[k, i], excess[k, i], float(units[i]))[UNMET]
    return sales


@subroutine
def ample_stock(mean: float, excess: float) -> float:
    """A stock that hardly ever runs out."""
    return mean + AMPLE_DEVIATIONS * math.sqrt(mean * (1.0 + excess)) + 2 * TAIL_UNITS * excess + 1.0


@subroutine
def _gamma_tail(mean: float, excess: float, stock: float) -> tuple[float, float, float]:
    scale = 0.5 + excess
    shape = max(mean, 1e-12) * (1.0 + excess) / (scale * scale)
    x = (stock - mean) / scale + shape
    if x < shape and (shape - x) ** 2 > 40.0 * shape:
        return mean - stock, 1.0, 1.0
    if shape < CUBE_SHAPE:
        above, tail = _small_gamma(shape, x)
        step = 1e-4
        more = _small_gamma(shape + step, x + step * (1.0 - scale / (1.0 + excess)))[0]
        return scale * above, min(max((more - above) / step * (1.0 + excess) / scale, 0.0), 1.0), tail
    spread = 1.0 / (3.0 * math.sqrt(shape))
    centre = 1.0 - spread * spread
    unit = shape / (centre * (centre * centre + 3.0 * spread * spread))
    z = ((x / unit) ** (1.0 / 3.0) - centre) / spread
    tail, density = 0.5 * math.erfc(z / math.sqrt(2.0)), math.exp(-0.5 * z * z) / math.sqrt(2.0 * math.pi)
    beyond = scale * unit * density * spread * (3.0 * centre * (centre + spread * z) + spread * spread * (z * z + 2.0))
    return (mean - stock) * tail + beyond, min(tail + beyond / (2.0 * mean), 1.0), tail


@subroutine
def _small_gamma(shape: float, x: float) -> tuple[float, float]:
    """E(X - x)⁺ and P(X > x) for a gamma variable of scale 1, by the incomplete gamma function's series."""
    if x > 50.0:
        return 0.0, 0.0
    term = total = 1.0 / shape
    divisor = shape
    while term > 1e-15 * total:
        divisor += 1.0
        term *= x / divisor
        total += term
    front = math.exp(shape * math.log(x) - x - math.lgamma(shape))
    tail = max(1.0 - front * total, 0.0)
    return (shape - x) * tail + front, tail
