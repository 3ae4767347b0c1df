"""Seeded knapsacks of the classic families. The closer margins follow sizes, the harder they are to prove."""

import numpy as np

KINDS = (
    "uncorrelated",
    "weakly correlated",
    "strongly correlated",
    "inverse strongly",
    "almost strongly",
    "subset sum",
)


def make_knapsack(n, seed, kind="uncorrelated", largest=1000, whole=True):
    """The arguments of `assortment.Problem`, for a shelf that holds 30% to 70% of the products' total size."""
    rng = np.random.default_rng(seed)

    def draw(low, high):
        return rng.integers(low, high + 1, n).astype(float) if whole else rng.uniform(low, high, n)

    base, tenth, wobble = draw(1, largest), largest // 10, max(largest // 500, 1)
    margin, space = {
        "uncorrelated": (draw(1, largest), base),
        "weakly correlated": (np.maximum(base + draw(-tenth, tenth), 1), base),
        "strongly correlated": (base + tenth, base),
        "inverse strongly": (base, base + tenth),
        "almost strongly": (base + tenth + draw(-wobble, wobble), base),
        "subset sum": (base, base),
    }[kind]
    return {"margin": margin, "space": space, "demand": 1.0, "capacity": float(space.sum() * rng.uniform(0.3, 0.7))}
