import pytest

from assortment.pipeline import fingerprint
from planning_tables import Planner, carried, margin_update, results

ALL = {(f"S{store}", category) for store in range(3) for category in ("Milk", "Tea")}
MILK = {shelf for shelf in ALL if shelf[1] == "Milk"}


def solved_by_second_run(plans):
    return {shelf for shelf, row in plans.items() if row["run_id"] == "run2"}


@pytest.fixture
def planner():
    planner = Planner()
    planner.first = planner.run()
    return planner


def test_nothing_changed_so_nothing_is_solved(planner):
    assert planner.run(workers=1) == planner.first
    assert "6 unchanged" in planner.log[-1]


@pytest.mark.parametrize(
    ("change", "solved"),
    [
        ("update candidates set demand = demand * 1.01 where shelf_number = 2", {("S1", "Milk")}),
        ("update candidates set is_carried = true where shelf_number = 4", {("S0", "Tea")}),
        ("update shelves set capacity = 30 where shelf_number = 3", {("S2", "Milk")}),
        ("update shelves set delta_high = 0.8 where category = 'Milk'", MILK),
        ("update categories set pairs = [('Milk00', 'Milk01', 0, 0.1)] where category = 'Milk'", MILK),
        (
            "update categories set what_ifs = [('mine', 'S1', 'Tea01', null, null)] where category = 'Tea'",
            {("S1", "Tea")},
        ),
        (
            "update categories set rules = [('S2', 'max_changes', 1, null, 'x', 'rule')] where category = 'Tea'",
            {("S2", "Tea")},
        ),
        (margin_update("Milk01", 9), MILK),
    ],
)
def test_only_what_changed_is_solved_and_the_result_is_as_if_all_were(planner, change, solved):
    planner.sql(change)
    second = planner.run()
    assert solved_by_second_run(second) == solved
    assert results(second) == results(planner.run(full_refresh=True))


@pytest.mark.parametrize(
    "settings", [{"seed": 1}, {"min_fill_rate": 0.5}, {"skip": ["space_curve"]}, {"full_refresh": True}]
)
def test_a_changed_setting_solves_all(planner, settings):
    assert solved_by_second_run(planner.run(**settings)) == ALL


def test_another_library_version_solves_all(planner, monkeypatch):
    monkeypatch.setattr(fingerprint, "library_version", lambda: "later")
    assert solved_by_second_run(planner.run()) == ALL


def test_a_failed_shelf_is_tried_again(planner):
    planner.sql("update plans set status = 'failed' where store_id = 'S0' and category = 'Tea'")
    assert solved_by_second_run(planner.run()) == {("S0", "Tea")}


def test_a_run_for_one_category_keeps_the_others(planner):
    planner.sql("delete from shelves where category = 'Tea' or store_id = 'S0'")
    second = planner.run(categories=["Milk"], seed=1)
    assert set(second) == ALL - {("S0", "Milk")}
    assert solved_by_second_run(second) == MILK - {("S0", "Milk")}


def test_plans_stored_in_an_earlier_shape_are_kept_for_the_other_categories(planner):
    planner.sql("""
        create or replace table plans as
        select * exclude (model)
            replace ([{'units': p.units, 'product_id': p.product_id} for p in products] as products)
        from plans;
        delete from shelves where category = 'Tea'
    """)
    tea = planner.run(categories=["Milk"], seed=1)["S0", "Tea"]
    assert (tea["run_id"], tea["model"]) == ("run1", None)
    assert carried(tea) == carried(planner.first["S0", "Tea"])
