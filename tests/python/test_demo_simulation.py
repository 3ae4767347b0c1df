"""The demo's receipts are what its truth says, worked out here with matrices where the simulation draws tickets."""

import json
from types import SimpleNamespace

import duckdb
import numpy as np
import pandas as pd
import pytest

from dbt_project import ROOT

TRUTH = {
    path.stem.removeprefix("true_"): pd.read_csv(path, dtype={"product_id": str})
    for path in (ROOT / "seeds" / "simulation_truth").glob("*.csv")
}
CATEGORIES = TRUTH["categories"].set_index("category")
CATALOGUE = pd.read_csv(ROOT / "seeds" / "dairy_products.csv", dtype={"product_id": str})
PRODUCTS = CATALOGUE.merge(TRUTH["products"]).merge(TRUTH["seasons"], how="left").set_index("product_id")
INPUTS = ["sales", "products", "stores", "shelves", "listings", "traffic", "rules", "what_if"]
PROMOTION_LIFT, SHARE_TAKEN = 1.0, 0.5
# Some thirty figures are each compared with their truth.
SIGMAS = 3.5


@pytest.fixture(scope="module")
def shelves(demo):
    """Each shelf's history as arrays of week × product, and which products share a segment, a brand or the category."""
    rows = demo.query("""
        with visits as (
            select store_id, date_trunc('week', visit_date) as week_start, sum(visits) as visits
            from demo_assortment__traffic group by all
        ),
        lines as (
            select store_id, date_trunc('week', sale_date) as week_start, product_id, count(*) as lines
            from demo_assortment__sales group by all
        )
        select * replace (coalesce(lines, 0) as lines)
        from demo_assortment__choices join visits using (store_id, week_start)
        left join lines using (store_id, week_start, product_id)
        order by week_start, product_id
    """)
    columns = ["visits", "lines", "is_listed", "on_promotion", "liking", "regular_per_million", "per_million"]
    found = []
    for (store_id, category), shelf in rows.groupby(["store_id", "category"]):
        products = PRODUCTS.loc[shelf.product_id.unique()]
        labels = [products[name].to_numpy() for name in ("segment", "brand", "category")]
        segment, brand = CATEGORIES.loc[category, ["segment_loyalty", "brand_loyalty"]]
        found.append(
            SimpleNamespace(
                store_id=store_id,
                category=category,
                products=products,
                alike=np.array([label[:, None] == label for label in labels]),
                loyalties=np.array([segment, brand, 1 - segment - brand]),
                **{name: shelf[name].to_numpy(float).reshape(-1, len(products)) for name in columns},
            )
        )
    return found


def second_choices(shelf):
    """Scope × week × from × to: where a shopper who looks within that scope turns. Nowhere, if it has nothing else."""
    others = shelf.alike & ~np.eye(len(shelf.products), dtype=bool)
    weights = others[:, None] * shelf.per_million[:, None, :]
    return weights / np.maximum(weights.sum(axis=-1, keepdims=True), 1)


def test_the_receipts_do_not_depend_on_threads_or_machine(demo):
    """After a change to the seeds or the simulation, put the new figures here."""
    digest = "select count(*), sum(md5_number_lower(line::varchar))::varchar from {} as line"
    (compiled,) = (demo.folder / "target" / "compiled").rglob("demo_assortment__sales.sql")
    with duckdb.connect(demo.path, read_only=True, config={"threads": 1}) as connection:
        built = connection.sql(digest.format("main_assortment.demo_assortment__sales")).fetchall()
        again = connection.sql(digest.format(f"({compiled.read_text()})")).fetchall()
    assert built == again == [(455_902, "4204379541341245814807704")]


def test_no_input_table_or_input_seed_holds_the_truth(demo):
    keys = {"store_id", "product_id", "category", "segment"}
    hidden = {column for table in TRUTH.values() for column in table} - keys
    assert {"popularity", "tier", "taste", "delta", "swing"} <= hidden
    hidden |= {"liking", "per_million", "regular_per_million", "household"}
    columns = {name: list(demo.query(f"from demo_assortment__{name} limit 0")) for name in INPUTS}
    assert not hidden & set().union(*columns.values())
    seeds = {path.stem.removeprefix("dairy_"): list(pd.read_csv(path)) for path in (ROOT / "seeds").glob("*.csv")}
    assert seeds == {name: columns[name] for name in ("products", "stores", "shelves", "rules", "what_if")}


