"""What expires of a stock that is topped up each period and sold oldest first, where it lasts beyond one period.

A delivery can stay for `span` periods, its life rounded up, and expires when the share `moment` of the last has gone.
Of a stock S, at least (S - requests over a life)⁺ expires in any span. More does, since a lull wastes stock whenever it
begins. How much more has no closed form, so it is read from a table, which `tabulate.py` makes.
"""

import math
from functools import cache
from pathlib import Path

import numpy as np

from assortment.arrays import Floats
from assortment.compiled import subroutine
from assortment.solvers.stochastic.demand import SOLD_OUT, UNMET, Walk

TABLE_FILE = Path(__file__).with_name("expiry.npy")

# The table's five axes.
SPANS = np.array([2.0, 3.0, 4.0, 6.0, 10.0, 24.0, 80.0])
MOMENTS = np.array([0.0, 0.3, 0.6, 0.85, 1.0])
STOCKS = np.array([1.0, 2.0, 3.0, 5.0, 8.0, 16.0, 50.0, 400.0])
# √(excess / (excess + S)): how large the lumps of demand are beside the stock.
LUMPS = np.array([0.0, 0.25, 0.45, 0.62, 0.78, 0.92])
# The mean leftover, E(S - requests over a life)⁺, in standard deviations of those requests.
LEFTOVERS = np.array([0.002, 0.008, 0.03, 0.08, 0.17, 0.3, 0.5, 0.8, 1.25, 2.0, 3.2, 6.0, 12.0, 24.0])
# The scales on which the table is nearest to straight.
_SPAN_SCALE, _STOCK_SCALE, _LEFTOVER_SCALE = -(SPANS**-0.5), -(STOCKS**-0.5), np.log(LEFTOVERS)

# A cell's three figures, each as a multiple of a simple estimate.
MORE_WASTE = 0  # the logarithm of the waste, over leftover / span
GAP = 1  # the root of the share of sales lost after the moment of expiry, over waste / S
HEAP = 2  # E waste² / E waste, over the mean leftover when there is any

# Below this share of the stock, a leftover is rounding error.
NO_LEFTOVER = 1e-9


@cache
def expiry_table() -> Floats:
    table: Floats = np.load(TABLE_FILE).astype(np.float64)
    return table


@subroutine
def expiry(table: Floats, life: float, walk: Walk, mean: float, excess: float) -> tuple[float, float, float]:
    """The waste in a period, the share of the sales after the moment of expiry that it costs, and E waste² / E waste.

    `walk` stands at the stock, for the requests over a life, which have this mean and excess.
    """
    stock, span = walk[0], np.ceil(life)
    leftover = stock - mean + walk[UNMET]
    if leftover <= NO_LEFTOVER * stock:
        return 0.0, 0.0, 1.0
    # Long lives lie beyond the table, where its last slope holds. On the other axes its edge does.
    a, along_a = _locate(_SPAN_SCALE, -1.0 / math.sqrt(span), math.inf)
    b, along_b = _locate(MOMENTS, life - span + 1.0, 1.0)
    c, along_c = _locate(_STOCK_SCALE, -1.0 / math.sqrt(stock), 1.0)
    d, along_d = _locate(LUMPS, math.sqrt(excess / (excess + stock)), 1.0)
    e, along_e = _locate(_LEFTOVER_SCALE, math.log(leftover / math.sqrt(mean * (1.0 + excess))), 1.0)
    more = gap = heap = 0.0
    for corner in range(16):
        i, j, k, m = corner & 1, corner >> 1 & 1, corner >> 2 & 1, corner >> 3
        weight = (along_a if i else 1.0 - along_a) * (along_b if j else 1.0 - along_b)
        weight *= (along_c if k else 1.0 - along_c) * (along_d if m else 1.0 - along_d)
        cells, low, high = table[a + i, b + j, c + k, d + m], weight * (1.0 - along_e), weight * along_e
        more += low * cells[e, MORE_WASTE] + high * cells[e + 1, MORE_WASTE]
        gap += low * cells[e, GAP] + high * cells[e + 1, GAP]
        heap += low * cells[e, HEAP] + high * cells[e + 1, HEAP]
    waste = min(leftover * math.exp(max(more, 0.0)), stock) / span
    heap *= leftover / max(1.0 - walk[SOLD_OUT], leftover / stock)
    return waste, gap * gap * waste / stock, max(heap, waste, 1.0)


@subroutine
def _locate(nodes: Floats, value: float, furthest: float) -> tuple[int, float]:
    """The node below a value, and the share of the way from there to the next."""
    node = 0
    while node + 2 < len(nodes) and nodes[node + 1] < value:
        node += 1
    return node, min(max((value - nodes[node]) / (nodes[node + 1] - nodes[node]), 0.0), furthest)
