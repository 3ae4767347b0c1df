"""The demo's receipts are drawn from a known truth."""

import numpy as np
import pandas as pd
import pytest

from assortment.substitution import nested
from dbt_project import ROOT

TRUTH = pd.read_csv(ROOT / "seeds" / "simulation_truth" / "true_categories.csv").set_index("category")


@pytest.fixture(scope="module")
def rates(demo):
    rates = demo.query("from assortment__substitution_rates")
    return rates.assign(true_delta=rates.category.map(TRUTH.delta))


def test_delta_is_estimated_and_its_intervals_cover_the_truth(rates):
    assert set(rates.delta_source) == {"estimated"}
    assert rates.true_delta.between(rates.delta_low, rates.delta_high).mean() >= 0.6


def test_delta_is_nearer_the_truth_than_the_prior_and_than_its_own_standard_error(rates):
    """Sixteen small stores give δ a standard error of about 0.13."""
    error = (rates.delta - rates.true_delta).abs().mean()
    assert error < ((rates.delta_high - rates.delta_low) / 3.29).mean()
    assert error < 0.75 * (0.4 - rates.true_delta).abs().mean()


def test_the_segment_drives_switching_and_size_and_price_do_not(demo):
    drivers = demo.query("from assortment__substitution_drivers")
    strengths = drivers.pivot(index="category", columns="attribute", values="strength")
    assert (strengths.idxmax(axis=1) == "segment").all()
    assert (strengths.segment - TRUTH.segment_loyalty).abs().max() < 0.25
    assert strengths[["pack_size", "price_level"]].max().max() < 0.08
    assert set(drivers.source) == {"estimated"}


def test_demand_is_nearer_the_coming_weeks_than_the_last_are(demo):
    rows = demo.query("""
        with truth as (
            select store_id, product_id,
                avg(regular_per_million / 1e6) filter (where not is_history) as purchases
            from demo_assortment__choices group by all
        )
        from assortment__demand join truth using (store_id, product_id) where is_carried
    """)
    rows["coming"] = rows.purchases / (1 - rows.category.map(TRUTH.extra_unit_chance))
    assert (rows.demand - rows.coming).abs().sum() < 0.85 * (rows.observed_demand - rows.coming).abs().sum()
    assert 0.8 < ((rows.demand - rows.coming).abs() < 1.645 * rows.demand_se).mean() < 0.98


def test_the_learned_matrix_is_what_the_solvers_get(demo):
    products = demo.query("""
        from int_assortment__substitution_profiles
        join (
            select product_id, sum(demand * visits) as units
            from assortment__demand join assortment__store_clusters using (store_id)
            where cluster_id = '1' and (is_candidate or is_carried) group by all
        ) using (product_id)
        where category = 'Milk' order by product_id
    """)
    ids = pd.Index(products.product_id)

    def dense(rows):
        matrix = rows.pivot(index="from_product_id", columns="to_product_id", values="alpha")
        return matrix.reindex(ids, columns=ids).fillna(0).to_numpy()

    layers = list(zip(np.stack(products.alpha_codes).T, products.alpha_strengths[0], strict=True))
    pairs = dense(demo.query("from int_assortment__substitution_pairs"))
    own_weight, rest = products.alpha_own_weight[0], products.alpha_rest.to_numpy()
    built = nested(products.units.to_numpy(), layers, own_weight, pairs, rest)
    view = dense(demo.query("from assortment__substitution_matrix where cluster_id = '1' and category = 'Milk'"))
    assert view == pytest.approx(built.dense())
    assert view.sum(axis=1).max() <= 1 + 1e-9
