"""What `assortment export` writes, read back with another library."""

import pytest

from assortment.report import workbook
from exported import Exported
from small_marts import FORMULA, MARKUP, QUOTED, SCRIPT, STORE, build_marts


def export(tmp_path, *changes):
    """Each sheet's rows, as a map from heading to cell."""
    exported = Exported(build_marts(tmp_path / "a.duckdb", *changes), tmp_path / "a.xlsx")
    return {name: exported.rows(name) for name in exported.book.sheetnames}


VALUES = """
    update assortment__recommendations set
        change_value = case product_id when '01' then 2 when '03' then 4 when '04' then -3 else 7 end,
        facings = 2, expected_sales = 5, expected_revenue = 12, expected_profit = 3
"""


def cells(rows, *headings):
    return [tuple(row[heading].value for heading in headings) for row in rows]


@pytest.fixture(scope="module")
def sheets(tmp_path_factory):
    return export(tmp_path_factory.mktemp("export"), VALUES)


def test_the_adds_and_drops_come_best_first_with_text_as_text(sheets):
    assert cells(sheets["Changes"], "Store", "Action", "Product id", "Product", "Units to stock") == [
        ("007", "add", "02", QUOTED, 6),
        (STORE, "add", "02", QUOTED, 6),
        ("007", "drop", "03", SCRIPT, 0),
        ("007", "add", "01", FORMULA, 6),
        ("007", "drop", "04", MARKUP, 0),
    ]
    assert {row["Product"].data_type for row in sheets["Changes"]} == {"s"}


def test_a_change_is_added_up_over_the_stores(sheets):
    headings = ("Product id", "Shelves with this change", "Shelves that carry it now", "Value of the change, a period")
    headings += ("Units sold a period, planned", "Revenue a period, planned", "Earns a period, planned")
    assert cells(sheets["All stores"], *headings)[:2] == [("02", 2, 1, 14, 10, 24, 6), ("03", 1, 1, 4, 5, 12, 3)]


@pytest.mark.parametrize("name", ["Changes", "All stores"])
def test_a_decision_is_chosen_from_a_list_and_a_note_is_typed_as_text(sheets, name):
    decision, note = sheets[name][0]["Decision"], sheets[name][0]["Note"]
    lists = decision.parent.data_validations.dataValidation
    assert [each.formula1 for each in lists if decision.coordinate in each.sqref] == ['"accept,reject"']
    assert note.parent.column_dimensions[note.column_letter].number_format == "@"


def test_the_hand_over_has_the_kept_products_and_no_dropped_one(sheets):
    assert sorted(cells(sheets["Hand-over"], "Store", "Product id", "Action", "Facings", "Units to stock")) == [
        ("007", "01", "add", 2, 6),
        ("007", "02", "add", 2, 6),
        ("007", "05", "keep", 2, 6),
        (STORE, "02", "add", 2, 6),
        ("S3", "02", "keep", 2, 6),
    ]


@pytest.mark.parametrize("name", ["{=A1}", "+1", "mailto:buyer", "1e5", "<r>a & b</r>"])
def test_text_that_looks_like_something_else_stays_text(tmp_path, name):
    cell = export(tmp_path, f"update assortment__recommendations set product_name = '{name}'")["Changes"][0]["Product"]
    assert (cell.value, cell.data_type, cell.hyperlink) == (name, "s", None)


def test_every_shelf_has_a_row_that_says_what_its_money_is(sheets):
    assert cells(sheets["Shelves"], "Status", "Gain", "Money is") == [
        ("feasible", 10, "profit"),
        ("feasible", 200, "revenue"),
        ("feasible", 10, "profit"),
        ("feasible", None, "profit"),
        ("infeasible", None, "profit"),
        ("skipped", None, "revenue"),
    ]


def test_rows_beyond_a_sheet_go_on_to_the_next(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "SHEET_ROWS", 3)
    sizes = {name: len(rows) for name, rows in export(tmp_path).items()}
    assert [sizes[name] for name in ("Changes", "Changes 2", "Shelves", "Shelves 2")] == [3, 2, 3, 3]


def test_no_changes_leave_an_empty_sheet(tmp_path):
    assert export(tmp_path, "update assortment__recommendations set action = 'keep'")["Changes"] == []