def test_products_sell_only_where_listed_and_between_launch_and_withdrawal(demo):
    unlisted = demo.query("""
        from demo_assortment__sales as sales anti join demo_assortment__listings as listings
            on sales.store_id = listings.store_id and sales.product_id = listings.product_id
            and sale_date between valid_from and coalesce(valid_to, '9999-01-01')
    """)
    assert unlisted.empty
    sold = demo.query("""
        select product_id, min(sale_date) as first_sale, max(sale_date) as last_sale
        from demo_assortment__sales group by all
    """).join(PRODUCTS, on="product_id")
    assert (sold.first_sale >= pd.to_datetime(sold.launched)).sum() == PRODUCTS.launched.count() >= 4
    assert (sold.last_sale <= pd.to_datetime(sold.withdrawn)).sum() == PRODUCTS.withdrawn.count() >= 1


def test_the_catalogue_has_new_dead_and_discontinued_products(demo):
    unsold = demo.query("from demo_assortment__products anti join demo_assortment__sales using (product_id)")
    new = unsold[unsold.is_new]
    assert set(new.product_id) == set(PRODUCTS.query("is_new").index)
    assert 0 < new.like_product_id.count() < len(new) < len(unsold)
    carried = demo.query("""
        from demo_assortment__listings join demo_assortment__products using (product_id)
        where is_discontinued and valid_to is null
    """)
    assert len(carried) >= 5


def test_demand_is_popularity_by_taste_by_season_by_growth(demo):
    """For the history and the weeks after it. A store's own taste multiplies a product's weight by 0.75 to 1.25."""
    rows = demo.query("select store_id, week_start, product_id, regular_per_million from demo_assortment__choices")
    rows = rows.join(PRODUCTS, on="product_id").merge(TRUTH["stores"]).merge(TRUTH["tastes"])
    assert set(rows.product_id) == set(PRODUCTS.query("popularity > 0").index)
    peak = pd.to_datetime({"year": 2026, "month": rows.peak_month, "day": 15})
    season = 1 + rows.swing * np.cos(2 * np.pi * ((rows.week_start - peak).dt.days + 3) / 365)
    growth = (1 + rows.yearly_growth) ** ((rows.week_start - pd.Timestamp("2025-11-17")).dt.days / 364)
    weight = rows.popularity * rows.appeal
    share = weight / weight.groupby([rows.store_id, rows.week_start, rows.category]).transform("sum")
    expected = 1e6 * rows.category.map(CATEGORIES.purchase_rate) * share * season * growth
    local_taste = (rows.regular_per_million / expected).groupby([rows.store_id, rows.product_id])
    assert (local_taste.max() / local_taste.min()).max() < 1.05
    on_shelf = (rows.regular_per_million / expected).groupby([rows.store_id, rows.category])
    assert (on_shelf.max() / on_shelf.min()).max() < 1.05 * 1.25 / 0.75
    assert local_taste.mean().mean() == pytest.approx(1, abs=0.02)


def test_the_weeks_ahead_are_in_another_season_than_the_last(demo):
    """Last year's receipts show it: summer against the spring that ends the history."""
    summer_to_spring = demo.query("""
        select segment, count(*) filter (sale_date between '2025-06-02' and '2025-08-31')
            / count(*) filter (sale_date between '2026-03-02' and '2026-05-31') as ratio
        from demo_assortment__sales join demo_assortment__products using (product_id) group by all
    """).set_index("segment")["ratio"]
    assert summer_to_spring["Salad and grilling"] > 1.25
    assert summer_to_spring["Rice pudding and custard"] < 0.75
    assert summer_to_spring["Semi-skimmed"] == pytest.approx(1, abs=0.1)


def test_a_promotion_takes_half_its_lift_from_products_like_it(shelves):
    for shelf in shelves:
        regular = shelf.regular_per_million
        lift = PROMOTION_LIFT * regular * shelf.on_promotion
        weights = shelf.alike[:, None] * regular[:, None, :]
        sources = np.tensordot(shelf.loyalties, weights / weights.sum(axis=-1, keepdims=True), 1)
        taken = SHARE_TAKEN * np.einsum("wi,wij->wj", lift, sources)
        assert shelf.on_promotion.any()
        np.testing.assert_allclose(shelf.per_million, regular + lift - taken, atol=1)


@pytest.fixture(scope="module")
def sold(shelves):
    """Each listed store, product and week: its lines, its own demand, and what each scope would send it at δ = 1."""
    parts = []
    for shelf in shelves:
        wanted = shelf.visits * shelf.per_million / 1e6
        sent = np.einsum("wi,swij->swj", wanted * (1 - shelf.is_listed), second_choices(shelf))
        switched = CATEGORIES.delta[shelf.category] * np.tensordot(shelf.loyalties, sent, 1)
        week, product = np.nonzero(shelf.is_listed)
        cells = {"lines": shelf.lines, "wanted": wanted, "expected": wanted + switched, "promoted": shelf.on_promotion}
        cells |= dict(zip(("by_segment", "by_brand", "by_category"), sent, strict=True))
        part = shelf.products.iloc[product].reset_index().assign(store_id=shelf.store_id, week=week)
        parts.append(part.assign(**{name: values[week, product] for name, values in cells.items()}))
    return pd.concat(parts, ignore_index=True)


