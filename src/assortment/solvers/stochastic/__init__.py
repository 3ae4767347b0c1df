"""The stochastic model: shoppers arrive at random, and may try one other product when theirs is missing."""

from assortment.solvers.stochastic.auto import restock
from assortment.solvers.stochastic.model import evaluate, shortfall

__all__ = ["evaluate", "restock", "shortfall"]
