"""Two ways to a good plan from menus: by prices alone, and by checked steps."""

import math
import time
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from assortment.arrays import Floats, Mask
from assortment.options import Options
from assortment.solvers.diversion import send
from assortment.solvers.stochastic import menu as menus
from assortment.solvers.stochastic.flows import DIVERTED, MISSING, appraise, no_flows, settle
from assortment.solvers.stochastic.knapsack import pack
from assortment.solvers.stochastic.model import PRECISE
from assortment.solvers.stochastic.prices import set_prices, soft_presence, take_favourites
from assortment.solvers.stochastic.risk import blend
from assortment.solvers.stochastic.shelf import Limits, Shelf, check, shortlisted
from assortment.solvers.stochastic.traffic import Records, bad_share

# Flows are settled this far in the search, which leaves an error of about a tenth of it in the profit.
ROUGH = 1e-4
FILL_MARGIN = 2e-6
# Steps that promise less than this share of the score are not tried.
NEGLIGIBLE = 1e-5


class Trial(NamedTuple):
    """A plan as the model values it."""

    units: Floats
    flows: Floats
    strata: Records
    score: float  # the objective with its tie-breaks, or -inf if a limit is broken
    raw_score: float  # the same, whether or not
    floors: Floats | None  # the least stock that the fill rate allows


