"""Fills numba's cache for each model, as a first dbt run does for its own."""

from assortment.explain.origins import AVAILABILITY
from assortment.models import MODELS
from assortment.options import Options
from assortment.pipeline.settings import Recipe
from assortment.pipeline.warm_up import PERISHABLE_LIFE, load_solver

if __name__ == "__main__":
    for model in MODELS:
        load_solver(Recipe(Options(model), guards=(AVAILABILITY,)))
    load_solver(Recipe(Options(), guards=(AVAILABILITY,)), PERISHABLE_LIFE)
