"""Which products to carry, and how many of each. Only the names below are public."""

from assortment.dispatch import solve
from assortment.plan import Plan
from assortment.problem import Problem
from assortment.rules import Rule

__version__ = "0.2.0"
__all__ = ["Plan", "Problem", "Rule", "solve"]
