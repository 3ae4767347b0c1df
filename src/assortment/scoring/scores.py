"""Applies the trained models to every shelf, a batch at a time: int_assortment__scores."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyRelation

from assortment.scoring.features import feature_matrix
from assortment.scoring.predictor import Predictor, from_json
from assortment.scoring.rows import Reader, Rows

DECIMALS = 4
SCHEMA = pa.schema(
    {
        "shelf_number": pa.int64(),
        "product_id": pa.string(),
        "score": pa.float64(),
        "rank": pa.int64(),
        "has_sales": pa.bool_(),
    }
)


def score_shelves(
    shelves: DuckDBPyRelation, candidates: DuckDBPyRelation, products: DuckDBPyRelation, models: DuckDBPyRelation
) -> Iterator[pa.RecordBatch]:
    predictors = {basis: from_json(weights) for basis, weights in models.select("basis, weights").fetchall()}
    if predictors:
        reader = Reader(shelves, candidates, products)
        for rows in reader.batches():
            yield _scored(rows, predictors, reader.product_ids)


def _scored(rows: Rows, predictors: dict[str, Predictor], product_ids: pa.Array) -> pa.RecordBatch:
    predicted = np.zeros(len(rows.shelf))
    for basis, chosen in (("demand", rows.has_sales), ("attributes", ~rows.has_sales)):
        if chosen.any():
            predicted[chosen] = predictors[basis].predict(feature_matrix(rows, basis)[chosen])
    score = np.round(np.sinh(predicted), DECIMALS)
    # The sort is stable and the rows are in product order, so ties go to the lower id.
    order = np.lexsort((-score, rows.shelf))
    rank = np.empty(len(order), np.int64)
    rank[order] = np.arange(1, len(order) + 1) - np.searchsorted(rows.shelf, rows.shelf)
    columns = [rows.shelf_number, product_ids.take(rows.product), score, rank, rows.has_sales]
    return pa.record_batch(columns, schema=SCHEMA)
