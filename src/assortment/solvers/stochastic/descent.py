"""Two ways to a good plan from menus: by prices alone, and by steps that the model checks."""

import math
import time
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from assortment.arrays import Floats, Mask
from assortment.options import Options
from assortment.solvers.stochastic import menu as menus
from assortment.solvers.stochastic.flows import appraise, divert, no_flows, settle
from assortment.solvers.stochastic.knapsack import pack
from assortment.solvers.stochastic.model import PRECISE
from assortment.solvers.stochastic.prices import set_prices, soft_presence, take_favourites
from assortment.solvers.stochastic.risk import blend
from assortment.solvers.stochastic.shelf import Limits, Shelf, check, shortlisted
from assortment.solvers.stochastic.traffic import Records, bad_share

# Flows are settled this far in the search, which leaves an error of about a tenth of it in the profit.
ROUGH = 1e-4
# So that a plan still meets the fill rate when it is valued afresh.
FILL_MARGIN = 2e-6
# A step must gain this share of the score.
NEGLIGIBLE = 1e-5
# Further tries at a knapsack whose best plan is this far from its promise: from that plan or not, and how much wider.
RETRIES = ((3e-4, True, 1), (2e-3, False, 4), (4e-3, True, 8), (6e-3, False, 32))
TIGHTENINGS = 10


class Trial(NamedTuple):
    """A plan as the model values it."""

    units: Floats
    flows: Floats
    strata: Records
    raw_score: float  # the objective, with its tie-breaks
    is_sound: bool  # whether it is within all limits
    floors: Floats | None  # the least stock that the fill rate allows

    @property
    def score(self) -> float:
        return self.raw_score if self.is_sound else -math.inf


