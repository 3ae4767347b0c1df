"""Why stores that can each be planned have no range in common."""

from collections.abc import Sequence

from assortment.options import Options
from assortment.problem import Problem, changed
from assortment.rules import Rule
from assortment.solvers.feasibility.clash import minimal_clash, rules_in_words
from assortment.solvers.group.ranges import Ranges


def explain_disagreement(problems: Sequence[Problem], options: Options) -> str:
    """Names rules that cannot hold together, none of which can be left out. Rules with one name count as one."""
    names = [[str(rule) for rule in problem.rules] for problem in problems]
    distinct = {
        name: rule
        for own, store in zip(names, problems, strict=True)
        for name, rule in zip(own, store.rules, strict=True)
    }

    def clash(rules: list[Rule]) -> bool:
        chosen = set(map(str, rules))
        stores = [
            changed(store, rules=[rule for name, rule in zip(own, store.rules, strict=True) if name in chosen])
            for own, store in zip(names, problems, strict=True)
        ]
        return Ranges(stores, options).is_empty()

    rules = rules_in_words(minimal_clash([], list(distinct.values()), clash))
    return (
        f"Each store can be planned on its own, but no one range fits all their shelves and obeys {rules}. "
        "Relax or remove a rule, or plan these stores one by one."
    )
