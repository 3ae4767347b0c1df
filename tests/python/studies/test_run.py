from dataclasses import replace

import duckdb

from assortment.pipeline.batches import Tables
from assortment.pipeline.settings import read_settings
from assortment.studies.run import study_shelves


def test_the_marts_hold_the_named_shelf(demo):
    """Each study has its trials for the one shelf that the demo's build names, and they are consistent."""
    stability, foresight, traffic = (
        demo.query(f"from assortment__study_{name}") for name in ("stability", "foresight", "traffic")
    )
    for rows, count in ((stability, 45), (foresight, 3), (traffic, 27)):
        assert len(rows) == count
        assert set(zip(rows.store_id, rows.category, strict=True)) == {("S01", "Desserts")}
        assert rows.message.isna().all()
    assert stability.query("scenarios >= 500").share_of_reference.between(0.99, 1.01).all()
    assert (foresight.share_of_bound <= foresight.share_of_foresight).all()
    assert foresight.share_of_foresight.between(0.8, 1).all()
    assert traffic.sort_values("visits").groupby("model").lost_sales.is_monotonic_increasing.all()


def test_a_shelf_that_cannot_be_studied_is_reported(demo):
    """A misspelt or skipped shelf gets a row and a log line; one outside the chosen categories, a log line."""
    named = [("S01", "Desserts"), ("S01", "O'Brien"), ("S01", "Milk")]
    with duckdb.connect(str(demo.path), read_only=True) as session:
        session.execute("use main_assortment")
        tables = Tables(*(session.table(f"int_assortment__{name}") for name in Tables._fields))
        tables = tables._replace(shelves=tables.shelves.select("* replace ('It is closed.' as skip_reason)"))
        settings, log = read_settings(session.table("stg_assortment__settings")), []
        values = {
            "study_shelves": [{"store_id": store_id, "category": category} for store_id, category in named],
            "categories": ["Desserts", "O'Brien"],
        }
        skipped, misspelt = study_shelves(tables, replace(settings, values=values), log.append).to_pylist()
    assert skipped["traffic"][0]["message"] == "The shelf is not planned. It is closed."
    assert "assortment_study_shelves" in misspelt["stability"][0]["message"]
    assert any("O'Brien: No shelf" in line for line in log)
    assert any("Milk: the var assortment_categories leaves it out" in line for line in log)
