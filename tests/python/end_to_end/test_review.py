"""The review on the demo: export, decide in the file, run, and export again."""

import shutil
from types import SimpleNamespace

import pytest

from dbt_project import Warehouse
from exported import Exported

# To reject a change alters no estimate, so estimation is left as the demo built it.
MODELS = [
    *("stg_assortment__inputs", "stg_assortment__table_checks", "stg_assortment__decisions"),
    *(f"int_assortment__decisions+,+assortment__{mart}" for mart in ("summary", "recommendations", "data_issues")),
]
PLAN = "from assortment__recommendations"
SHELF = ["store_id", "category"]


@pytest.fixture(scope="module")
def story(demo, tmp_path_factory):
    """In Milk, the best add and the best drop are rejected in their stores, and one more drop in all stores."""
    warehouse = Warehouse(tmp_path_factory.mktemp("review"))
    shutil.copy(demo.path, warehouse.path)
    file = Exported(warehouse.path, warehouse.folder / "changes.xlsx")
    milk = [row for row in file.values("Changes") if row["Category"] == "Milk" and "rule" not in row["Reason"]]
    add, drop = (next(row for row in milk if row["Action"] == action) for action in ("add", "drop"))
    wide = next(row for row in milk if row["Action"] == "drop" and row["Product id"] != drop["Product id"])
    story = SimpleNamespace(
        add=(add["Store"], add["Product id"]), drop=(drop["Store"], drop["Product id"]), wide=wide["Product id"]
    )
    story.decided = [
        (*story.add, "add", "reject", "=No supplier here"),
        (*story.drop, "drop", "reject", "A local favourite"),
        (None, story.wide, "drop", "reject", "Under contract"),
    ]
    file.decide(story.decided)

    warehouse.dbt("run", "--select", *MODELS, decisions="changes.xlsx")
    file.export()
    story.file, story.warehouse = file, warehouse
    story.before, story.after = (each.query(PLAN).set_index(["store_id", "product_id"]) for each in (demo, warehouse))
    story.shelves_before, story.shelves = (
        each.query("from assortment__summary").set_index(SHELF) for each in (demo, warehouse)
    )
    return story


def test_the_decisions_are_honoured_with_sound_stock(story):
    carriers = story.before.query("product_id == @story.wide and action != 'add'").index
    kept = story.after.loc[[story.drop, *carriers]]
    assert story.add not in story.after.index
    assert set(kept.action) == {"keep"}
    assert set(kept.decision) == {"reject"}
    assert (kept.facings >= 1).all()
    # Stocked to be found by its shoppers, and not as a token unit.
    assert (kept.fill_rate > 0.8).all()
    space = story.after.groupby(SHELF).space_used.sum()
    assert (space <= story.shelves.capacity.loc[space.index] + 1e-6).all()


def test_the_cost_is_shown_on_the_shelves_that_were_decided_and_on_no_other(story):
    costs = {(row["Store"], row["Category"]): row["Cost of the decisions"] for row in story.file.values("Shelves")}
    assert costs == pytest.approx(story.shelves.decision_cost.to_dict())
    assert costs[story.add[0], "Milk"] > 0
    assert costs[story.drop[0], "Milk"] > 0
    others, earlier = (each.query("category != 'Milk'").sort_index() for each in (story.shelves, story.shelves_before))
    assert (others.decision_cost == 0).all()
    assert others.expected_profit.equals(earlier.expected_profit)


def test_the_next_export_has_each_decision_and_note_once_and_hands_over_the_whole_plan(story):
    shown = [
        (row.get("Store"), row["Product id"], row["Action"], row["Decision"], row["Note"])
        for row in story.file.values("Changes") + story.file.values("All stores")
        if row["Decision"] or row["Note"]
    ]
    assert sorted(shown, key=str) == sorted(story.decided, key=str)
    handed_over = {(row["Store"], row["Product id"]): row["Units to stock"] for row in story.file.values("Hand-over")}
    assert handed_over == story.after.query("units > 0").units.to_dict()
