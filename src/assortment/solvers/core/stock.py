"""The stock levels that a product may have, and the space that they take."""

from typing import NamedTuple

import numpy as np

from assortment.arrays import Floats, Ints

# Demand of 3.0000000001 units is rounding error, and needs no fourth unit.
ROUNDING = 1e-7
# Compiled code holds units as floats, which are exact for whole numbers up to here.
MOST_UNITS = 1e15


class StockLevels(NamedTuple):
    """A carried product has `least` units or more, in multiples of `step`. They stand in whole facings."""

    least: Ints
    step: Ints
    unit_space: Floats
    per_facing: Ints  # 1 where a case fills whole facings, as they then change nothing
    has_facings: bool  # some level leaves a facing part empty, so space is not linear in the units

    def places(self, units: Ints | Floats) -> Ints | Floats:
        """The units that would fill the facings that these take."""
        return np.ceil(units / self.per_facing) * self.per_facing if self.has_facings else units

    def space_of(self, units: Ints | Floats) -> Floats:
        return self.unit_space * self.places(units)

    def fullest(self, units: Ints) -> Ints:
        """The highest level that takes the same facings."""
        return (units + -units % self.per_facing) // self.step * self.step

    def covering(self, requests: Floats | Ints) -> Ints:
        """The lowest level that is no less than the requests."""
        steps = np.ceil((requests - ROUNDING) / self.step).astype(np.int64)
        levels: Ints = np.maximum(self.least, steps * self.step)
        return levels

    def fitting(self, room: float) -> Floats:
        """The most units that fit in this room, in whole steps. That may be fewer than `least`."""
        facings = np.floor(np.minimum(room / self.unit_space, MOST_UNITS) / self.per_facing)
        return np.floor(facings * self.per_facing / self.step) * self.step

    def allow(self, units: Ints) -> bool:
        return not np.count_nonzero((units != 0) & ((units < self.least) | (units % self.step != 0)))


def stock_levels(unit_space: Floats, min_units: Ints, case_pack: Ints, per_facing: Ints) -> StockLevels:
    least = -(-np.maximum(min_units, 1) // case_pack) * case_pack
    per_facing = np.where(case_pack % per_facing, per_facing, 1)
    return StockLevels(least, case_pack, unit_space, per_facing, bool(per_facing.max() > 1))
