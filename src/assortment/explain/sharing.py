"""Solves shelves that each have their own range, or that all share one, behind one interface."""

from collections.abc import Sequence
from dataclasses import dataclass

from assortment.arrays import Mask
from assortment.dispatch import fault_of, model_of, resolve, run_method
from assortment.explain.stocking import valued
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

    def solve_again(self, problems: Sequence[Problem], starts: Sequence[Solution]) -> list[Solution]:
        """Quick solves of slightly changed shelves, from their earlier solutions. Checked and valued."""
        if not self.one_range:
            return [resolve(problem, self.options, start) for problem, start in zip(problems, starts, strict=True)]
        solutions = self._solve_together(problems, range_of(starts[0]))
        return [self.checked(problem, found) for problem, found in zip(problems, solutions, strict=True)]

    def resize(self, problem: Problem, start: Solution) -> Solution:
        """The same for one shelf with another capacity. A shared range stays as it is."""
        if not self.one_range:
            return resolve(problem, self.options, start)
        return self.checked(problem, Solution(model_of(self.options).restock(problem, range_of(start), self.options)))

    def checked(self, problem: Problem, solution: Solution) -> Solution:
        """The solution with its value; or none, if it breaks a limit."""
        if solution.units is None:
            return solution
        found = valued(problem, solution.units, self.options)
        if fault_of(problem, found.units, found.outcome, self.options):
            return Solution(None)
        return found.as_start(solution)

    def _solve_together(self, problems: Sequence[Problem], start: Mask | None = None) -> list[Solution]:
        from assortment.solvers.group import solve_together  # Loads numba, which only a worker needs.

        return solve_together(problems, self.options, start)


def range_of(solution: Solution) -> Mask:
    assert solution.units is not None
    return solution.units > 0
