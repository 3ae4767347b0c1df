"""Whether any plan obeys a shelf's rules, and if none does, which rules clash."""

from assortment.solvers.feasibility.clash import explain_clash
from assortment.solvers.feasibility.search import find_feasible

__all__ = ["explain_clash", "find_feasible"]