@pytest.mark.parametrize(
    "keys", [["segment", "week"], ["product_id"], ["store_id", "category"], ["segment", "promoted"]]
)
def test_receipts_differ_from_the_truth_by_chance_alone(sold, keys):
    totals = sold.groupby(keys)[["lines", "expected"]].sum()
    chi_squared = ((totals.lines - totals.expected) ** 2 / totals.expected).mean()
    assert chi_squared < 1 + SIGMAS * np.sqrt(2 / len(totals))


@pytest.mark.parametrize("category", CATEGORIES.index)
def test_shoppers_substitute_at_the_true_rate_and_within_their_need(sold, category):
    """Lines beyond a product's own demand are regressed on what its segment, brand and category would send it."""
    rows, truth = sold[sold.category == category], CATEGORIES.loc[category]
    sent = rows[["by_segment", "by_brand", "by_category"]].to_numpy()
    weighted = sent.T / rows.expected.to_numpy()
    covariance = np.linalg.inv(weighted @ sent)
    rates = covariance @ weighted @ (rows.lines - rows.wanted).to_numpy()
    errors, delta_error = SIGMAS * np.sqrt(np.diag(covariance)), SIGMAS * np.sqrt(covariance.sum())
    assert rates.sum() == pytest.approx(truth.delta, abs=delta_error)
    assert rates[0] == pytest.approx(truth.delta * truth.segment_loyalty, abs=errors[0])
    assert rates[1] == pytest.approx(truth.delta * truth.brand_loyalty, abs=errors[1])
    assert delta_error < truth.delta / 2


@pytest.mark.parametrize("category", CATEGORIES.index)
def test_cardholders_return_to_their_product_segment_and_brand(demo, shelves, category):
    """Of all pairs of one customer's purchases, the truth predicts how many repeat and where the others switch."""
    lines = demo.query(
        "select store_id, customer_id, product_id from demo_assortment__sales "
        "join demo_assortment__products using (product_id) where category = ? and customer_id is not null",
        category,
    )
    habit, delta = CATEGORIES.loc[category, ["habit", "delta"]]
    seen, predicted, by_chance = np.zeros((3, 4))
    for shelf in (shelf for shelf in shelves if shelf.category == category):
        itself, share = np.eye(len(shelf.products)), shelf.liking[0] / shelf.liking[0].sum()
        nearby = np.tensordot(shelf.loyalties, shelf.alike / (shelf.alike @ share)[..., None], 1)
        wishes = (habit * itself / share + (1 - habit) * nearby) * (shelf.visits * shelf.per_million)[:, None, :]
        missed = wishes * (1 - shelf.is_listed[:, None, :])
        switched = delta * missed @ np.tensordot(shelf.loyalties, second_choices(shelf), 1)
        by_favourite = ((wishes + switched) * shelf.is_listed[:, None, :]).sum(axis=0)

        store = lines[lines.store_id == shelf.store_id]
        bought = store.value_counts(["customer_id", "product_id"]).unstack(fill_value=0)
        bought = bought.reindex(columns=shelf.products.index, fill_value=0).to_numpy()
        kinds = np.array([itself, *(shelf.alike * (1 - itself))])
        seen += (kinds * (bought.T @ bought - np.diag(bought.sum(axis=0)))).sum(axis=(1, 2))
        predicted += (kinds * (by_favourite.T * share @ by_favourite)).sum(axis=(1, 2))
        by_chance += (kinds * np.outer(share @ by_favourite, share @ by_favourite)).sum(axis=(1, 2))

    def shares(pairs):
        repeats, in_segment, in_brand, switches = pairs
        return np.array([repeats / (repeats + switches), in_segment / switches, in_brand / switches])

    assert shares(seen) == pytest.approx(shares(predicted), abs=0.02)
    assert shares(seen)[1] > 1.3 * shares(by_chance)[1]


def test_the_current_ranges_fit_and_the_gain_is_modest(demo):
    summary = demo.query("from assortment__summary")
    assert summary.current_profit.notna().all()
    assert 0.01 < summary.gain.sum() / summary.current_profit.sum() < 0.12


def test_dbt_has_no_seed_to_load(demo):
    nodes = json.loads((demo.folder / "target" / "manifest.json").read_text())["nodes"].values()
    assert [node["name"] for node in nodes if node["resource_type"] == "seed"] == []
