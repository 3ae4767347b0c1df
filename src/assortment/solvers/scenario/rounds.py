"""Solves the MILP with wide bands of scenarios first, and with narrower ones only while they are needed."""

import math

import pulp

from assortment.options import Options
from assortment.plan import Solution
from assortment.problem import Problem
from assortment.solvers.core.clock import Clock
from assortment.solvers.pulp_backend import GAP, maximise
from assortment.solvers.scenario.formulation import Formulation, coefficient_count
from assortment.solvers.scenario.model import best_of, evaluate_at
from assortment.solvers.scenario.traffic import Traffic, band_starts, risk_weights

FIRST_BANDS = 6
# Bands, and the gap below which narrower bands help more than a longer search.
ROUNDS = ((FIRST_BANDS, 1e-3), (24, 2e-4), (96, 2e-5), (math.inf, GAP))
# A round on bands stops within this share of the wanted gap. One that ends this far outside its own was cut short.
GAP_SHARE, GAP_SLACK = 0.8, 1.1
# Beyond this, PuLP needs minutes and gigabytes merely to write the model down.
MOST_COEFFICIENTS, COEFFICIENTS_A_SECOND = 2_000_000, 100_000
# Without a time limit, a round ends after so many nodes. The clock is a last resort, as its cut varies between runs.
DEFAULT_NODES, DEFAULT_SECONDS = 500, 60.0


def solve_in_rounds(problem: Problem, options: Options, traffic: Traffic, start: Solution, gap: float) -> Solution:
    """Improve on the plan and the bound of `start` until they are within `gap`, or a limit ends the search."""
    clock = Clock(options.time_limit or DEFAULT_SECONDS)
    nodes = None if options.time_limit else DEFAULT_NODES
    best, bound, message = start.units, math.inf if start.bound is None else start.bound, ""
    for bands, worthwhile_gap in ROUNDS:
        starts = band_starts(traffic, risk_weights(traffic, options), bands, problem.min_fill_rate)
        size = coefficient_count(problem, traffic, len(starts))
        if size > min(MOST_COEFFICIENTS, clock.left * COEFFICIENTS_A_SECOND):
            message = "The time limit is too short to write the MILP down." if bands == FIRST_BANDS else ""
            break
        is_exact = len(starts) == len(traffic.visits)
        round_gap = gap if is_exact else max(worthwhile_gap, GAP_SHARE * gap)
        model = Formulation(problem, options, traffic, starts)
        if best is not None:
            model.start_from(best)
        found = maximise(
            model.milp, model.objective, model.units, clock.limit(options), gap=round_gap, node_limit=nodes
        )
        if found.units is None:
            if found.infeasible and best is None:
                return found
            message = found.message if bands == FIRST_BANDS else ""
            break
        best = best_of(problem, options, traffic, best, found.units)
        bound = min(bound, math.inf if found.bound is None else found.bound)
        reached = -math.inf if best is None else evaluate_at(problem, best, options, traffic)[0].objective
        was_cut_short = found.bound is None or not _is_within(
            pulp.value(model.objective), found.bound, GAP_SLACK * round_gap
        )
        if is_exact or was_cut_short or _is_within(reached, bound, gap):
            break
    if best is None:
        return Solution(None, message=f"{start.message} {message}".strip())
    message = message and f"{message} This plan and its bound come from the method auto."
    return Solution(best, bound if math.isfinite(bound) else None, message=message)


def _is_within(value: float | None, bound: float, gap: float) -> bool:
    return bound - (value or 0.0) <= gap * abs(bound) + 1e-9
