"""Has a process load the solver, or compile it if that has not been done, before the real shelves are ready."""

import gc
import math
from dataclasses import replace

import numpy as np
import pyarrow as pa

from assortment.explain.stocking import restocked
from assortment.explain.variants import holds_across_delta, rule_costs, space_curve
from assortment.pipeline.results import as_arrow
from assortment.pipeline.settings import Recipe
from assortment.problem import Problem
from assortment.rules import Rule

# In periods. It ends in the course of one, which takes the solver down all its paths for waste.
PERISHABLE_LIFE = 1.5


def load_solver(recipe: Recipe, shelf_life: float = math.inf) -> None:
    # Compiling makes many objects and little garbage. Not looking for it saves a tenth of the time.
    gc.disable()
    try:
        _plan_made_up_shelves(recipe, shelf_life)
    finally:
        gc.enable()
    as_arrow([], pa.array([], pa.string()))  # pyarrow, too, loads its parts on first use.


def _plan_made_up_shelves(recipe: Recipe, shelf_life: float) -> None:
    """They take the solver down each of its usual paths."""
    sharing = replace(recipe.sharing, options=replace(recipe.options, method="auto", time_limit=None))
    for size, rules in ((8, []), (8, [Rule("max_space_share", 0.3, [0, 1])]), (120, [Rule("max_products", 6)])):
        rank = np.arange(1.0, size + 1)
        problem = Problem(
            margin=1 + rank % 3,
            demand=10 / rank,
            dispersion=1 + rank % 2,
            capacity=20,
            delta=0.5,
            min_fill_rate=max(recipe.min_fill_rate, recipe.availability),
            current=rank <= 3,
            rules=rules,
            shelf_life=shelf_life,
            waste_cost=1,
        )
        problems = [problem] * (2 if sharing.one_range else 1)
        plan = sharing.checked(problem, sharing.solve(problems)[0])
        restocked(problem, rank <= 3, sharing.options)
        if plan.units is not None:
            starts = [plan] * len(problems)
            space_curve(problem, plan, sharing)
            holds_across_delta(problems, starts, [(0.2, 0.8)] * len(problems), sharing)
            rule_costs(problems, starts, sharing)
