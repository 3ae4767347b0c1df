"""Makes the table that `expiry.py` reads: `python -m assortment.solvers.stochastic.tabulate`, in about two minutes.

What leaves the shelf in one period is delivered for the next. So the oldest delivery is the stock less what left in the
last span - 1 periods, and the part of it that is not asked for in time expires. Each cell follows that recursion for
one product, through some hundred thousand periods of negative binomial requests.
"""

import itertools
import math

import numpy as np

from assortment.arrays import Floats, Ints
from assortment.compiled import compiled, subroutine
from assortment.solvers.stochastic.demand import SOLD_OUT, UNMET, empty_shelf, stocked_to
from assortment.solvers.stochastic.expiry import GAP, LEFTOVERS, LUMPS, MOMENTS, SPANS, STOCKS, TABLE_FILE

# Periods a cell, for each root of its span. Where the leftover is below RARE, up to MOST_FOR_RARE times as many.
PERIODS, RARE, MOST_FOR_RARE = 80_000, 0.1, 4.0
# A draw starts from the nearest of so many quantiles.
QUANTILES = 1024


def main() -> None:
    axes = (SPANS, MOMENTS, STOCKS, LUMPS, LEFTOVERS)
    uniform = np.random.default_rng(0).random((int(PERIODS * math.sqrt(SPANS[-1]) * MOST_FOR_RARE), 2))
    cells = [cell(*point, uniform) for point in itertools.product(*axes)]
    table = np.reshape(cells, (*map(len, axes), -1))
    # No sales follow an expiry at the period's end, so that edge takes its neighbour's figure.
    table[:, -1, ..., GAP] = table[:, -2, ..., GAP]
    np.save(TABLE_FILE, table.astype(np.float16))


def cell(span: float, moment: float, stock: float, lump: float, leftover: float, uniform: Floats) -> list[float]:
    """MORE_WASTE, GAP and HEAP, from two uniform numbers a period."""
    life, excess = span - 1.0 + moment, stock * lump**2 / (1.0 - lump**2)
    mean, heap = _mean_for(leftover, stock, excess)
    early, late = (_tails(mean / life * share, excess, int(stock)) for share in (moment, 1.0 - moment))
    periods = int(PERIODS * math.sqrt(span) * min(max(math.sqrt(RARE / leftover), 1.0), MOST_FOR_RARE))
    late_sales = np.cumsum(late) - late  # expected, from each stock
    starts = (_quantiles(early), _quantiles(late))
    waste, square, left, lost_share = _follow(early, late, starts, late_sales, int(span), uniform[:periods])
    gap = lost_share / (1.0 - moment) / (waste / stock) if moment < 1 else 0.0
    return [math.log(waste * span / left), math.sqrt(gap), square / waste / heap]


@compiled
def _mean_for(leftover: float, stock: float, excess: float) -> tuple[float, float]:
    """The mean requests over a life that leave so many deviations, and the mean leftover when there is any."""
    low, high, heap = 1e-9, 1e9, 1.0
    for _ in range(50):
        mean = math.sqrt(low * high)
        walk = stocked_to(empty_shelf(mean, excess), mean, excess, stock)
        left = stock - mean + walk[UNMET]
        heap = left / (1.0 - walk[SOLD_OUT])
        low, high = (mean, high) if left > leftover * math.sqrt(mean * (1.0 + excess)) else (low, mean)
    return low, heap


@compiled
def _tails(mean: float, excess: float, stock: int) -> Floats:
    """P(requests > k) for each k below the stock, and then 0: requests beyond the stock change nothing."""
    tails, tail = np.zeros(stock + 1), 1.0
    mass = math.exp(-mean * (math.log1p(excess) / excess if excess else 1.0))
    for k in range(stock):
        tail -= mass
        tails[k] = max(tail, 0.0)
        mass *= (mean + excess * k) / ((1.0 + excess) * (k + 1.0))
    return tails


@compiled
def _follow(
    early: Floats, late: Floats, starts: tuple[Ints, Ints], late_sales: Floats, span: int, uniform: Floats
) -> tuple[float, float, float, float]:
    """The means of the waste, its square and the leftover, and the share of sales that expiry costs.

    The leftover is that of the same requests, so that most of the noise cancels in the waste's ratio to it.
    """
    stock, (early_start, late_start) = len(early) - 1, starts
    # What left, and what was asked for, in each of the last span - 1 periods. Deliveries begin about equal.
    gone, asked = np.zeros(span - 1, np.int64), np.zeros(span - 1, np.int64)
    gone[:] = stock // span
    all_gone, all_asked, slot, warm_up = stock // span * (span - 1), 0, 0, len(uniform) // 20
    waste = square = left = lost = sales = 0.0
    for period in range(len(uniform)):
        before, after = _draw(early, early_start, uniform[period, 0]), _draw(late, late_start, uniform[period, 1])
        expired = max(stock - all_gone - before, 0)
        if period >= warm_up:
            waste, square, left = waste + expired, square + expired**2, left + max(stock - all_asked - before, 0)
            lost += late_sales[stock - before] - late_sales[stock - before - expired]
            sales += before + late_sales[stock - before]
        leaving = min(before + expired + after, stock)
        all_gone, all_asked = all_gone + leaving - gone[slot], all_asked + before + after - asked[slot]
        gone[slot], asked[slot] = leaving, before + after
        slot = slot + 1 if slot + 2 < span else 0
    periods = len(uniform) - warm_up
    return waste / periods, square / periods, left / periods, lost / (sales + 1e-300)


def _quantiles(tails: Floats) -> Ints:
    return np.searchsorted(-tails, -np.arange(1, QUANTILES + 1) / QUANTILES)


@subroutine
def _draw(tails: Floats, start: Ints, uniform: float) -> int:
    k = start[int(uniform * QUANTILES)]
    while tails[k] > uniform:
        k += 1
    return int(k)


if __name__ == "__main__":
    main()
