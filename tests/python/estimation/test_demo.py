"""The demo's receipts are drawn with a known δ."""

import pandas as pd
import pytest

from dbt_project import ROOT


@pytest.fixture(scope="module")
def rates(demo):
    truth = pd.read_csv(ROOT / "seeds" / "simulation_truth" / "true_categories.csv").set_index("category").delta
    rates = demo.query("from assortment__substitution_rates")
    return rates.assign(true_delta=rates.category.map(truth))


def test_delta_is_estimated_and_its_intervals_cover_the_truth(rates):
    assert set(rates.delta_source) == {"estimated"}
    assert rates.true_delta.between(rates.delta_low, rates.delta_high).mean() >= 0.6


@pytest.mark.xfail(strict=True, reason="Proportional substitution reads δ too low where shoppers keep to a segment.")
def test_delta_is_recovered(rates):
    assert (rates.delta - rates.true_delta).abs().mean() < 0.1
