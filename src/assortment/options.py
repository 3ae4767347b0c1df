"""How to solve, as opposed to what."""

from dataclasses import dataclass

from assortment.arrays import number, one_of, whole_number
from assortment.limits import MAX_SCENARIOS
from assortment.models import METHODS, MODELS, Supports
from assortment.wording import in_words


@dataclass(frozen=True)
class Options:
    """The arguments of `solve`, checked."""

    model: str = "stochastic"
    method: str = "auto"
    time_limit: float | None = None
    seed: int = 0
    solver: str = "HiGHS"
    formulation: str = "compact"
    ml_labels: str = "marginal"
    scenarios: int = 500
    risk_aversion: float = 0.0
    risk_tail: float = 0.1

    def __post_init__(self) -> None:
        one_of("model", self.model, tuple(MODELS))
        one_of("method", self.method, METHODS)
        one_of("formulation", self.formulation, ("compact", "pairwise"))
        one_of("ml_labels", self.ml_labels, ("marginal", "tournament"))
        if self.time_limit is not None and number("time_limit", self.time_limit) == 0:
            raise ValueError("time_limit must be above 0 seconds, or None")
        if not isinstance(self.solver, str):
            raise ValueError(f"solver must be the name of a solver that PuLP knows, not {self.solver!r}")
        for name, checked in {
            "seed": whole_number("seed", self.seed, 0, 2**32 - 1),
            "scenarios": whole_number("scenarios", self.scenarios, 1, MAX_SCENARIOS),
            "risk_aversion": number("risk_aversion", self.risk_aversion, 0.0, 1.0),
            "risk_tail": number("risk_tail", self.risk_tail, 0.0, 1.0),
        }.items():
            object.__setattr__(self, name, checked)
        if self.method == "milp" and not self.supports.milp:
            able = in_words([name for name, model in MODELS.items() if model.milp], "or")
            raise ValueError(f"method milp needs the model {able}: {self.model} has no MILP")
        if self.risk_aversion and not self.supports.stockouts:
            able = in_words([name for name, model in MODELS.items() if model.stockouts], "or")
            raise ValueError(f"risk_aversion needs the model {able}: {self.model} has no bad periods")

    @property
    def supports(self) -> Supports:
        return MODELS[self.model]
