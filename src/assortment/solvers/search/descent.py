"""The state of one shelf's search, and its two ways to a good plan: by prices alone, and by steps that are checked."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from assortment.arrays import Floats, Ints, Mask, Records
from assortment.compiled import compiled
from assortment.solvers.core.clock import Clock
from assortment.solvers.core.limits import Limits
from assortment.solvers.search import menu as menus
from assortment.solvers.search.choices import adjustment, space_of
from assortment.solvers.search.forecast import Forecast
from assortment.solvers.search.mending import mend
from assortment.solvers.search.packing import pack
from assortment.solvers.search.prices import add_use, answer_prices, set_prices, soften

# A step must gain this share of the score.
NEGLIGIBLE = 1e-5
# Tries at mending a plan that breaks a limit. Floors take more, as they move with every try.
REPAIRS, REPAIRS_WITH_FLOORS = 3, 10
# What is left of the penalty on change after a step that succeeds, and its least growth after one that fails.
PENALTY_DECAY, PENALTY_GROWTH = 0.3, 2.0
# The share of the time left that rounds of pricing may take at a stretch.
BALANCING_TIME = 0.3
# A menu may understate a gain by this share.
MENU_ERROR = 0.3
# Each product gets NEAR_STEPS_IN_ALL / n single steps to each side of its centre, from the fewest to the most.
NEAR_STEPS_IN_ALL, FEWEST_NEAR_STEPS, MOST_NEAR_STEPS = 60, 2, 8
# A space share can be met by odd combinations of levels, so a shelf this small under one gets this many times more.
SMALL_SHELF, NEAR_STEPS_FOR_SHARES = 16, 3


class Retry(NamedTuple):
    """Another try at packing, made if the best plan is further than the share `gap` from the menu's bound."""

    gap: float
    from_best: bool  # or from the best entries at the prices
    widening: int


FIRST_TRY = Retry(0.0, False, 1)
RETRIES = (Retry(3e-4, True, 1), Retry(2e-3, False, 4), Retry(4e-3, True, 8), Retry(6e-3, False, 32))


class Trial(NamedTuple):
    """A plan as the model values it."""

    units: Floats
    forecast: Forecast
    value: float  # the forecast's objective, with the choices' adjustments
    is_feasible: bool
    floors: Floats | None

    @property
    def score(self) -> float:
        return self.value if self.is_feasible else -math.inf


