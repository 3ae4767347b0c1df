"""Solves shelves that each have their own range, or that all share one, behind one interface."""

from collections.abc import Sequence
from dataclasses import dataclass
from importlib import import_module

from assortment.arrays import Mask
from assortment.dispatch import fault_of, resolve, run_method
from assortment.explain.stocking import Stocking, valued
from assortment.options import Options
from assortment.plan import Solution
from assortment.problem import Problem


@dataclass(frozen=True)
class Sharing:
    options: Options
    one_range: bool

    def solve(self, problems: Sequence[Problem]) -> list[Solution]:
        if self.one_range:
            return self._solve_together(problems)
        return [run_method(problem, self.options) for problem in problems]

    def solve_again(self, problems: Sequence[Problem], starts: Sequence[Stocking]) -> list[Stocking | None]:
        """Quick solves of slightly changed shelves, from their earlier plans."""
        if self.one_range:
            solutions = self._solve_together(problems, starts[0].units > 0)
        else:
            solutions = [self._solve_from(problem, start) for problem, start in zip(problems, starts, strict=True)]
        return [self._checked(problem, solution) for problem, solution in zip(problems, solutions, strict=True)]

    def _solve_from(self, problem: Problem, start: Stocking) -> Solution:
        return resolve(problem, self.options, Solution(start.units))

    def _solve_together(self, problems: Sequence[Problem], start: Mask | None = None) -> list[Solution]:
        solve_together = import_module("assortment.solvers.group").solve_together
        solutions: list[Solution] = solve_together(problems, self.options, start)
        return solutions

    def _checked(self, problem: Problem, solution: Solution) -> Stocking | None:
        if solution.units is None:
            return None
        found = valued(problem, solution.units, self.options)
        return None if fault_of(problem, found.units, found.outcome, self.options) else found
