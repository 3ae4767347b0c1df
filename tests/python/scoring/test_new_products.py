"""The ridge regression, on a made-up catalogue whose shares are known."""

import duckdb
import numpy as np
import pandas as pd
import pytest

from assortment.scoring.new_products import forecast_new_products


def catalogue(brand_effect=0.0, word_effect=0.0, launch_ratio=1.0, size=300):
    """Every fifth product has never sold, and the SQL gave it a share of 0.01."""
    rng = np.random.default_rng(0)
    number = np.arange(size)
    brand, is_organic, is_launch = rng.integers(1, 3, size), rng.random(size) < 0.5, number % 5 == 1
    mean = 0.01 * np.exp(brand_effect * (brand == 2) + word_effect * is_organic)
    return pd.DataFrame(
        {"product_number": number, "category_number": 1, "price": 2.0, "codes": [[code, 0] for code in brand]}
        | {"product_name": np.where(is_organic, "Organic milk", "Plain milk"), "like_number": np.nan}
        | {"is_unsold": number % 5 == 0, "is_example": number % 5 > 0, "is_launch": is_launch, "truth": mean}
    ).assign(
        mean_share=lambda rows: np.where(
            rows.is_unsold, 0.01, mean * np.where(is_launch, launch_ratio, 1) * rng.lognormal(-0.125, 0.5, size)
        )
    )


def forecast(products):
    session = duckdb.connect()
    table = forecast_new_products(session.from_df(products.drop(columns="truth")), seed=0)
    rows = table.select(["product_number", "new_share", "new_factor", "new_variance"]).drop_null().to_pandas()
    ranked = pd.DataFrame(table["features"].drop_null()[0].as_py()).set_index("feature").importance
    return products.merge(rows), pd.DataFrame(table["accuracy"].drop_null()[0].as_py()), ranked


@pytest.mark.parametrize(("effects", "feature"), [({"brand_effect": 1}, "attributes"), ({"word_effect": 1}, "name")])
def test_the_mean_share_is_learned_from_attributes_and_names(effects, feature):
    rows, accuracy, ranked = forecast(catalogue(**effects))
    assert rows.is_unsold.all()
    assert rows.new_share.to_numpy() == pytest.approx(rows.truth.to_numpy(), rel=0.2)
    assert (0.01 * rows.new_factor).to_numpy() == pytest.approx(rows.new_share.to_numpy())
    assert rows.new_variance.mean() == pytest.approx(np.expm1(0.25), rel=0.3)
    assert accuracy.query("is_used").model.tolist() == ["linear"]
    assert ranked.idxmax() == feature


def test_new_products_do_as_earlier_launches_did():
    rows, accuracy, _ = forecast(catalogue(launch_ratio=0.4))
    assert 0.4 < rows.new_share.mean() / 0.01 < 0.65
    assert set(accuracy.held_out_by) == {"launch"}


def test_a_tiny_catalogue_gives_its_middling_share_and_claims_no_accuracy():
    products = catalogue(size=5)
    rows, accuracy, _ = forecast(products)
    assert rows.new_share.tolist() == pytest.approx([products.mean_share[1:].prod() ** 0.25])
    assert accuracy.relative_error.isna().all()
