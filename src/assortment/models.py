"""What each model supports. Code asks these facts, and never a model's name. `solvers.registry` holds their code."""

from typing import NamedTuple

METHODS = ("auto", "milp", "greedy", "ml")


class Supports(NamedTuple):
    # Demand, substitution and storage cost count. If not, a carried product stands at its least stock and sells one.
    demand: bool
    # Demand is random and stock may run out, so there are bad periods to be averse to and a fill rate to keep.
    stockouts: bool
    milp: bool
    # Stock that outlives its shelf life is thrown away, and paid for.
    waste: bool = False

    @property
    def stocks_all_demand(self) -> bool:
        return self.demand and not self.stockouts


MODELS = {
    "stochastic": Supports(demand=True, stockouts=True, milp=False, waste=True),
    "scenario": Supports(demand=True, stockouts=True, milp=True),
    "deterministic": Supports(demand=True, stockouts=False, milp=True),
    "knapsack": Supports(demand=False, stockouts=False, milp=True),
}