class Descent:
    """The state of one shelf's search. Work is counted in `steps`: one is a menu, a knapsack and a valuation."""

    def __init__(self, shelf: Shelf, limits: Limits, options: Options, fill_rate: float, width: int) -> None:
        n = len(shelf.products)
        self.shelf, self.limits, self.options, self.fill_rate, self.width = shelf, limits, options, fill_rate, width
        self.deadline, self.steps, self.seen = math.inf, 0, set[bytes]()
        self.near = min(max(60 // n, 2), 8)
        self.menu = np.empty(n * menus.menu_size(self.near), menus.ENTRY)
        self.starts = np.zeros(n + 1, np.int64)
        self.choices = np.zeros(n, menus.CHOICE)
        self.required, self.lowest, self.highest, self.anchor = (self.choices[name] for name in menus.CHOICES)
        self.least, self.most = shelf.products["least"], shelf.products["most"]
        self.lowest[:], self.highest[:], self.anchor[:] = self.least, self.most, shelf.products["own"]
        self.prices, self.keenness = np.zeros(len(limits.limit)), np.zeros(n)
        self.sold, self._scratch, self._whole = np.zeros(n), np.zeros(n), np.ones(n)
        # How far a menu may fall short of the truth, as a share of the score.
        self._benefit = 0.5 / n**2
        self._caution, self.thorough = 0.0, True
        self._phase = float(options.seed)
        self._spread = np.arange(n) ** 2 * 0.6180339887 % 1.0

    def allow(self, required: Mask, allowed: Mask) -> None:
        self.required[:], self.highest[:] = required, self.most * allowed

    def narrowed(self, kept: Mask, flows: Floats) -> tuple["Descent", Floats]:
        """This search and its flows, carried over to a shortlist."""
        narrow = Descent(*shortlisted(self.shelf, self.limits, kept), self.options, self.fill_rate, self.width)
        narrow.choices[:], narrow.prices[:], narrow.deadline = self.choices[kept], self.prices, self.deadline
        flows = flows.compress(kept, axis=2)
        send(narrow.shelf.alpha, narrow.shelf.delta, flows[MISSING, 0], flows[DIVERTED, 0])
        return narrow, flows

    def is_late(self) -> bool:
        return time.monotonic() > self.deadline

    def assess(self, units: Floats, near: Floats | None = None) -> Trial:
        """Value a plan, starting from the flows of one `near` it."""
        shelf, limits = self.shelf, self.limits
        flows, strata, floors = no_flows(shelf) if near is None else near.copy(), shelf.strata, None
        score = settle(shelf, flows, units, self._whole, 1.0, PRECISE if self.fill_rate else ROUGH)
        if aversion := self.options.risk_aversion:
            appraise(shelf, flows)
            strata = strata.copy()
            score = blend(shelf.products, strata, flows, units, aversion, bad_share(self.options))
        tie_breaks, sound = check(shelf.products, limits, units)
        if self.fill_rate:
            floors = menus.fill_floors(shelf.products, strata, flows, self.fill_rate + FILL_MARGIN)
            sound = sound and not (units * (units < floors)).any()
        score += tie_breaks
        return Trial(units, flows, strata, score if sound else -math.inf, score, floors)

    def price(self, flows: Floats, stages: Sequence[tuple[float, float]]) -> Floats:
        """Let every product answer the prices and the others' last moves. Returns the last answers.

        Each stage is the share of the way that `flows` move, and a softness: a product whose place is in doubt
        counts as partly carried, so that of two close substitutes the better one wins, and not the quicker.
        """
        units = np.zeros(len(self.sold))
        for pace, softness in stages:
            self._list(flows, self.shelf.strata, self._floors(flows))
            self._answer(units)
            presence = soft_presence(self.shelf.products, self.choices, self.keenness, softness)
            settle(self.shelf, flows, self.anchor.copy(), presence, pace, math.inf)
            self.steps += 1
            if self.is_late():
                break
        return units

    def fit(self, flows: Floats) -> Trial:
        """The plan that best fills the shelf at the flows that `price` left."""
        units = np.zeros(len(self.sold))
        self._list(flows, self.shelf.strata, self._floors(flows))
        self.steps += 1
        return self.assess(self._step(None, -math.inf, self._answer(units))[0], flows)

    def survey(self, plan: Trial) -> tuple[float, float]:
        """Make the menu around a plan. Returns the plan's worth on it, and the most that it promises."""
        np.copyto(self.anchor, plan.units, where=plan.units > 0)
        self._list(plan.flows, plan.strata, plan.floors)
        return menus.read_off(self.menu, self.starts, plan.units, self.sold), self._answer(self._scratch)

    def descend(self, plan: Trial, most_steps: int, target: float = -math.inf, repairs: int = 8) -> Trial:
        """Mend a plan that breaks a limit, then take the menu's best step for as long as the model agrees.

        Gives up when the score `target` is out of reach.
        """
        caution, fresh, floors, worth, promise = 0.1 * self._caution, True, plan.floors, 0.0, 0.0
        while most_steps > 0 or (plan.score == -math.inf and repairs > 0):
            sound = plan.score > -math.inf
            if sound and self.is_late():
                break
            most_steps, repairs, self.steps = most_steps - sound, repairs - (not sound), self.steps + 1
            if not sound and repairs < 0:
                break
            if fresh:
                worth, promise = self.survey(plan._replace(floors=floors))
                if (
                    target > -math.inf
                    and plan.raw_score + (promise - worth) + 0.3 * abs(promise - worth) + self._benefit * abs(target)
                    < target
                ):
                    break
            if caution:
                menus.charge_for_change(self.menu, self.starts, self.sold, caution * (0.5 + self._noise()))
                promise = set_prices(self.menu, self.starts, self.limits, self.prices)
            to_beat = worth + NEGLIGIBLE * abs(plan.score) if sound else -math.inf
            self.thorough = target == -math.inf
            units, value = self._step(plan.units, to_beat, promise)
            if sound and value == to_beat:
                break
            trial = self.assess(units, plan.flows)
            if trial.score > plan.score or not sound:
                plan, fresh, caution = trial, True, 0.3 * caution
                floors = trial.floors if trial.score > -math.inf else _raised(floors, trial)
                if target > plan.score > -math.inf and units.tobytes() in self.seen:
                    break
                if plan.score > -math.inf:
                    self.seen.add(units.tobytes())
            elif trial.score == -math.inf and trial.floors is not None:
                floors, fresh = _raised(floors, trial), False
                self._list(plan.flows, plan.strata, floors)
                promise = set_prices(self.menu, self.starts, self.limits, self.prices)
            else:
                promised = menus.read_off(self.menu, self.starts, units, self._scratch) - worth
                distance = float(np.square(self._scratch - self.sold).sum()) + 1e-12
                caution = max(2.0 * caution, (promised - trial.raw_score + plan.score) / distance)
                self._caution = caution if distance > 1e3 else 0.0
                fresh = False
        return plan

    def _step(self, start: Floats | None, to_beat: float, promise: float) -> tuple[Floats, float]:
        """The best plan on the menu and its value. The further it is from the promise, the harder the search."""
        menu = self.menu, self.starts, self.limits, self.prices
        units = np.empty(len(self.sold))
        value = pack(*menu, units, False, self.width, to_beat)
        if value == to_beat > -math.inf and start is not None:
            units = start
        for tolerance, stay, widening in ((3e-4, True, 1), (1.5e-3, False, 8), (3e-3, True, 8)):
            if promise - value <= tolerance * abs(promise) or (widening > 1 and value > to_beat):
                break
            if widening > 1 and not self.thorough:
                break
            other = units.copy()
            if (found := pack(*menu, other, stay, self.width * widening, value)) > value:
                units, value = other, found
        return units, value

    def _list(self, flows: Floats, strata: Records, floors: Floats | None) -> None:
        if floors is not None:
            self.lowest[:] = floors
        appraise(self.shelf, flows)
        menus.list_levels(self.shelf.products, strata, flows, self.choices, self.near, self.menu, self.starts)
        menus.value_levels(self.shelf.products, strata, flows, self.menu, self.starts)

    def _answer(self, units: Floats) -> float:
        promise = set_prices(self.menu, self.starts, self.limits, self.prices)
        take_favourites(self.menu, self.starts, self.limits, self.choices, units, self.keenness)
        return promise

    def _floors(self, flows: Floats) -> Floats | None:
        if not self.fill_rate:
            return None
        return menus.fill_floors(self.shelf.products, self.shelf.strata, flows, self.fill_rate + FILL_MARGIN)

    def _noise(self) -> Floats:
        """Numbers from 0 to 1, new at each call. Far cheaper than setting up a random generator."""
        self._phase += 1.0
        turns = self._spread * (7.0 * (self._phase % 9973.0) + 2.89949492)
        return np.asarray(turns - np.floor(turns), np.float64)


def _raised(floors: Floats | None, trial: Trial) -> Floats | None:
    """Floors only rise while a plan is mended, or the same breach could come back for ever."""
    if floors is None or trial.floors is None:
        return None
    return np.where((trial.units > 0) & (trial.units < trial.floors), np.maximum(floors, trial.floors), floors)
