"""The trees, on made-up forecasts whose errors are known."""

import duckdb
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from assortment.scoring import corrections
from assortment.scoring.corrections import FEATURES, SCHEMA, correct_forecasts

SHELVES, PRODUCTS, WEEKS = 10, 60, 8


def features(fading=0.0, add_ratio=1.0, cuts=(28, 36, 44, 52)):
    """Products silent for 14 days sell `fading` less than forecast, and adds sell `add_ratio` times their forecast."""
    rng = np.random.default_rng(0)
    rows = pd.DataFrame(
        [
            (cut, cut * SHELVES + shelf, number)
            for cut in cuts
            for shelf in range(SHELVES)
            for number in range(PRODUCTS)
        ],
        columns=["last_week", "shelf_key", "product_number"],
    )
    rows = rows.assign(**{name: rng.random(len(rows)) for name in FEATURES})
    rows["forecast"] = rows["forecast_if_sold"] = rng.lognormal(1.5, 0.5, len(rows))
    rows["days_silent"] = rng.choice([0, 14], len(rows), p=[0.7, 0.3])
    rows["is_established"] = rows.product_number < 40
    rows["in_range"] = rows.is_established.astype(int)
    rows["truth"] = rows.forecast * np.where(rows.is_established, 1 - fading * (rows.days_silent > 0), add_ratio)
    return rows.assign(is_plan=rows.last_week == 52, weeks=WEEKS, actual=rng.poisson(WEEKS * rows.truth).astype(float))


def corrected(rows):
    session = duckdb.connect()
    relation = session.from_df(rows.drop(columns="truth"))
    table = pa.Table.from_batches(list(correct_forecasts(relation, seed=0)), SCHEMA)
    accuracy = pd.DataFrame(table["accuracy"].drop_null()[0].as_py()).set_index(["basis", "model"])
    ranked = pd.DataFrame(table["features"].drop_null()[0].as_py()).set_index(["basis", "feature"]).importance
    forecasts = table.select(["shelf_key", "product_number", "corrected_forecast"]).drop_null().to_pandas()
    return rows.merge(forecasts), accuracy, ranked


def test_a_real_error_is_corrected_and_the_shelf_keeps_its_level():
    rows, accuracy, ranked = corrected(features(fading=0.6))
    assert rows.is_plan.all()
    rows = rows[rows.is_established]
    ratio = (rows.corrected_forecast / rows.forecast).groupby(rows.days_silent).mean()
    assert 0.45 < ratio[14] / ratio[0] < 0.65
    totals = rows.groupby("shelf_key")[["corrected_forecast", "forecast"]].sum()
    assert totals.corrected_forecast.to_numpy() == pytest.approx(totals.forecast.to_numpy())
    assert accuracy.is_used["demand", "trees"]
    assert ranked["demand"].idxmax() == "days_silent"


def test_adds_that_sold_half_their_forecast_are_marked_down():
    rows, accuracy, _ = corrected(features(add_ratio=0.5))
    assert not rows.is_established.any()
    assert rows.corrected_forecast.sum() / rows.forecast.sum() == pytest.approx(0.675, abs=0.03)
    assert accuracy.bias["new_to_store", "baseline"] == pytest.approx(1, abs=0.15)


def test_right_forecasts_are_left_alone():
    rows, accuracy, _ = corrected(features())
    assert rows.empty
    assert accuracy.query("is_used").index.tolist() == [("demand", "baseline"), ("new_to_store", "baseline")]


def test_an_error_that_the_last_weeks_do_not_repeat_is_not_corrected():
    early, late = features(fading=0.6, cuts=(28, 36)), features(cuts=(44, 52))
    assert corrected(pd.concat([early, late]))[0].empty


def test_with_no_earlier_cuts_nothing_is_measured():
    rows, accuracy, ranked = corrected(features(cuts=(52,)))
    assert rows.empty
    assert accuracy.relative_error.isna().all()
    assert ranked.isna().all()


def test_batches_do_not_change_the_forecasts(monkeypatch):
    rows = features(fading=0.6)
    whole = corrected(rows)[0]
    monkeypatch.setattr(corrections, "BATCH_ROWS", 100)
    pd.testing.assert_frame_equal(corrected(rows)[0], whole)
