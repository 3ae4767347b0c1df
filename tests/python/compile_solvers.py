"""Fills numba's cache with one small solve under each model."""

from assortment import Problem, solve
from assortment.models import MODELS

if __name__ == "__main__":
    for model in MODELS:
        solve(Problem(margin=[3, 2, 1, 2], demand=[4, 3, 5, 2], space=[1, 2, 1, 3], capacity=6, delta=0.5), model)
