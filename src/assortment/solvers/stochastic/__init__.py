"""The stochastic model: shoppers arrive at random, and may try one other product when theirs is missing."""

from assortment.solvers.stochastic.model import evaluate, shortfall
from assortment.solvers.stochastic.stock import restock

__all__ = ["evaluate", "restock", "shortfall"]
