"""How a model did on sales that it had not seen, for assortment__score_accuracy and its features."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from assortment.arrays import Floats, Ints

_MEASURES = ("r2", "mean_absolute_error", "rank_correlation", "relative_error", "bias")
_ACCURACY = pa.struct(
    [(name, pa.string()) for name in ("basis", "model", "held_out_by")]
    + [("is_used", pa.bool_())]
    + [(name, pa.int64()) for name in ("held_out_groups", "held_out_rows", "training_rows")]
    + [(name, pa.float64()) for name in _MEASURES]
)
_FEATURE = pa.struct(
    [*((name, pa.string()) for name in ("basis", "feature", "description")), ("importance", pa.float64())]
)
# A dbt model returns one table, so a model's trials ride in a row of their own, whose other columns are null.
TRIAL_FIELDS = [("accuracy", pa.list_(_ACCURACY)), ("features", pa.list_(_FEATURE))]

Row = dict[str, Any]


class HeldOut(NamedTuple):
    basis: str
    held_out_by: str
    group_count: int
    training_rows: int
    actual: Floats
    shelves: Ints  # ranks are compared within these

    def error(self, forecast: Floats) -> float:
        return float(np.abs(forecast - self.actual).sum() / self.actual.sum())

    def accuracy(self, model: str, forecast: Floats, is_used: bool) -> Row:
        miss = forecast - self.actual
        spread = float(np.var(self.actual))
        measures = (
            1 - np.mean(miss**2) / spread if spread > 0 else None,
            np.abs(miss).mean(),
            self._rank_correlation(forecast),
            self.error(forecast),
            miss.sum() / self.actual.sum(),
        )
        return {
            "basis": self.basis,
            "model": model,
            "held_out_by": self.held_out_by,
            "is_used": is_used,
            "held_out_groups": self.group_count,
            "held_out_rows": len(self.actual),
            "training_rows": self.training_rows,
        } | dict(zip(_MEASURES, measures, strict=True))

    def _rank_correlation(self, forecast: Floats) -> float | None:
        ranks = pd.DataFrame({"forecast": forecast, "actual": self.actual}).groupby(self.shelves).rank(pct=True)
        ranks -= ranks.groupby(self.shelves).transform("mean")
        spread = np.sqrt((ranks.to_numpy() ** 2).sum(axis=0).prod())
        return float(ranks.prod(axis=1).sum() / spread) if spread > 0 else None


def untried(basis: str, model: str, held_out_by: str, training_rows: int) -> Row:
    """The model in use where there was too little to hold out."""
    counts = {"held_out_groups": 0, "held_out_rows": 0, "training_rows": training_rows}
    return {"basis": basis, "model": model, "held_out_by": held_out_by, "is_used": True} | counts


def importances(basis: str, descriptions: Mapping[str, str], error_without: Callable[[str], float] | None) -> list[Row]:
    """Each feature's share of the rise in held-out error when one at a time is spoiled."""
    rises = {name: max(error_without(name), 0.0) if error_without else 0.0 for name in descriptions}
    total = sum(rises.values())
    return [
        {"basis": basis, "feature": name, "description": text, "importance": rises[name] / total if total else None}
        for name, text in descriptions.items()
    ]


def as_batch(schema: pa.Schema, columns: Mapping[str, Any]) -> pa.RecordBatch:
    """The columns that are not given are null."""
    length = len(next(iter(columns.values())))
    arrays = [pa.array(columns[f.name], f.type) if f.name in columns else pa.nulls(length, f.type) for f in schema]
    return pa.record_batch(arrays, schema=schema)


def trials_batch(schema: pa.Schema, accuracy: Sequence[Row], features: Sequence[Row]) -> pa.RecordBatch:
    return as_batch(schema, {"accuracy": [accuracy], "features": [features]})
