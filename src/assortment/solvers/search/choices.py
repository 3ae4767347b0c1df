"""What the search allows each product, the space that its units take, and what it adds to a forecast's objective."""

import numpy as np

from assortment.arrays import Record, Records
from assortment.compiled import subroutine
from assortment.problem import Problem, remembered
from assortment.solvers.core.facings import places

# Units are floats, but always whole.
CHOICE = np.dtype(
    [
        ("required", float),  # 1 if it may not be left out
        ("lowest", float),  # units, if carried. The search narrows these two as it goes
        ("highest", float),
        ("centre", float),  # the units around which its menu is finest
        ("floor", float),  # the units that the forecast demands, if carried
        ("least", float),
        ("step", float),
        ("per_facing", float),
        ("unit_space", float),
        ("paddable", float),  # 1 if a space share may call for stock that does not sell
        ("add_cost", float),  # its change cost, if it is not carried now
        ("drop_cost", float),  # and if it is
        ("carry_bonus", float),  # a tie-break for being carried; below 0 if that is a change
        ("idle_cost", float),  # a tie-break for each place in its facings, on top of the storage
        ("stake", float),  # the size of its margin
        ("own", float),  # its first-choice demand
    ]
)

# Tie-breaks. A unit must sell about once in this many periods to be worth shelving, even where storage is free.
IDLE_PERIODS = 1000.0
# An empty place in a facing counts as a little more idle than a filled one, so that facings are filled if that is free.
EMPTY_PLACE = 1.001
# Today's range wins a tie: it is ahead by this share of an average product's margin for each change.
INCUMBENCY = 1e-5


def choices_of(problem: Problem) -> Records:
    rules, choices = problem.constraints, copy_of(remembered(problem, "choices", lambda: _before_limits(problem)))
    choices["required"], choices["paddable"] = rules.required, rules.paddable
    choices["highest"] = problem.stock.fitting(problem.limits.room) * rules.allowed
    return choices


def _before_limits(problem: Problem) -> Records:
    stock, own, choices = problem.stock, problem.first_choice, np.zeros(problem.size, CHOICE)
    choices["lowest"] = choices["least"] = stock.least
    choices["step"], choices["per_facing"], choices["unit_space"] = stock.step, stock.per_facing, stock.unit_space
    choices["centre"] = choices["own"] = own
    choices["stake"] = stake = np.abs(problem.margin)
    choices["add_cost"], choices["drop_cost"] = problem.add_cost, problem.drop_cost

    demand = own.sum()
    incumbency = INCUMBENCY * (stake @ own / problem.size or 1.0)
    least_cost = stake * (min(demand / problem.size, 1.0) / IDLE_PERIODS) + incumbency / (1.0 + demand)
    choices["idle_cost"] = idle_cost = np.maximum(least_cost - problem.storage_cost, 0.0)
    if problem.current is not None:
        least_idle = stock.least + EMPTY_PLACE * (stock.places(stock.least) - stock.least)
        choices["carry_bonus"] = np.where(problem.current, incumbency + idle_cost * least_idle, -incumbency)
    return choices


def copy_of(choices: Records) -> Records:
    """numpy copies records field by field, which takes ten times as long."""
    return choices.view(float).copy().view(CHOICE)


@subroutine
def space_of(choice: Record, units: float) -> float:
    return float(choice.unit_space * places(units, choice.per_facing))


@subroutine
def fullest(choice: Record, units: float) -> float:
    """The highest level that takes the same facings."""
    if choice.per_facing == 1:
        return units
    return float(np.floor(places(units, choice.per_facing) / choice.step) * choice.step)


@subroutine
def emptiest(choice: Record, units: float) -> float:
    """The lowest level that takes the same facings."""
    return float(fullest(choice, units - choice.per_facing) + choice.step)


@subroutine
def change_cost(choice: Record, units: float) -> float:
    return float(choice.add_cost if units > 0 else choice.drop_cost)


@subroutine
def adjustment(choice: Record, units: float) -> float:
    """What the search counts beside the forecast's objective: the tie-breaks, less the cost of a change."""
    idle = units + EMPTY_PLACE * (places(units, choice.per_facing) - units)
    tie_break = choice.carry_bonus - choice.idle_cost * idle if units > 0 else 0.0
    return float(tie_break - change_cost(choice, units))
