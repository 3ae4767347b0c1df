"""What `assortment export` writes, read back with another library."""

import openpyxl
import pytest

from assortment.cli import main
from assortment.report import workbook
from small_marts import FORMULA, MARKUP, QUOTED, SCRIPT, STORE, build_marts


def export(tmp_path, *changes):
    """Each sheet's rows, as a map from heading to cell."""
    main(["export", str(build_marts(tmp_path / "a.duckdb", *changes)), "--output", str(tmp_path / "a.xlsx")])
    return {
        sheet.title: [{head.value: cell for head, cell in zip(sheet[1], row, strict=True)} for row in [*sheet][1:]]
        for sheet in openpyxl.load_workbook(tmp_path / "a.xlsx")
    }


def test_it_lists_the_adds_and_drops_with_text_as_text(tmp_path):
    rows = export(tmp_path)["Changes"]
    headings = ("Store", "Action", "Product id", "Product", "Units to stock")
    assert [tuple(row[heading].value for heading in headings) for row in rows] == [
        ("007", "add", "01", FORMULA, 6),
        ("007", "add", "02", QUOTED, 6),
        ("007", "drop", "04", MARKUP, 0),
        ("007", "drop", "03", SCRIPT, 0),
        (STORE, "add", "02", QUOTED, 6),
    ]
    assert {row["Product"].data_type for row in rows} == {"s"}


@pytest.mark.parametrize("name", ["{=A1}", "+1", "mailto:buyer", "1e5", "<r>a & b</r>"])
def test_text_that_looks_like_something_else_stays_text(tmp_path, name):
    cell = export(tmp_path, f"update assortment__recommendations set product_name = '{name}'")["Changes"][0]["Product"]
    assert (cell.value, cell.data_type, cell.hyperlink) == (name, "s", None)


def test_every_shelf_has_a_row_that_says_what_its_money_is(tmp_path):
    rows = export(tmp_path)["Shelves"]
    assert [(row["Status"].value, row["Gain"].value, row["Money is"].value) for row in rows] == [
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
    assert sizes == {"Changes": 3, "Changes 2": 2, "Shelves": 3, "Shelves 2": 3}


def test_no_changes_leave_an_empty_sheet(tmp_path):
    assert export(tmp_path, "update assortment__recommendations set action = 'keep'")["Changes"] == []
