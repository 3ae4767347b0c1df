import numpy as np
import pyarrow as pa
import pytest

from assortment.pipeline.settings import read_settings
from assortment.scoring import rows, training
from assortment.scoring.features import feature_matrix
from assortment.scoring.scores import SCHEMA, score_shelves
from planning_tables import Planner

QUICK = ["demand_transfer", "space_curve", "sensitivity", "rule_costs"]


def catalogued(stores):
    """The planner's tables, and two teas that never sold: a rich one and a poor one."""
    planner = Planner(stores)
    planner.sql("""
        create table products as
        select distinct category, product_id, margin, unit_space, storage_cost, min_units, 1 as case_pack,
            true as has_sales, 'segment ' || product_id[-1] as segment, null::text as brand
        from lines;
        insert into products values
            ('Tea', 'New rich', 3, 0.5, 0, 1, 1, false, 'segment 1', null),
            ('Tea', 'New poor', 0.2, 2, 0, 1, 1, false, null, 'own')
    """)
    return planner


def scored(planner, **settings):
    """The scores, and each basis's model in use."""
    settings = {"skip": QUICK} | settings
    planner.run(**settings)
    tables, products, plans = planner.tables, planner.session.table("products"), planner.session.table("plans")
    models = training.train_models(tables, products, plans, read_settings(planner.settings(**settings)))
    batches = score_shelves(tables.shelves, tables.candidates, products, planner.session.from_arrow(models))
    used = {row["basis"]: one for row in models.to_pylist() for one in row["accuracy"] if one["is_used"]}
    return pa.Table.from_batches(batches, SCHEMA).to_pandas(), used


@pytest.fixture(scope="module")
def chain():
    planner = catalogued(24)
    return planner, *scored(planner)


def test_every_candidate_and_never_sold_product_is_ranked_on_its_shelf(chain):
    _, scores, _ = chain
    assert len(scores) == 24 * (12 + 14)
    assert set(scores[~scores.has_sales].product_id) == {"New rich", "New poor"}
    for _, shelf in scores.groupby("shelf_number"):
        assert shelf.sort_values(["score", "product_id"], ascending=[False, True])["rank"].tolist() == [
            *range(1, len(shelf) + 1)
        ]
    by_product = scores.groupby("product_id").score
    assert by_product.min()["New rich"] > 1 > by_product.max()["New poor"]


def test_accuracy_is_high_on_shelves_that_were_held_out(chain):
    used = chain[2]["demand"]
    assert (used["held_out_groups"], used["held_out_rows"]) == (12, 12 * 12)
    assert used["rank_correlation"] > 0.85


def test_batches_and_row_order_leave_the_scores_alone(chain, monkeypatch):
    planner, scores, _ = chain
    planner.sql("create or replace table candidates as from candidates order by hash(product_id, shelf_number)")
    monkeypatch.setattr(rows, "BATCH_ROWS", 50)
    assert scored(planner)[0].equals(scores)


def test_training_reads_a_bounded_sample(chain, monkeypatch):
    monkeypatch.setattr(training, "MOST_SHELVES", 8)
    used = scored(chain[0])[1]["demand"]
    assert used["training_rows"] + used["held_out_rows"] == 8 * 12


@pytest.fixture
def shelf_rows(chain):
    tables = chain[0].tables
    return rows.Reader(tables.shelves, tables.candidates, chain[0].session.table("products")).read("shelf_number = 30")


@pytest.mark.parametrize("basis", ["demand", "attributes"])
def test_features_do_not_depend_on_currency_or_the_unit_of_space(shelf_rows, basis):
    money = {name: 100 * getattr(shelf_rows, name) for name in ("margin", "storage_cost")}
    rescaled = shelf_rows._replace(space=shelf_rows.space * 2.54, **money)
    assert feature_matrix(rescaled, basis) == pytest.approx(feature_matrix(shelf_rows, basis))


def test_a_products_own_demand_does_not_leak_into_its_attribute_features(shelf_rows):
    """Else the held-out accuracy would flatter the scores of products that have no demand to leak."""
    product = np.flatnonzero(shelf_rows.has_sales)[1]
    busier = shelf_rows.first_choice * np.where(np.arange(14) == product, 50, 1)
    before, after = (
        feature_matrix(shelf_rows._replace(first_choice=d), "attributes") for d in (shelf_rows.first_choice, busier)
    )
    assert after[product] == pytest.approx(before[product])


@pytest.mark.parametrize(
    ("change", "count", "is_measured"),
    [
        ("delete from shelves where category = 'Milk'", 14, False),
        ("delete from shelves where category = 'Tea'; delete from candidates where product_id > 'Milk00'", 1, False),
        ("update shelves set capacity = 0", 26, False),
        ("update shelves set skip_reason = 'closed'", 0, False),
        ("update candidates set demand = 0 where shelf_number = 1", 26, False),
        ("update candidates set is_candidate = false where product_id = 'Tea03'", 25, True),
    ],
)
def test_too_little_to_learn_from_still_gives_scores_and_claims_no_accuracy(change, count, is_measured):
    planner = catalogued(1)
    planner.sql(change)
    scores, used = scored(planner)
    assert len(scores) == count
    assert np.isfinite(scores.score).all()
    assert (used["demand"]["r2"] is not None) == is_measured


@pytest.mark.parametrize("settings", [{"model": "deterministic"}, {"model": "knapsack"}, {"plan_by": "chain"}])
def test_other_models_and_shared_ranges_are_learned_too(settings):
    planner = catalogued(8)
    planner.sql("update candidates set is_candidate = false where shelf_number = 1 and product_id < 'Milk04'")
    if "plan_by" in settings:
        planner.sql("update shelves set range_number = (category = 'Tea')::int")
    assert scored(planner, **settings)[1]["demand"]["rank_correlation"] > 0.7


def test_skipping_leaves_the_tables_empty():
    scores, used = scored(catalogued(1), skip=["product_scores"])
    assert (len(scores), used) == (0, {})


def test_the_default_run_scores_every_candidate_and_beats_the_baseline(demo):
    unscored = "from assortment__demand anti join assortment__product_scores using (store_id, product_id)"
    assert demo.query(f"{unscored} where is_candidate").empty
    scores = "assortment__product_scores join stg_assortment__products using (product_id)"
    bases = demo.query(f"select distinct basis, has_sales from {scores}")
    assert set(map(tuple, bases.to_numpy())) == {("demand", True), ("attributes", False)}
    accuracy = demo.query("from assortment__score_accuracy where basis = 'demand'").set_index("model")
    assert accuracy[accuracy.is_used].r2.item() > max(0.85, accuracy.r2["baseline"])
    shares = demo.query("select sum(importance) as total from assortment__score_features group by basis")
    assert shares.total.tolist() == pytest.approx([1, 1], abs=0.01)
