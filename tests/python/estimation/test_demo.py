"""The demo's receipts are drawn with a known δ."""

import pandas as pd

from dbt_project import ROOT


def test_delta_is_recovered(demo):
    truth = pd.read_csv(ROOT / "seeds" / "dairy_categories.csv").set_index("category").delta
    rates = demo.query("from assortment__substitution_rates")
    true_delta = rates.category.map(truth)
    assert set(rates.delta_source) == {"estimated"}
    assert (rates.delta - true_delta).abs().mean() < 0.1
    assert true_delta.between(rates.delta_low, rates.delta_high).mean() >= 0.6
