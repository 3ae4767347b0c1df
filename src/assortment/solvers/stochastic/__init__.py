"""The stochastic model: shoppers arrive at random, and may try one other product when theirs is missing."""

from assortment.solvers.stochastic.auto import least_stock, resolve, restock, solve
from assortment.solvers.stochastic.model import evaluate, shortfall

__all__ = ["evaluate", "least_stock", "resolve", "restock", "shortfall", "solve"]