class Descent:
    """The state of one shelf's search. `work` counts what was done, weighted so that a unit is about a microsecond."""

    def __init__(self, shelf: Shelf, limits: Limits, options: Options, fill_rate: float, slots: int) -> None:
        n = len(shelf.products)
        self.shelf, self.limits, self.options, self.fill_rate, self.slots = shelf, limits, options, fill_rate, slots
        self.deadline, self.work = math.inf, 0.0
        # A space share can be met by odd combinations of levels, so a small shelf under one sees many of them.
        self._near = min(max(60 // n, 2), 8) * (3 if n <= 16 and limits.per_unit[1:].any() else 1)
        self.menu = np.empty(n * menus.menu_size(self._near), menus.ENTRY)
        self.starts = np.zeros(n + 1, np.int64)
        self.choices = np.zeros(n, menus.CHOICE)
        self.required, self.lowest, self.highest, self.anchor = (self.choices[name] for name in menus.CHOICES)
        self.lowest[:], self.highest[:], self.anchor[:] = (shelf.products[name] for name in ("least", "most", "own"))
        self.prices, self.keenness, self.sold = np.zeros(len(limits.limit)), np.zeros(n), np.zeros(n)
        self._scratch, self._present = np.zeros(n), np.ones(n)
        self._seen: set[bytes] = set()
        self._random: np.random.Generator | None = None

    @property
    def random(self) -> np.random.Generator:
        """Made on demand, since most searches need none and it is slow to make."""
        self._random = self._random or np.random.default_rng(self.options.seed)
        return self._random

    def narrowed(self, kept: Mask, flows: Floats) -> tuple["Descent", Floats]:
        """This search and its flows, carried over to a shortlist."""
        narrow = Descent(*shortlisted(self.shelf, self.limits, kept), self.options, self.fill_rate, self.slots)
        narrow.choices[:], narrow.prices[:], narrow.deadline = self.choices[kept], self.prices, self.deadline
        flows = flows.compress(kept, axis=2)
        divert(narrow.shelf, flows, narrow._present, narrow._present, 0.0)
        return narrow, flows

    def is_late(self) -> bool:
        return time.monotonic() > self.deadline

    def assess(self, units: Floats, near: Floats | None = None) -> Trial:
        """Value a plan, starting from the flows of one `near` it."""
        shelf = self.shelf
        flows, strata = no_flows(shelf) if near is None else near.copy(), shelf.strata
        divert(shelf, flows, units, self._present, 1.0)
        score = settle(shelf, flows, units, self._present, 1.0, PRECISE if self.fill_rate else ROUGH)
        if aversion := self.options.risk_aversion:
            appraise(shelf, flows)
            strata = strata.copy()
            score = blend(shelf.products, strata, flows, units, aversion, bad_share(self.options))
        tie_breaks, is_sound = check(shelf.products, self.limits, units)
        if (floors := self.floors_at(flows)) is not None:
            is_sound = is_sound and not (units * (units < floors)).any()
        self.work += 20 + 0.15 * len(units) * len(strata)
        return Trial(units, flows, strata, score + tie_breaks, is_sound, floors)

    def price(self, flows: Floats, stages: Sequence[tuple[float, float]]) -> Floats:
        """Let every product answer the prices and the others' last moves. Returns the last answers.

        Each stage is the share of the way that `flows` move, and a softness: a product whose place is in doubt
        counts as partly carried, or close substitutes would come and go in step.
        """
        units = np.zeros(len(self.sold))
        for pace, softness in stages:
            self.list_menu(flows, self.shelf.strata, self.floors_at(flows))
            if self._answer(units) == -math.inf:
                break
            presence = soft_presence(self.shelf.products, self.choices, self.keenness, softness)
            stock = self.anchor.copy()
            # Each stock meets the requests that it was chosen for, and only then do the requests change.
            settle(self.shelf, flows, stock, presence, pace, math.inf)
            divert(self.shelf, flows, stock, presence, pace)
            if self.is_late():
                break
        return units

    def fit(self, flows: Floats) -> Trial:
        """The plan that best fills the shelf at the flows that `price` left."""
        units = np.zeros(len(self.sold))
        self.list_menu(flows, self.shelf.strata, self.floors_at(flows))
        if (promise := self._answer(units)) > -math.inf:
            units, value = self._step(units, -math.inf, promise, 1)
            if value == -math.inf and self.limits.per_unit[1:].any():
                units = self._from_inside(units)
        return self.assess(units, flows)

    def survey(self, plan: Trial) -> tuple[float, float]:
        """Make the menu around a plan. Returns the plan's worth on it, and the most that it promises."""
        np.copyto(self.anchor, plan.units, where=plan.units > 0)
        self.list_menu(plan.flows, plan.strata, plan.floors)
        return menus.read_off(self.menu, self.starts, plan.units, self.sold), self._answer(self._scratch)

    def descend(self, plan: Trial, steps: int, target: float = -math.inf) -> Trial:
        """Mend a plan that breaks a limit, then take the menu's best step for as long as the model agrees.

        With a `target` score, give up once it is out of reach or the path joins an earlier one.
        """
        repairs, tries = (10 if self.fill_rate else 3, 1 + len(self.prices)) if target == -math.inf else (3, 1)
        caution, floors, worth, promise, surveyed = 0.0, plan.floors, 0.0, 0.0, None
        while steps > 0 and not self.is_late() if plan.is_sound else repairs > 0:
            steps, repairs = steps - plan.is_sound, repairs - (not plan.is_sound)
            if surveyed is not plan:
                (worth, promise), surveyed = self.survey(plan._replace(floors=floors)), plan
                if promise == -math.inf or self._best_hope(plan, promise - worth) < target:
                    break
            if caution:
                # Uneven, or twins would be let through or held back together.
                uneven = caution * self.random.uniform(0.5, 1.5, len(self.sold))
                menus.charge_for_change(self.menu, self.starts, self.sold, uneven)
                promise = set_prices(self.menu, self.starts, self.limits, self.prices)
            to_beat = worth + NEGLIGIBLE * abs(plan.score) if plan.is_sound else -math.inf
            units, value = self._step(plan.units, to_beat, promise, tries)
            if value == to_beat and (plan.is_sound or not self.fill_rate):
                break
            trial = self.assess(units, plan.flows)
            if trial.score > plan.score or not plan.is_sound:
                plan, caution, floors = trial, 0.3 * caution, trial.floors if trial.is_sound else _raised(floors, trial)
                if target > plan.score and units.tobytes() in self._seen:
                    break
                self._seen.add(units.tobytes())
            elif not trial.is_sound and trial.floors is not None:
                floors = _raised(floors, trial)
                self.list_menu(plan.flows, plan.strata, floors)
                promise = set_prices(self.menu, self.starts, self.limits, self.prices)
            else:
                # Charge for change just enough that the menu would have foreseen this result.
                promised = menus.read_off(self.menu, self.starts, units, self._scratch) - worth
                distance = float(np.square(self._scratch - self.sold).sum()) + 1e-12
                caution = max(2.0 * caution, (promised - trial.raw_score + plan.score) / distance)
        return plan

    def _best_hope(self, plan: Trial, promised_gain: float) -> float:
        """A menu can fall short of the truth, the more so the fewer the products."""
        return plan.raw_score + promised_gain + 0.3 * abs(promised_gain) + abs(plan.raw_score) / len(self.sold) ** 2

    def _step(self, start: Floats, to_beat: float, promise: float, tries: int) -> tuple[Floats, float]:
        """The best plan found on the menu, and its value; `start` and `to_beat` if none is better."""
        units, value = start, to_beat
        for gap, stay, wider in ((0.0, False, 1), *RETRIES[:tries]):
            if promise - value <= gap * abs(promise) or (wider > 1 and value > to_beat):
                break
            other = units.copy()
            found, work = pack(self.menu, self.starts, self.limits, self.prices, other, stay, self.slots * wider, value)
            self.work += work
            if found > value or found == -math.inf:
                units, value = other, found
        return units, value

    def list_menu(self, flows: Floats, strata: Records, floors: Floats | None) -> None:
        if floors is not None:
            self.lowest[:] = floors
        appraise(self.shelf, flows)
        menus.list_levels(self.shelf.products, strata, flows, self.choices, self._near, self.menu, self.starts)
        self.work += 30 + menus.value_levels(self.shelf.products, strata, flows, self.menu, self.starts)

    def _from_inside(self, units: Floats) -> Floats:
        """Many space shares are hard to mend at once. Prices for tighter ones suggest a plan that has room in each."""
        per_product, per_unit, limit = self.limits
        facing, tighter = float(np.mean(per_unit[0] * self.shelf.products["least"])), limit.copy()
        for _ in range(TIGHTENINGS):
            breach = per_product @ (units > 0) + per_unit @ units - limit
            tighter -= per_unit.any(axis=1) * (breach > 0) * np.clip(breach, 0.1 * facing, facing)
            if set_prices(self.menu, self.starts, Limits(per_product, per_unit, tighter), self.prices) == -math.inf:
                break
            units, value = self._step(units, -math.inf, 0.0, 1)
            if value > -math.inf:
                break
        return units

    def _answer(self, units: Floats) -> float:
        promise = set_prices(self.menu, self.starts, self.limits, self.prices)
        take_favourites(self.menu, self.starts, self.limits, self.choices, units, self.keenness)
        self.work += 0.02 * len(self.prices) * int(self.starts[-1])
        return promise

    def floors_at(self, flows: Floats) -> Floats | None:
        if not self.fill_rate:
            return None
        return menus.fill_floors(self.shelf.products, self.shelf.strata, flows, self.fill_rate + FILL_MARGIN)


def _raised(floors: Floats | None, trial: Trial) -> Floats | None:
    """Floors only rise while a plan is mended, or the same breach could come back for ever."""
    if floors is None or trial.floors is None:
        return None
    return np.where((trial.units > 0) & (trial.units < trial.floors), np.maximum(floors, trial.floors), floors)
