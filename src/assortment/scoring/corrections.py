"""Boosted trees that learn where the SQL's forecasts went wrong at earlier cuts of the history."""

from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from duckdb import DuckDBPyRelation
from threadpoolctl import ThreadpoolController

from assortment.arrays import Floats, Ints
from assortment.scoring.trials import TRIAL_FIELDS, HeldOut, Row, as_batch, importances, trials_batch, untried

SCHEMA = pa.schema(
    [("shelf_key", pa.int32()), ("product_number", pa.int32()), ("corrected_forecast", pa.float64()), *TRIAL_FIELDS]
)
_WINDOWS = {"week": "week", "month": "four weeks", "quarter": "13 weeks", "year": "year"}
FEATURES = {
    "forecast_if_sold": "The SQL's forecast, in units a week",
    "shelf_share": "That forecast's share of the shelf",
    **{f"own_{name}": f"The store's sales in the last {words}, over the forecast" for name, words in _WINDOWS.items()},
    **{
        f"chain_{name}": f"The chain's sales in the last {words}, over the forecast" for name, words in _WINDOWS.items()
    },
    "selling_share": "Share of the last 13 weeks with a sale in the store",
    "promoted_share": "Share of its weeks of sales that had a promotion",
    "own_usual": "The store's median week with a sale, over the forecast",
    "unevenness": "How much those weeks vary",
    "days_silent": "Days since the store last sold it",
    "days_sold": "Days since the store first sold it",
    "in_range": "Whether the store carries it",
    "prior_ratio": "What similar stores would sell, over the store's own rate",
    "product_trend": "Its level now in the chain, over its mean",
    "relative_variance": "Doubt about the forecast",
    "units_an_occasion": "Units bought at a time",
    "relative_price": "Its price over the category's median",
    "cluster_listed": "Share of the store's cluster that has listed it",
    "chain_listed": "Share of the chain that has listed it",
    "chain_kept": "Share of those stores that still do",
    "chain_newly_listed": "Share of those stores that began in the last eight weeks",
    "chain_days_silent": "Days since any store sold it",
    "chain_days_sold": "Days since the chain first sold it",
    "shelf_breadth": "Share of the category that the store carries",
}

# Fewer rows cannot tell a better model from a lucky one. More add time, and little else.
LEAST_ROWS, MOST_ROWS, IMPORTANCE_ROWS, BATCH_ROWS = 60, 100_000, 4_000, 200_000
# The trees' weight beside the SQL's. They learn from the next few weeks, and so trust a recent move more than a plan's
# longer horizon bears out.
TREES_WEIGHT = 0.65
# The trees are used only if their held-out errors are smaller than the SQL's by this many standard errors.
LEAST_EVIDENCE = 1.5
BINS = 63
TREES = {"max_iter": 80, "learning_rate": 0.08, "max_leaf_nodes": 24, "max_bins": BINS, "max_features": 0.5}
# A forecast of next to nothing can be beaten a thousand times over, which would teach the trees nothing else.
MOST_RATIO = 10
# A leaf holds this share of the rows, or 20, and its value is shrunk as if ten more had been forecast rightly.
LEAF_SHARE, PENALTY = 0.002, 10.0


def correct_forecasts(features: DuckDBPyRelation, seed: int) -> Iterator[pa.RecordBatch]:
    """The rows of int_assortment__corrections: a forecast for each row that a model in use covers, and the trials."""
    past = _with_shelf_levels(features.filter("not is_plan").order("shelf_key, product_number").df())
    accuracy: list[Row] = []
    ranked: list[Row] = []
    for basis, is_established in (("demand", True), ("new_to_store", False)):
        rows = past[past["is_established"] == is_established]
        is_used, its_accuracy, its_features = _try(basis, rows, seed)
        accuracy += its_accuracy
        ranked += its_features
        if is_used:
            yield from _apply(_fit(rows, seed), features.filter(f"is_plan and is_established = {is_established}"))
    yield trials_batch(SCHEMA, accuracy, ranked)


def _with_shelf_levels(rows: pd.DataFrame) -> pd.DataFrame:
    """Counts each week by how well its shelf did, since a range rests on shares and not on the shelf's level."""
    shelves, is_established = rows["shelf_key"].to_numpy(), rows["is_established"].to_numpy(float)
    expected = (rows["forecast"] * rows["weeks"]).to_numpy()
    level = _ratio(rows["actual"].to_numpy() * is_established, expected * is_established, shelves)
    return rows.assign(weeks=rows["weeks"] * level)[level > 0]


def _try(basis: str, rows: pd.DataFrame, seed: int) -> tuple[bool, list[Row], list[Row]]:
    """Trains on the earlier cuts, and says whether that beats the SQL in the weeks after the last."""
    is_latest = rows["last_week"] == rows["last_week"].max()
    training, test = rows[~is_latest], rows[is_latest]
    if any(len(part) < LEAST_ROWS or part["actual"].sum() <= 0 for part in (training, test)):
        return False, [untried(basis, "baseline", "weeks", len(training))], importances(basis, FEATURES, None)

    trees = _fit(training, seed)
    shelves, actual, weeks = (test[name].to_numpy() for name in ("shelf_key", "actual", "weeks"))
    baseline, learned = test["forecast"].to_numpy() * weeks, _corrected(trees, test) * weeks
    if basis == "demand":
        learned *= _ratio(actual, learned, shelves)
    # Absolute errors would reward forecasts that are too low, where no shelf total holds their level.
    loss = _absolute_errors if basis == "demand" else _poisson_losses
    is_used = _beats(loss(learned, actual), loss(baseline, actual), test["product_number"].to_numpy())

    held_out = HeldOut(basis, "weeks", len(np.unique(shelves)), len(training), actual, shelves)
    accuracy = [held_out.accuracy("baseline", baseline, not is_used), held_out.accuracy("trees", learned, is_used)]
    return is_used, accuracy, _importances(basis, trees, _sample(test, IMPORTANCE_ROWS, seed), seed)