class Search:
    """`products` marks those of the shelf that it holds. `work` counts about the microseconds that it has taken."""

    def __init__(self, choices: Records, limits: Limits, products: Mask, slots: int, seed: int, clock: Clock) -> None:
        n = len(choices)
        self.choices, self.limits, self.products = choices, limits, products
        self.slots, self.seed, self.clock = slots, seed, clock
        self.work = 0.0
        # By how much the last step missed what the menu promised, and its bound, as a share of the value.
        self.surprise = math.inf
        self._near = min(max(NEAR_STEPS_IN_ALL // n, FEWEST_NEAR_STEPS), MOST_NEAR_STEPS)
        if n <= SMALL_SHELF and limits.on_space[1:].any():
            self._near *= NEAR_STEPS_FOR_SHARES
        self._has_part_facings = (choices["per_facing"] > choices["step"]).any()
        self.menu = menus.new_menu(n, menus.most_entries(self._near))
        self.prices = np.zeros(len(limits.limit))
        self.tight_rows = len(limits.limit)  # as of the last pricing; the capacity is one
        self.answers, self.advantage = np.zeros(n), np.zeros(n)  # as `answer_prices` last set them
        self.surveyed: Trial | None = None  # the plan around which the menu stands, as `survey` left it
        self.sales = np.zeros(n)  # of the plan last surveyed
        self.menu_work = 0.0
        self._visited: set[bytes] = set()

    @cached_property
    def random(self) -> np.random.Generator:
        """Made on demand, since most searches need none and it is slow to make."""
        return np.random.default_rng(self.seed)

    def among(self, products: Mask) -> "Search":
        """A search of the whole shelf, carried over to a shortlist."""
        choices, limits = self.choices.compress(products), self.limits.among(products)
        narrow = Search(choices, limits, products, self.slots, self.seed, self.clock)
        narrow.prices[:], narrow.work = self.prices, self.work
        return narrow

    def on_shelf(self, units: Floats) -> Ints:
        """Its products' units, among all of the shelf's."""
        among_all = np.zeros(len(self.products), np.int64)
        among_all[self.products] = units
        return among_all

    def assess(self, units: Floats, near: Forecast) -> Trial:
        self.work += near.work
        forecast = near.of(units)
        return self.judge(units, forecast, forecast.floors(self.choices))

    def judge(self, units: Floats, forecast: Forecast, floors: Floats | None) -> Trial:
        """Given the forecast for these very units, and its floors."""
        adjustments, is_feasible = _check(self.choices, self.limits, units)
        if floors is not None:
            is_feasible = is_feasible and not (units * (units < floors)).any()
        return Trial(units, forecast, forecast.objective + adjustments, is_feasible, floors)

    def make_menu(self, forecast: Forecast, floors: Floats | None) -> None:
        if floors is not None:
            self.choices["floor"] = floors
        menus.list_levels(self.choices, forecast.requests(), self._near, self.menu)
        self.menu_work, self.surveyed = forecast.value_levels(self.menu, self.prices[0]), None
        self.work += self.menu_work
        if self._has_part_facings:
            menus.keep_best_fills(self.choices, self.menu)

    def price(self) -> float:
        """Price the menu, and return its bound: -inf if no choice from it is within the limits."""
        prices = self.prices.copy()
        bound, work, self.tight_rows = set_prices(self.menu, self.limits, prices, self.clock.work_for_a_call)
        self.work += work
        if bound > -math.inf:
            self.prices = prices
        return bound

    def price_and_answer(self) -> float:
        bound = self.price()
        answer_prices(self.menu, self.limits.room, self.choices, self.answers, self.advantage)
        return bound

    def survey(self, plan: Trial, floors: Floats | None) -> tuple[float, float]:
        """Make and price the menu around a plan. Returns the plan's value on it, and its bound."""
        np.copyto(self.choices["centre"], plan.units, where=plan.units > 0)
        self.make_menu(plan.forecast, floors)
        self.surveyed = plan
        return menus.look_up(self.menu, plan.units, self.sales), self.price_and_answer()

    def balance(self, forecast: Forecast, rounds: Sequence[tuple[float, float]]) -> None:
        """Let every product answer the prices and the others' last moves, and move the forecast along.

        Each round is a pace and a softness: a product whose place is in doubt counts as partly carried, or close
        substitutes would come and go in step.
        """
        presence, clock = np.empty(len(self.choices)), self.clock.share(BALANCING_TIME)
        for pace, softness in rounds:
            self.make_menu(forecast, forecast.floors(self.choices))
            if self.price_and_answer() == -math.inf:
                break
            soften(self.choices, self.advantage, softness, presence)
            forecast.move_towards(self.choices["centre"].copy(), presence, pace)
            if clock.is_up:
                break

    def fill(self, forecast: Forecast) -> Trial:
        """The plan that best fills the shelf under a forecast that belongs to no plan."""
        self.make_menu(forecast, forecast.floors(self.choices))
        bound, units = self.price_and_answer(), self.answers.copy()
        if bound > -math.inf:
            units, _ = self._pack_or_mend(units, bound, retries=1)
        return self.assess(units, forecast)

    def descend(self, plan: Trial, steps: int, target: float = -math.inf, tolerance: float = 0.0) -> Trial:
        """Repair the plan if it breaks a limit, and then improve it by up to so many steps.

        Either of two arguments makes for a quicker search. It gives up once a `target` score is out of reach, or the
        path joins an earlier one. It is content after a step that the menu foresaw within the share `tolerance`.
        """
        retries = 1 + self.tight_rows if target == -math.inf and not tolerance else 1
        plan = self._repair(plan, retries, target)
        return self._improve(plan, steps, retries, target, tolerance) if plan.is_feasible else plan

    def pack(self, start: Floats, to_beat: float, bound: float, retries: int) -> tuple[Floats, float]:
        """The best plan found on the priced menu, and its value; `start` and `to_beat` if none is better."""
        units, value = start, to_beat
        for retry in (FIRST_TRY, *RETRIES[:retries]):
            is_near_bound = bound - value <= retry.gap * abs(bound)
            if is_near_bound or (retry.widening > 1 and (value > to_beat or self.clock.is_up)):
                break
            base, slots = units if retry.from_best else None, self.slots * retry.widening
            found = pack(self.menu, self.limits, self.prices, base, slots, value, self.clock.work_for_a_call)
            self.work += found.work
            if found.value > value or found.value == -math.inf:
                units, value = found.units, found.value
        return units, value

    def _pack_or_mend(self, start: Floats, bound: float, retries: int) -> tuple[Floats, float]:
        units, value = self.pack(start, -math.inf, bound, retries)
        if value > -math.inf or len(self.prices) == 1:
            return units, value
        mended = units.copy()
        value = mend(self.menu, self.limits, mended)
        return (mended if value > -math.inf else units), value

    def _repair(self, plan: Trial, retries: int, target: float) -> Trial:
        floors, may_give_up = plan.floors, target > -math.inf
        attempts = REPAIRS if floors is None or may_give_up else REPAIRS_WITH_FLOORS
        for attempt in range(attempts):
            if plan.is_feasible:
                break
            value, bound = self.survey(plan, floors)
            if bound == -math.inf or self._best_hope(plan, bound - value) < target:
                break
            if may_give_up:
                units, promised = self.pack(plan.units, -math.inf, bound, retries)
            else:
                units, promised = self._pack_or_mend(plan.units, bound, retries)
            if promised == -math.inf and floors is None:
                break
            plan = self._step(plan, units, promised - value, bound - promised)
            if attempt and is_held_up(floors, plan):
                self.surprise = math.inf
            floors = raised(floors, plan)
        return plan

    def _improve(self, plan: Trial, steps: int, retries: int, target: float, tolerance: float) -> Trial:
        """Take the menu's best plan for as long as the forecast agrees that it is better."""
        is_new, penalty, floors, value, bound = True, 0.0, plan.floors, 0.0, 0.0
        prices = self.prices
        for _ in range(steps):
            is_retraced = is_new and self._was_visited(plan) and plan.score < target
            if is_retraced or self.surprise < tolerance or self.clock.is_up:
                break
            if is_new:
                value, bound = self.survey(plan, floors)
                prices = self.prices
                if bound == -math.inf or self._best_hope(plan, bound - value) < target:
                    break
            if penalty:
                # Uneven, or twins would be let through or held back together.
                menus.penalise_change(self.menu, self.sales, penalty * self.random.uniform(0.5, 1.5, len(self.sales)))
                bound, self.surveyed = self.price(), None
            to_beat = value + NEGLIGIBLE * abs(plan.score)
            units, promised = self.pack(plan.units, to_beat, bound, retries)
            if promised == to_beat:
                break

            trial = self._step(plan, units, promised - value, bound - promised)
            is_new = trial.score > plan.score
            if is_new:
                plan, floors, penalty = trial, trial.floors, PENALTY_DECAY * penalty
            elif not trial.is_feasible and floors is not None:
                floors = raised(floors, trial)
                self.make_menu(plan.forecast, floors)
                bound = self.price()
            else:
                penalty = max(
                    PENALTY_GROWTH * penalty, self._penalty_to_foresee(trial, trial.value - plan.value, value)
                )
        # Those of a penalised menu say nothing of the shelf.
        self.prices = prices
        return plan

    def _step(self, plan: Trial, units: Floats, promised_gain: float, gap: float) -> Trial:
        trial = self.assess(units, plan.forecast)
        error = abs(trial.value - plan.value - promised_gain) + gap if trial.is_feasible else math.inf
        self.surprise = error / (abs(trial.value) + 1e-300)
        return trial

    def _penalty_to_foresee(self, trial: Trial, true_gain: float, value_before: float) -> float:
        """The penalty on change with which the menu would have promised just the true gain."""
        sales = np.empty(len(self.sales))
        promised_gain = menus.look_up(self.menu, trial.units, sales) - value_before
        return (promised_gain - true_gain) / (float(np.square(sales - self.sales).sum()) + 1e-12)

    def _best_hope(self, plan: Trial, promised_gain: float) -> float:
        """A menu can fall short of the truth, the more so the fewer the products."""
        return plan.value + promised_gain + MENU_ERROR * abs(promised_gain) + abs(plan.value) / len(self.sales) ** 2

    def _was_visited(self, plan: Trial) -> bool:
        count = len(self._visited)
        self._visited.add(plan.units.tobytes())
        return len(self._visited) == count


def raised(floors: Floats | None, trial: Trial) -> Floats | None:
    """Floors only rise while a plan is mended, or the same breach could come back for ever."""
    if floors is None or trial.floors is None:
        return None
    return np.where((trial.units > 0) & (trial.units < trial.floors), np.maximum(floors, trial.floors), floors)


def is_held_up(floors: Floats | None, trial: Trial) -> bool:
    """Whether some stock stands on a floor that was raised for another plan, and that this one does not need."""
    if floors is None or trial.floors is None:
        return False
    return bool(np.count_nonzero((trial.units == floors) & (floors > trial.floors)))


@compiled
def _check(choices: Records, limits: Limits, units: Floats) -> tuple[float, bool]:
    """A plan's adjustments, and whether it is within the limits."""
    use, all_space, adjustments, is_within = np.zeros(len(limits.limit)), 0.0, 0.0, True
    for i in range(len(units)):
        space = space_of(choices[i], units[i])
        add_use(limits, i, 1.0 * (units[i] > 0), space, use)
        all_space, adjustments = all_space + space, adjustments + adjustment(choices[i], units[i])
        is_within &= choices[i].required <= units[i] <= choices[i].highest
    for r in range(len(use)):
        is_within &= use[r] + limits.on_total[r] * all_space <= limits.limit[r]
    return adjustments, is_within
