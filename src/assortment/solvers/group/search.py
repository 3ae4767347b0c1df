"""The search for a group's range: the stores' outlooks propose one, and restocking every store judges it.

The search that the models share is not used: it cannot learn from a store that refuses a range.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from assortment.arrays import Ints, Mask
from assortment.options import Options
from assortment.problem import Problem
from assortment.solvers.core.clock import Clock
from assortment.solvers.core.highs import NODES_TO_DECIDE, NODES_TO_IMPROVE
from assortment.solvers.group.outlook import Outlook, needs_more_than_facings, outlook, space_row
from assortment.solvers.group.ranges import Ranges, Row
from assortment.solvers.registry import model_of

# A new range must gain this share of the total, and is not tried unless it promises `WORTH_TRYING`.
NEGLIGIBLE, WORTH_TRYING = 1e-7, 1e-4
MOST_PROPOSALS, QUICK_PROPOSALS, MOST_REFUSALS = 12, 3, 25
# Restocks spent on neighbouring ranges, which find what an outlook cannot: changes that pay only together.
NEIGHBOUR_RESTOCKS, QUICK_DIVISOR = 200, 10
MOST_SWAPPED = 12
# Each refusal holds back more of a store's capacity: this share, times the square of the refusals before it.
MARGIN_OF_ROOM = 0.002
# With many products each matters less: an outlook errs by up to this share of the total over their number squared.
OUTLOOK_ERROR = 1.5


class Stocked(NamedTuple):
    carried: Mask
    units: list[Ints]
    total: float


def best_range(problems: Sequence[Problem], options: Options, start: Mask | None) -> list[Ints] | None:
    """Each store's units for the best range found."""
    search, today = _Search(problems, options), problems[0].current
    if today is not None and all(store.current is not None and (store.current == today).all() for store in problems):
        search.consider(today)
    if start is not None:
        search.consider(start)
    is_quick = start is not None and search.best is not None
    if not is_quick:
        search.propose(None, problems[0].size)
    if search.best is None:
        search.consider(search.ranges.required)
    if search.best is None:
        return None
    search.climb(QUICK_PROPOSALS if is_quick else MOST_PROPOSALS)
    search.try_neighbours(NEIGHBOUR_RESTOCKS // len(problems) // (QUICK_DIVISOR if is_quick else 1))
    return search.best.units


class _Search:
    def __init__(self, problems: Sequence[Problem], options: Options) -> None:
        self.problems, self.options, self.ranges = problems, options, Ranges(problems, options)
        self.best: Stocked | None = None
        self.refuser: Problem | None = None
        self._tried: dict[bytes, Mask] = {}
        self._surveyed: tuple[Stocked | None, Outlook, list[Row]] | None = None
        self._clock = Clock(options.time_limit and options.time_limit * len(problems))

    def consider(self, carried: Mask) -> bool:
        """Restock every store and keep the range if it is the best yet. False if it does not suit some store."""
        self._tried[carried.tobytes()] = carried
        model, options = model_of(self.options), self.options
        # A store that refused one range is the likeliest to refuse the next.
        if not self.ranges.allow(carried) or (self.refuser and model.restock(self.refuser, carried, options) is None):
            return False
        units, total = [], 0.0
        for store in self.problems:
            if (stock := model.restock(store, carried, options)) is None:
                self.refuser = store
                return False
            units.append(stock)
            total += model.evaluate(store, stock, options).objective
        if self.best is None or total > self.best.total + NEGLIGIBLE * abs(self.best.total):
            self.best = Stocked(carried, units, total)
        return True

    def propose(self, around: Stocked | None, radius: int) -> Mask | None:
        """Consider the outlook's best range within `radius` changes, learning from each store that refuses."""
        view, guesses = self._survey(around)
        firm = [] if around is None else [_within(around.carried, radius)]
        refusals = 0
        while refusals < MOST_REFUSALS and not (self._clock if self.best else self.ranges.clock).is_up:
            nodes = NODES_TO_DECIDE if self.best is None and refusals else NODES_TO_IMPROVE
            carried, proven = self.ranges.best(view, [*guesses, *firm], nodes)
            if carried is None and self.best is None and (guesses or not (proven or refusals)):
                guesses, refusals = [], refusals + 1
                continue
            if carried is None:
                return None
            if around is not None and view.of(carried) - view.of(around.carried) <= WORTH_TRYING * abs(around.total):
                return None
            is_new = carried.tobytes() not in self._tried
            if is_new and self.consider(carried):
                return carried
            refusals += 1
            row, limit = _within(carried, 0)
            firm.append((-row, -limit - 1))
            if is_new and self.refuser is not None:
                self.ranges.add_units(self.refuser)
                if needs_more_than_facings(self.refuser, self.options):
                    row, limit = space_row(self.refuser, self.options, carried)
                    guesses = [*guesses, (row, limit - MARGIN_OF_ROOM * (refusals - 1) ** 2 * self.refuser.capacity)]
        return None

    def climb(self, proposals: int) -> None:
        """After a proposal that disappoints, allow half as many changes."""
        radius = self.problems[0].size
        for _ in range(proposals):
            before = self.best
            if before is None or radius < 1 or (carried := self.propose(before, radius)) is None:
                return
            changes = int((carried != before.carried).sum())
            radius = changes // 2 if self.best is before else max(2 * changes, 4)

    def try_neighbours(self, count: int) -> None:
        """Single changes and swaps, most promising first."""
        while count > 0 and (before := self.best) is not None:
            view = self._survey(before)[0]
            nearby = _neighbours(before.carried, view, self.ranges)
            hopeless = view.of(before.carried) - OUTLOOK_ERROR * abs(before.total) / max(before.carried.sum(), 1) ** 2
            for carried in nearby[view.of(nearby) >= hopeless]:
                if count > 0 and self.best is before and carried.tobytes() not in self._tried:
                    count = 0 if self._clock.is_up else count - 1
                    self.consider(carried)
            if self.best is before:
                return
            self.climb(2)

    def _survey(self, around: Stocked | None) -> tuple[Outlook, list[Row]]:
        """The stores' outlooks added up, and rows for the stores whose stock must follow demand."""
        if self._surveyed is None or self._surveyed[0] is not around:
            base, gains, rows = np.zeros(1), np.zeros((1, 1)), []
            for k, store in enumerate(self.problems):
                own = outlook(store, self.options, None if around is None else around.units[k])
                base, gains = base + own.base, gains + own.gains
                if needs_more_than_facings(store, self.options):
                    rows.append(space_row(store, self.options, None if around is None else around.carried))
            self._surveyed = around, Outlook(base, gains), rows
        return self._surveyed[1:]


def _within(carried: Mask, changes: int) -> Row:
    return np.where(carried, -1.0, 1.0), changes - float(carried.sum())


def _neighbours(carried: Mask, view: Outlook, ranges: Ranges) -> Mask:
    """The allowed ranges that drop up to two of the weakest products and add up to two of the strongest."""
    gains = view.gains[np.argmin(view.base + view.gains @ carried)]
    order = np.argsort(np.where(carried, gains, -gains), kind="stable")
    order = order[(ranges.allowed & ~ranges.required)[order]]
    sides = []
    for side in (order[carried[order]], order[~carried[order]]):
        singles = np.arange(len(carried)) == side[:MOST_SWAPPED, None]
        first, second = np.triu_indices(min(len(singles), MOST_SWAPPED // 2), 1)
        sides.append(np.vstack([np.zeros(len(carried), bool), singles, singles[first] | singles[second]]))
    nearby: Mask = (carried ^ sides[0][:, None] ^ sides[1]).reshape(-1, len(carried))
    nearby = nearby[ranges.allow(nearby)]
    return nearby[np.argsort(-view.of(nearby), kind="stable")]
