"""Fills numba's cache for each model, as a first dbt run does for its own."""

from assortment import Problem, solve
from assortment.explain.origins import AVAILABILITY
from assortment.models import MODELS
from assortment.options import Options
from assortment.pipeline.settings import Recipe
from assortment.pipeline.warm_up import load_solver

if __name__ == "__main__":
    for model in MODELS:
        load_solver(Recipe(Options(model), guards=(AVAILABILITY,)))
    solve(Problem(margin=[1, 2], demand=[3, 1], capacity=9, shelf_life=1.5, waste_cost=1, min_fill_rate=0.8))
