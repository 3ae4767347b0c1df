"""Price the shelf's space, and let each product pick its stock."""

import numpy as np

from assortment.arrays import Ints, Mask
from assortment.options import Options
from assortment.plan import Solution
from assortment.problem import Problem, violation
from assortment.solvers.stochastic.model import evaluate, sold


def solve(problem: Problem, options: Options) -> Solution:
    if options.risk_aversion or problem.min_fill_rate:
        return Solution(None, message="method auto cannot honour risk or a fill rate; use the model scenario")
    units = _priced(problem, problem.constraints.required, problem.constraints.allowed)
    if violation(problem, units):
        from assortment.solvers.feasibility import find_feasible

        found = find_feasible(problem, options, prefer=units)
        if found.units is None:
            return found
        better = restock(problem, found.units > 0, options)
        units = found.units if better is None else better
    now = None if problem.current is None else restock(problem, problem.current, options)
    if now is not None and evaluate(problem, now, options).objective >= evaluate(problem, units, options).objective:
        units = now
    return Solution(units)


def resolve(problem: Problem, options: Options, start_units: Ints) -> Solution:
    return solve(problem, options)


def restock(problem: Problem, carried: Mask, options: Options) -> Ints | None:
    units = _priced(problem, carried, carried)
    return None if violation(problem, units) else units


def _priced(problem: Problem, required: Mask, allowed: Mask) -> Ints:
    own, pack, columns = problem.first_choice, problem.case_pack, np.arange(problem.size)
    mean = own + problem.delta * problem.alpha.inflow(own * np.where(required, 0.0, np.where(allowed, 0.3, 1.0)))
    top = mean + 3 * np.sqrt(mean * problem.dispersion + (problem.traffic_cv * mean) ** 2)
    levels = np.maximum(np.ceil(np.linspace(0, 1, 16)[:, None] * top / pack).astype(np.int64) * pack, problem.min_stock)
    levels[0] *= required
    levels *= allowed
    gain = problem.margin - 0.3 * problem.delta * problem.alpha.onward(problem.margin)
    value = gain * sold(problem, mean, levels)[0] - problem.storage_cost * levels
    room = levels * problem.space
    low, high = 0.0, float(np.abs(gain / problem.space).max()) + 1
    for _ in range(25):
        price = (low + high) / 2
        fits = room[(value - price * room).argmax(axis=0), columns].sum() <= problem.capacity
        low, high = (low, price) if fits else (price, high)
    units: Ints = levels[(value - high * room).argmax(axis=0), columns]
    return units
