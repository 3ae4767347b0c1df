"""A ridge regression that forecasts never-sold products from the attributes, names and prices of those that sell."""

from typing import Any, Literal

import numpy as np
import pandas as pd
import pyarrow as pa
from duckdb import DuckDBPyRelation
from scipy import sparse

from assortment.arrays import Floats, Mask
from assortment.scoring.trials import TRIAL_FIELDS, HeldOut, Row, as_batch, importances, trials_batch, untried

SCHEMA = pa.schema(
    [("product_number", pa.int32())]
    + [(name, pa.float64()) for name in ("new_share", "new_factor", "new_variance")]
    + TRIAL_FIELDS
)
BASIS = "attributes"
FEATURES = {
    "attributes": "The segment, brand, size and other groups that it belongs to in its category",
    "name": "The words of its name",
    "price": "Its price beside its category's",
}
PENALTIES = (2.0, 6.0, 20.0)
FOLDS = 5
# With fewer products that sell, a new one is forecast as its category's middling product.
LEAST_EXAMPLES = 15
# Launches show how a new product does beside an established one. They count against this many that did just as well.
PRIOR_LAUNCHES = 20
# The product named by like_product_id has this much of the say, and takes away half the doubt.
LIKE_WEIGHT = 0.7
# Of the log of the share. The prior stands where nothing can be held out; the cap keeps a long tail from ruling.
PRIOR_VARIANCE, MOST_VARIANCE = 0.5, 1.2
# Products this far below their category's best are all alike to a plan.
LEAST_SHARE_OF_BEST = 0.002


def forecast_new_products(relation: DuckDBPyRelation, seed: int) -> pa.Table:
    """The rows of int_assortment__new_products: each never-sold product's share of a shelf, and the trials."""
    products = relation.order("product_number").df()
    share = products["mean_share"].to_numpy(float, na_value=np.nan)
    is_example, is_unsold = products["is_example"].to_numpy(bool) & (share > 0), products["is_unsold"].to_numpy(bool)
    categories = products["category_number"].to_numpy()
    best = _by_category(np.where(is_example, share, np.nan), categories, "max")
    log_share = np.log(np.where(is_example, np.maximum(share, LEAST_SHARE_OF_BEST * best), np.nan))
    middling = _by_category(log_share, categories, "mean")

    if is_example.sum() >= LEAST_EXAMPLES and is_unsold.any():
        predicted, variance, accuracy, features = _learn(products, log_share, middling, is_example, seed)
    else:
        predicted, variance = middling, PRIOR_VARIANCE
        accuracy = [untried(BASIS, "baseline", "product", int(is_example.sum()))]
        features = importances(BASIS, FEATURES, None)

    alike = products["like_number"].map(pd.Series(log_share, products["product_number"])).to_numpy(float)
    has_like = np.isfinite(alike)
    new_share = np.exp(np.where(has_like, LIKE_WEIGHT * alike + (1 - LIKE_WEIGHT) * predicted, predicted))
    columns = {
        "product_number": products["product_number"].to_numpy(),
        "new_share": new_share,
        "new_factor": np.where(share > 0, new_share, 1) / np.where(share > 0, share, 1),
        "new_variance": np.expm1(np.where(has_like, variance / 2, variance)),
    }
    is_forecast = is_unsold & np.isfinite(new_share)
    forecasts = as_batch(SCHEMA, {name: column[is_forecast] for name, column in columns.items()})
    return pa.Table.from_batches([forecasts, trials_batch(SCHEMA, accuracy, features)])


def _learn(
    products: pd.DataFrame, log_share: Floats, middling: Floats, is_example: Mask, seed: int
) -> tuple[Floats, float, list[Row], list[Row]]:
    """The log of each product's expected share, the variance of that log, and the trials."""
    from sklearn.linear_model import Ridge  # a second to import, which small runs never need
    from sklearn.model_selection import KFold, cross_val_predict

    blocks = _feature_blocks(products)
    target = (log_share - middling)[is_example]
    folds = KFold(FOLDS, shuffle=True, random_state=seed)

    def matrix(left_out: str = "") -> Any:
        return sparse.hstack([block for name, block in blocks.items() if name != left_out], format="csr")

    def misses(penalty: float, left_out: str = "") -> Floats:
        return np.asarray(target - cross_val_predict(Ridge(penalty), matrix(left_out)[is_example], target, cv=folds))

    tried = {penalty: misses(penalty) for penalty in PENALTIES}
    penalty = min(tried, key=lambda one: np.mean(tried[one] ** 2))
    errors = {"baseline": target, "linear": tried[penalty]}
    best = min(errors, key=lambda name: np.mean(errors[name] ** 2))

    # The mean is above the exponential of the mean log (Duan's smearing), and launches may differ from the rest.
    actual = np.exp(log_share[is_example])
    is_launch = products["is_launch"].to_numpy(bool)[is_example]
    forecasts = {name: actual * np.exp(-error) for name, error in errors.items()}
    smearing = {name: actual.sum() / forecast.sum() for name, forecast in forecasts.items()}
    prior = PRIOR_LAUNCHES * actual.mean()
    launch_ratio = (actual[is_launch].sum() + prior) / (smearing[best] * forecasts[best][is_launch].sum() + prior)

    has_launches = is_launch.sum() >= LEAST_EXAMPLES
    judged = is_launch if has_launches else np.ones(len(actual), bool)
    categories = products["category_number"].to_numpy()[is_example][judged]
    by = "launch" if has_launches else "product"
    held_out = HeldOut(BASIS, by, int(judged.sum()), len(actual), actual[judged], categories)
    accuracy = [held_out.accuracy(name, (smearing[name] * forecasts[name])[judged], name == best) for name in errors]
    whole = np.mean(tried[penalty] ** 2)
    features = importances(BASIS, FEATURES, lambda name: float(np.mean(misses(penalty, name) ** 2) - whole))

    effects = Ridge(penalty).fit(matrix()[is_example], target).predict(matrix()) if best == "linear" else 0.0
    predicted = middling + effects + np.log(smearing[best] * launch_ratio)
    return predicted, min(float(np.var(errors[best])), MOST_VARIANCE), accuracy, features


def _feature_blocks(products: pd.DataFrame) -> dict[str, Any]:
    from sklearn.feature_extraction import FeatureHasher
    from sklearn.preprocessing import normalize

    categories = products["category_number"].to_numpy()
    groups = (
        [f"{category} {layer} {code}" for layer, code in enumerate(codes) if code]
        for category, codes in zip(categories, products["codes"], strict=True)
    )
    words = (sorted(set(name.lower().split())) for name in products["product_name"])
    hasher = FeatureHasher(input_type="string", alternate_sign=False)
    log_price = np.log(products["price"].where(products["price"] > 0).to_numpy(float))
    relative_price = np.nan_to_num(log_price - _by_category(log_price, categories, "mean"))
    return {
        "attributes": _used_columns(hasher.transform(groups)),
        "name": _used_columns(normalize(hasher.transform(words))),
        "price": sparse.csr_array(relative_price[:, None]),
    }


def _used_columns(matrix: Any) -> Any:
    return matrix[:, np.unique(matrix.indices)]


def _by_category(values: Floats, categories: Any, statistic: Literal["max", "mean"]) -> Floats:
    return np.asarray(pd.Series(values).groupby(categories).transform(statistic), float)
