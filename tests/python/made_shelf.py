"""One shelf written out by hand, and planned as a worker would."""

import numpy as np
import pandas as pd
import pyarrow as pa

from assortment.options import Options
from assortment.pipeline.batches import Batch
from assortment.pipeline.category import Category, CategoryRule, Pattern, Proposal
from assortment.pipeline.planner import plan_batch
from assortment.pipeline.settings import Recipe
from assortment.pipeline.shelf import Shelf

GUARDS = ("best_sellers", "segments", "opening_price", "availability")
PRODUCT = {"space": 1.0, "storage_cost": 0.0, "min_units": 1, "case_pack": 1, "units_per_facing": 1}
PRODUCT |= {"shelf_life_days": np.inf, "waste_cost": 0.0}
LINE = {"dispersion": 1.0, "demand_variance": 0.0, "own_variance": 0.0, "is_carried": True, "is_candidate": True}
SHELF = {"capacity": None, "max_products": None, "refill_days": None, "delta": 0.0, "traffic_cv": 0.0}


def plan_shelf(margin, demand, guards=(), change_cost=0.0, model="stochastic", rules=(), what_ifs=(), **given):
    """The shelf's row, with its products as a frame by position. Demand is a week's.

    A rule is (kind, value, products) or (kind, value, products, origin), and a what-if (name, product, action).
    """
    n, options = len(margin), Options(model, given.pop("method", "auto"))
    recipe = Recipe(options, guards=guards, change_cost=change_cost, period_days=given.pop("period_days", 7))

    def columns(defaults):
        return {name: np.broadcast_to(given.pop(name, value), n).copy() for name, value in defaults.items()}

    described = [(*rule, "rule")[:4] for rule in rules]
    catalogue = columns({"prices": 1.0, "segments": -1})
    category = Category(
        name="Milk",
        product_ids=pa.array(map(str, range(n))),
        columns=columns(PRODUCT) | {"margin": np.array(margin, float)},
        segment_names=[f"Kind {number}" for number in range(n)],
        alpha=Pattern(True, [(np.zeros(n, int), 1.0)], None, np.ones(n), None),
        beta=None,
        rules={None: [CategoryRule(*rule[:3], f"{rule[0]} {rule[2]}", rule[3]) for rule in described]},
        proposals={None: [Proposal(name, product, 0, action) for name, product, action in what_ifs]},
        **catalogue,
    )
    own = {name: given.pop(name, value) for name, value in SHELF.items()}
    own |= dict.fromkeys(("delta_low", "delta_high"), own["delta"]) | columns(LINE | {"recent_sales": demand})
    assert not given
    shelf = Shelf("S", recipe.period_days / 7, products=np.arange(n), demand=np.array(demand, float), **own)
    (row,) = plan_batch(Batch(category, [[shelf]]), recipe).to_pylist()
    assert row["status"] != "failed", row["message"]
    lines = pd.DataFrame(row["products"], columns=None if row["products"] else ["product_id", "units"])
    row["lines"] = lines.set_index(lines.product_id.astype(int))
    row["range"] = set(row["lines"].index[row["lines"].units > 0])
    return row


def random_shelf(seed, n=10):
    """Arguments for `plan_shelf`, from roomy to hopelessly tight."""
    rng = np.random.default_rng(seed)
    demand, margin = rng.lognormal(1.5, 1, n), rng.uniform(0.1, 2, n)
    return {
        "margin": margin,
        "demand": demand,
        "prices": margin * rng.uniform(2, 4, n),
        "segments": rng.integers(4, size=n),
        "is_carried": (rng.random(n) < 0.6) | (np.arange(n) == 0),
        "units_per_facing": rng.integers(1, 5, n),
        "demand_variance": 0.2,
        "delta": rng.uniform(0.2, 0.8),
        "capacity": 4 + demand.sum() * rng.choice([0.1, 0.4, 0.7, 1, 1.5]),
        "refill_days": rng.choice([None, 3.5, 7]),
    }
