"""Which rules make a shelf impossible, in words for a category manager."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from assortment.options import Options
from assortment.problem import Problem, changed
from assortment.rule_kinds import KINDS
from assortment.rules import Rule
from assortment.solvers.core.clock import GRACE_SECONDS, Clock
from assortment.solvers.feasibility.arithmetic import least_excess
from assortment.solvers.feasibility.search import find_feasible
from assortment.solvers.registry import model_of
from assortment.wording import counted, in_words

MOST_RULES_NAMED = 20
# A shelf this many times the size of the whole range's needs stands for one without a capacity.
ROOMY = 1000.0
REMEDIES = {
    "capacity": "give the shelf more space",
    "max_products": "raise the shelf's max_products",
    "min_fill_rate": "lower the minimum fill rate",
}


def explain_clash(problem: Problem, options: Options) -> str:
    """For a shelf that is proven infeasible: rules that cannot hold together, none of which can be left out."""
    options = replace(options, method="auto")
    by_rules_alone = find_feasible(problem, options).infeasible
    solve = find_feasible if by_rules_alone else model_of(options).solve
    core, limits = culprits(problem, options, lambda shelf, timed: solve(shelf, timed).infeasible)

    within = f" with {in_words(limits_in_words(core, limits))}" if limits else ""
    together = " together" if len(core.rules) > 1 else ""
    headline = f"T{rules_in_words(core.rules)[1:]} cannot be met{together} on this shelf{within}."
    figures = _figures(core, options, limits) if by_rules_alone else _model_reason(options, limits)
    first = "Relax or remove " + ("the rule" if len(core.rules) == 1 else "one of these rules")
    remedy = ", or ".join([first, *(REMEDIES[name] for name in limits)]) + "."
    return " ".join(filter(None, [headline, figures, remedy]))


def culprits(
    problem: Problem, options: Options, fails: Callable[[Problem, Options], bool]
) -> tuple[Problem, list[str]]:
    """The shelf with only the rules and limits that it takes to fail, and the names of those limits.

    Once a time limit has passed, whatever has not been cleared stays in.
    """
    clock = Clock(options.time_limit).at_least(GRACE_SECONDS)

    def still_fails(**changes: Any) -> bool:
        return not clock.is_up and fails(changed(core, **changes), clock.limit(options))

    core, limits = problem, []
    for name, lifted in {"capacity": _roomy(problem), "max_products": None, "min_fill_rate": 0.0}.items():
        if getattr(problem, name) == lifted:
            continue
        if still_fails(**{name: lifted}):
            core = changed(core, **{name: lifted})
        else:
            limits.append(name)
    rules = (
        [] if still_fails(rules=[]) else minimal_clash([], list(problem.rules), lambda some: still_fails(rules=some))
    )
    return changed(core, rules=rules), limits


def minimal_clash(kept: list[Rule], candidates: list[Rule], clash: Callable[[list[Rule]], bool]) -> list[Rule]:
    """The candidates needed for a clash beside `kept`, found by halving (Junker's QuickXplain)."""
    if len(candidates) <= 1:
        return candidates
    first, second = candidates[: len(candidates) // 2], candidates[len(candidates) // 2 :]
    from_second = [] if clash(kept + first) else minimal_clash(kept + first, second, clash)
    from_first = [] if from_second and clash(kept + from_second) else minimal_clash(kept + from_second, first, clash)
    return from_first + from_second


def rules_in_words(rules: Sequence[Rule]) -> str:
    names = [f"“{rule}”" for rule in rules[:MOST_RULES_NAMED]]
    if len(rules) > MOST_RULES_NAMED:
        names.append(f"{len(rules) - MOST_RULES_NAMED} more")
    return f"the rule{'s' * (len(rules) > 1)} {in_words(names)}"


def limits_in_words(problem: Problem, limits: list[str]) -> list[str]:
    described = {
        "capacity": f"a capacity of {problem.capacity:,.6g}",
        "max_products": f"a limit of {counted(problem.max_products or 0, 'product')}",
        "min_fill_rate": f"a minimum fill rate of {100 * problem.min_fill_rate:.4g}%",
    }
    return [described[name] for name in limits]


def _roomy(problem: Problem) -> float:
    whole_range = problem.stock.space_of(problem.stock.covering(problem.first_choice + problem.min_stock)).sum()
    return max(problem.capacity, ROOMY * float(whole_range))


def _figures(core: Problem, options: Options, limits: list[str]) -> str:
    rules = core.constraints
    if (rules.required & ~rules.allowed).any():
        return "The same product is both required and excluded."
    required = counted(rules.required.sum(), "product")
    if rules.required.sum() > rules.max_products:
        return f"{required} must be carried, and at most {rules.max_products} may be."
    if (need := core.stock.space_of(core.min_stock) @ rules.required) > core.capacity:
        return f"The minimum facings of the {required} that must be carried take {need:,.6g}."
    sentences = [_best_case(core, rule) for rule in core.rules[:MOST_RULES_NAMED]]
    if "capacity" in limits:
        units = find_feasible(changed(core, capacity=_roomy(core)), options).units
        if units is not None:
            enough = np.ceil(np.round(100 * core.stock.space_of(units).sum(), 6)) / 100
            sentences.append(f"A capacity of {enough:,.10g} would be enough.")
    return " ".join(filter(None, sentences))


def _best_case(core: Problem, rule: Rule) -> str:
    """How near a rule on the range can come to being met, where counting shows that it falls short."""
    excess = least_excess(core, core.min_stock, changed(core, rules=[rule], max_products=None).limits).max()
    words = KINDS[rule.kind].best_case
    return words(rule.value or 0.0, excess) if words and excess > 0 else ""


def _model_reason(options: Options, limits: list[str]) -> str:
    if "min_fill_rate" in limits:
        return "The minimum facings alone would do, but the fill rate calls for more stock."
    if options.supports.stocks_all_demand:
        return f"The minimum facings alone would do, but the {options.model} model stocks all of a product's demand."
    if not options.supports.demand:
        return f"The {options.model} model stocks each product's minimum facing and no more."
    return ""
