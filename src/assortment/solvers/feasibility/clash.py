"""Which rules make a shelf impossible, in words for a category manager."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from assortment.dispatch import run_method
from assortment.options import Options
from assortment.problem import Problem, changed
from assortment.rules import Rule, as_constraints
from assortment.solvers.feasibility.arithmetic import lowest_total
from assortment.solvers.feasibility.search import find_feasible

MOST_RULES_NAMED = 20
# A shelf this many times the size of the whole range's needs stands for one without a capacity.
ROOMY = 1000.0


def explain_clash(problem: Problem, options: Options) -> str:
    """For a shelf that is proven infeasible: rules that cannot hold together, none of which can be left out."""
    by_rules_alone = find_feasible(problem, options).infeasible
    if not by_rules_alone and run_method(problem, replace(options, method="auto")).infeasible:
        options = replace(options, method="auto")

    def is_infeasible(shelf: Problem) -> bool:
        return (find_feasible(shelf, options) if by_rules_alone else run_method(shelf, options)).infeasible

    whole_range = float(problem.space @ (problem.min_stock + problem.first_choice + problem.case_pack))
    roomy = max(problem.capacity, ROOMY * whole_range)
    lifted: dict[str, Any] = {"capacity": roomy, "max_products": None, "min_fill_rate": 0.0}
    core, limits = problem, []
    for name, value in lifted.items():
        if getattr(problem, name) != value:
            if is_infeasible(looser := changed(core, **{name: value})):
                core = looser
            else:
                limits.append(name)

    # Masks are quicker than positions to turn into constraints, which happens once for each subset tried.
    rules = [replace(rule, products=rule.members(problem.size), label=str(rule)) for rule in problem.rules]
    core = changed(core, rules=minimal_clash([], rules, lambda subset: is_infeasible(changed(core, rules=subset))))
    figures = _figures(core, options, limits, roomy) if by_rules_alone else _model_reason(core, options, limits)
    return " ".join(filter(None, [_headline(core, limits), figures, _remedy(core, limits)]))


def minimal_clash(kept: list[Rule], candidates: list[Rule], clash: Callable[[list[Rule]], bool]) -> list[Rule]:
    """The candidates needed for a clash beside `kept`, found by halving (Junker's QuickXplain)."""
    if len(candidates) <= 1:
        return candidates
    first, second = candidates[: len(candidates) // 2], candidates[len(candidates) // 2 :]
    from_second = [] if clash(kept + first) else minimal_clash(kept + first, second, clash)
    from_first = [] if from_second and clash(kept + from_second) else minimal_clash(kept + from_second, first, clash)
    return from_first + from_second


def _headline(core: Problem, limits: list[str]) -> str:
    names = [f"“{rule}”" for rule in core.rules[:MOST_RULES_NAMED]]
    if len(core.rules) > MOST_RULES_NAMED:
        names.append(f"{len(core.rules) - MOST_RULES_NAMED} more")
    described = {
        "capacity": f"a capacity of {core.capacity:,.6g}",
        "max_products": f"a limit of {_count(core.max_products or 0, 'product')}",
        "min_fill_rate": f"a minimum fill rate of {100 * core.min_fill_rate:.4g}%",
    }
    within = " with " + in_words([described[name] for name in limits]) if limits else ""
    if len(core.rules) == 1:
        return f"The rule {names[0]} cannot be met on this shelf{within}."
    return f"The rules {in_words(names)} cannot be met together on this shelf{within}."


def _figures(core: Problem, options: Options, limits: list[str], roomy: float) -> str:
    rules, least = core.constraints, core.min_stock
    if (rules.required & ~rules.allowed).any():
        return "The same product is both required and excluded."
    required = _count(int(rules.required.sum()), "product")
    if rules.required.sum() > rules.max_products:
        return f"{required} must be carried, and at most {rules.max_products} may be."
    if (need := core.space @ (least * rules.required)) > core.capacity:
        return f"The minimum facings of the {required} that must be carried take {need:,.6g}."
    sentences = [_best_case(core, rule) for rule in core.rules]
    if "capacity" in limits and (units := find_feasible(changed(core, capacity=roomy), options).units) is not None:
        enough = np.ceil(np.round(100 * core.space @ units, 6)) / 100
        sentences.append(f"A capacity of {enough:,.10g} would be enough.")
    return " ".join(filter(None, sentences))


def _best_case(core: Problem, rule: Rule) -> str:
    """How near a rule on the range can come to being met, where counting shows that it falls short."""
    row = as_constraints([rule], core.space, core.demand, core.current, None)
    if not len(row.limit) or row.per_unit.any():
        return ""
    lowest = lowest_total(core, core.min_stock, row.per_product[0])
    if lowest <= row.limit[0]:
        return ""
    match rule.kind:
        case "min_products":
            return f"At most {_count(round(-lowest), 'such product')} can be carried."
        case "max_products":
            return f"{_count(round(lowest), 'such product')} must be carried."
        case "max_changes":
            return f"It takes at least {_count(round(lowest - row.limit[0] + (rule.value or 0)), 'change')}."
        case "min_demand_coverage":
            return f"At most {abs(lowest):.1%} of the demand can be covered."
    return ""


def _model_reason(core: Problem, options: Options, limits: list[str]) -> str:
    if "min_fill_rate" in limits:
        return "The minimum facings alone would do, but the fill rate calls for more stock."
    if options.model == "deterministic":
        return "The minimum facings alone would do, but the deterministic model stocks all of a product's demand."
    if options.model == "knapsack":
        return "The knapsack model stocks each product's minimum facing and no more."
    return ""


def _remedy(core: Problem, limits: list[str]) -> str:
    steps = {
        "capacity": "give the shelf more space",
        "max_products": "raise the shelf's max_products",
        "min_fill_rate": "lower the minimum fill rate",
    }
    first = "Relax or remove " + ("the rule" if len(core.rules) == 1 else "one of these rules")
    return ", or ".join([first, *(steps[name] for name in limits)]) + "."


def in_words(items: list[str]) -> str:
    return items[0] if len(items) == 1 else f"{', '.join(items[:-1])} and {items[-1]}"


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