def _corrected(trees: Any, rows: pd.DataFrame) -> Floats:
    """`rows` are whole shelves, of one basis."""
    learned = rows["forecast_if_sold"].to_numpy() * _predict(trees, rows)
    baseline, in_range = rows["forecast"].to_numpy(), rows["in_range"].to_numpy()
    if rows["is_established"].all():
        # The trees learned shares. The level of today's range stays the SQL's.
        learned *= _ratio(baseline * in_range, learned * in_range, rows["shelf_key"].to_numpy())
    return np.asarray((1 - TREES_WEIGHT) * baseline + TREES_WEIGHT * learned)


def _absolute_errors(forecast: Floats, actual: Floats) -> Floats:
    return np.abs(forecast - actual)


def _poisson_losses(forecast: Floats, actual: Floats) -> Floats:
    """A unit is added to both, so that a forecast of nothing is not infinitely wrong."""
    return np.asarray(forecast - (actual + 1) * np.log1p(forecast))


def _beats(losses: Floats, rival_losses: Floats, products: Ints) -> bool:
    """A product's stores err together, so each product counts once."""
    savings = np.bincount(products, rival_losses - losses)
    return bool(savings.sum() > LEAST_EVIDENCE * np.sqrt(savings @ savings))


def _fit(rows: pd.DataFrame, seed: int) -> Any:
    from sklearn.ensemble import HistGradientBoostingRegressor  # a second to import, which small runs never need

    rows = _sample(rows, MOST_ROWS, seed)
    expected = (rows["forecast_if_sold"] * rows["weeks"]).to_numpy()
    trees = HistGradientBoostingRegressor(
        loss="poisson",
        l2_regularization=PENALTY,
        min_samples_leaf=max(20, int(LEAF_SHARE * len(rows))),
        early_stopping=False,
        random_state=seed,
    ).set_params(**TREES)
    # Big sellers' errors grow faster than Poisson's, so weighting by units would let a few of them decide.
    weight = np.sqrt(expected)
    with _one_thread():
        return trees.fit(
            _coarse(_matrix(rows), weight),
            np.minimum(rows["actual"].to_numpy() / expected, MOST_RATIO),
            sample_weight=weight / weight.mean(),
        )


def _predict(trees: Any, rows: pd.DataFrame) -> Floats:
    with _one_thread():
        return np.asarray(trees.predict(_matrix(rows)))


def _one_thread() -> Any:
    """OpenMP's threads spin while they wait for each other, which takes ten times as long when DuckDB has a core."""
    return _thread_pools().limit(limits=1, user_api="openmp")


@cache
def _thread_pools() -> Any:
    """Finding them is slow, and must wait until scikit-learn has loaded its own."""
    return ThreadpoolController()


def _importances(basis: str, trees: Any, rows: pd.DataFrame, seed: int) -> list[Row]:
    expected, actual = (rows["forecast_if_sold"] * rows["weeks"]).to_numpy(), rows["actual"].to_numpy()
    shuffled = rows.sample(frac=1, random_state=seed)

    def error(table: pd.DataFrame) -> float:
        return float(np.abs(expected * _predict(trees, table) - actual).sum())

    whole = error(rows)
    return importances(basis, FEATURES, lambda name: error(rows.assign(**{name: shuffled[name].to_numpy()})) - whole)


def _apply(trees: Any, rows: DuckDBPyRelation) -> Iterator[pa.RecordBatch]:
    """A run of whole shelves at a time, so that memory does not grow with their number."""
    ((count, lowest, highest),) = rows.aggregate("count(*), min(shelf_key), max(shelf_key)").fetchall()
    if not count:
        return
    step = max((highest - lowest + 1) * BATCH_ROWS // count, 1)
    for first in range(lowest, highest + 1, step):
        batch = rows.filter(f"shelf_key between {first} and {first + step - 1}").order("shelf_key, product_number").df()
        if len(batch):
            keys = {name: batch[name].to_numpy() for name in ("shelf_key", "product_number")}
            yield as_batch(SCHEMA, keys | {"corrected_forecast": _corrected(trees, batch)})


def _matrix(rows: pd.DataFrame) -> Floats:
    """Single precision hides the order in which DuckDB added up. Nothing is negative, so -1 can stand for unknown."""
    return np.asarray(rows[list(FEATURES)].to_numpy(np.float32, na_value=-1), float)


def _coarse(matrix: Floats, weight: Floats) -> Floats:
    """Each feature rounded to BINS of its quantiles. scikit-learn would sort a weighted one anew for each of them."""
    shares = (np.arange(BINS) + 0.5) / BINS
    for column in matrix.T:
        if len(np.unique(column)) > BINS:
            levels = np.unique(np.quantile(column, shares, weights=weight, method="inverted_cdf"))
            column[:] = levels[np.searchsorted((levels[:-1] + levels[1:]) / 2, column)]
    return matrix


def _sample(rows: pd.DataFrame, most: int, seed: int) -> pd.DataFrame:
    return rows.sample(most, random_state=seed) if len(rows) > most else rows


def _ratio(numerator: Floats, denominator: Floats, groups: Ints) -> Floats:
    """For each row, the one's total in its group over the other's; 0 where there is nothing to divide by."""
    above, below = np.bincount(groups, numerator), np.bincount(groups, denominator)
    return np.asarray(np.divide(above, below, out=np.zeros(len(above)), where=below > 0)[groups])
