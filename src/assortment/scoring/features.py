"""What is known of a product before its shelf is planned. No feature depends on the currency or the unit of space."""

from typing import NamedTuple

import numpy as np

from assortment.arrays import Floats, Ints, Mask
from assortment.scoring.rows import Rows

# A segment's or brand's demand is shrunk to the shelf's, as if it had this many more products of typical demand.
PEER_PRIOR = 1.0
# Ratios are held within e^±8, so that a zero or a freak value cannot swamp a fit.
LOG_LIMIT = 8.0


class Feature(NamedTuple):
    name: str
    description: str


# The first of each list is its baseline.
FEATURES = {
    "demand": [
        Feature("profit_density", "Profit on its own demand for the space that this takes, against the shelf's."),
        Feature("net_profit_density", "The same, less what its shoppers would spend on other products without it."),
        Feature("net_margin_density", "Margin for a unit's space, less the margin on a substitute."),
        Feature("demand", "First-choice units a period."),
        Feature("facing_cover", "First-choice units a period, over the minimum facing."),
        Feature("dispersion", "How much its demand varies, beyond single purchases at random."),
        Feature("is_carried", "Whether the store carries it now."),
        Feature("unit_space", "A unit's space, against the shelf's typical product."),
        Feature("storage_cost", "Storage cost of a unit, against the shelf's typical margin."),
        Feature("delta", "The shelf's substitution rate."),
        Feature("room", "The shelf's capacity, over the space that all its candidates would need."),
    ],
    "attributes": [
        Feature("margin_density", "Margin for a unit's space, against the shelf's typical product."),
        Feature("net_margin_density", "Margin for a unit's space, less the margin on a substitute."),
        Feature("segment", "How the other products of its segment sell on this shelf."),
        Feature("brand", "How the other products of its brand sell on this shelf."),
        Feature("min_facing", "The minimum facing, over what the shelf's other products typically sell."),
        Feature("unit_space", "A unit's space, against the shelf's typical product."),
        Feature("storage_cost", "Storage cost of a unit, against the shelf's typical margin."),
        Feature("delta", "The shelf's substitution rate."),
        Feature("room", "The shelf's capacity, over the space that all its candidates would need."),
    ],
}


def feature_matrix(rows: Rows, basis: str) -> Floats:
    """One column for each of FEATURES[basis]."""
    demand, margin = rows.first_choice, rows.margin

    def total(values: Floats | Mask) -> Floats:
        # A product that never sold is in none of its shelf's totals, so those that stand in for it must not be either.
        whole: Floats = np.bincount(rows.shelf, values).astype(np.float64)[rows.shelf]
        return whole - values if basis == "attributes" else whole

    all_demand = total(demand)
    typical_space, typical_margin, margin_scale = (
        _ratio(total(values * demand), all_demand) for values in (rows.space, margin, np.abs(margin))
    )
    net_margin = margin - rows.delta * typical_margin
    density_scale = _ratio(margin_scale, typical_space) * rows.space

    stock = np.maximum(rows.min_stock, np.ceil(demand))
    need = total(rows.space * stock * rows.has_sales)
    # Without a given capacity a shelf has room for today's range, with some safety stock.
    today = total(rows.space * np.maximum(stock, demand + np.sqrt(demand)) * rows.is_carried)
    columns = {
        "net_margin_density": np.arcsinh(_ratio(net_margin, density_scale)),
        "unit_space": _log(_ratio(rows.space, typical_space)),
        "storage_cost": np.arcsinh(_ratio(rows.storage_cost, margin_scale)),
        "delta": rows.delta,
        "room": _log(_ratio(np.where(np.isnan(rows.capacity), today, rows.capacity), need)),
    }
    if basis == "demand":
        for name, gain in (("profit_density", margin), ("net_profit_density", net_margin)):
            profit = gain * demand - rows.storage_cost * stock
            shelf_density = _ratio(total(np.abs(profit) * rows.has_sales), need)
            columns[name] = np.arcsinh(_ratio(profit, shelf_density * rows.space * stock))
        columns |= {
            "demand": _log(demand),
            "facing_cover": _log(demand / rows.min_stock),
            "dispersion": _log(rows.dispersion),
            "is_carried": rows.is_carried * 1.0,
        }
    else:
        level = _log(demand) * rows.has_sales
        typical = _ratio(total(level), total(rows.has_sales))
        columns |= {
            "margin_density": np.arcsinh(_ratio(margin, density_scale)),
            "segment": _peers(rows, rows.segment, level, typical),
            "brand": _peers(rows, rows.brand, level, typical),
            "min_facing": np.log(rows.min_stock) - typical,
        }
    return np.array([columns[feature.name] for feature in FEATURES[basis]]).T


def _ratio(top: Floats, bottom: Floats) -> Floats:
    return np.divide(top, bottom, out=np.zeros(len(top)), where=bottom > 0)


def _log(values: Floats) -> Floats:
    return np.log(np.clip(values, np.exp(-LOG_LIMIT), np.exp(LOG_LIMIT)))


def _peers(rows: Rows, codes: Ints, level: Floats, typical: Floats) -> Floats:
    """How far the other sold products with the same code stand above the shelf's typical level."""
    _, group = np.unique(rows.shelf * (codes.max(initial=0) + 2) + codes + 1, return_inverse=True)
    others = np.bincount(group, rows.has_sales)[group] - rows.has_sales
    above = np.bincount(group, level)[group] - level - others * typical
    return np.where(codes < 0, 0.0, above / (others + PEER_PRIOR))
