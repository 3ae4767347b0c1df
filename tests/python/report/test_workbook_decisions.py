"""An exported workbook, edited with another library, comes back as the decisions."""

import csv

import duckdb
import pytest

from assortment.reading.findings import Refusal
from exported import Exported
from input_files import Inputs, write
from small_marts import FORMULA, STORE, build_marts

ODD_IDS = """
    update assortment__recommendations
    set product_id = case product_id when '03' then '1E5' when '04' then '2025-03-04' else product_id end
"""
DECIDED = [
    ("007", "01", "add", "reject", FORMULA),
    ("007", "1E5", "drop", "accept", None),
    ("007", "2025-03-04", "drop", None, '-5% <r>Żółty</r>, "or" not'),
    (None, "02", "add", "reject", "No supply"),
]


class Review(Exported):
    def __init__(self, folder):
        self.folder = folder
        super().__init__(build_marts(folder / "a.duckdb", ODD_IDS), folder / "changes.xlsx")

    def read(self, file=None):
        sales = write(self.folder / "sales.csv", "sale_date,product_id,quantity,revenue\n2025-03-03,01,1,2\n")
        self.inputs = Inputs(sales=str(sales), decisions=str(file or self.file))
        return self.inputs.rows("decisions", "store_id, product_id, action, decision, note")

    def run(self, file=None):
        """Plays dbt: the decisions are read, and the rejected adds leave the plan."""
        self.read(file)
        decisions = self.inputs.session.table("stg_assortment__decisions").to_arrow_table()
        with duckdb.connect(self.database) as connection:
            connection.register("given", decisions)
            connection.execute("""
                use main_assortment;
                create or replace table stg_assortment__decisions as from given;
                create table if not exists stg_assortment__products as
                select distinct on (product_id) product_id, category, product_name, brand, segment
                from assortment__recommendations;
                delete from assortment__recommendations as plan using given
                where given.decision = 'reject' and (plan.product_id, plan.action) = (given.product_id, given.action)
                    and coalesce(plan.store_id = given.store_id, true);
                update assortment__summary set products_recommended = 0
            """)


@pytest.fixture
def review(tmp_path):
    review = Review(tmp_path)
    review.decide(DECIDED)
    return review


def test_the_next_export_holds_the_same_decisions_though_the_rejected_changes_have_left_the_plan(review):
    review.run()
    review.export()
    assert review.read() == DECIDED
    shown = [(row["Store"].value, row["Product id"].value, row["In the plan"].value) for row in review.rows("Changes")]
    assert sorted(shown) == [("007", "01", "no"), ("007", "1E5", "yes"), ("007", "2025-03-04", "yes")]
    rejected = review.rows("Changes")[-1]
    assert (rejected["Product"].value, rejected["Note"].value, rejected["Note"].data_type) == (FORMULA, FORMULA, "s")
    assert rejected["Reason"].value.startswith("Rejected")


def test_rows_and_columns_may_be_added_removed_and_hidden(review):
    changes = review.book["Changes"]
    changes.append([STORE, None, "Add", 77, None, None, None, " Accept "])
    changes.append(["Total", None, None, None, None, "=sum(F2:F6)"])
    changes.delete_rows(next(row["Store"].row for row in review.rows("Changes") if row["Product id"].value == "01"))
    changes.insert_cols(1)
    changes["A1"] = "Buyer"
    changes.insert_rows(1)
    changes["A1"] = "Spring review"
    changes.row_dimensions[3].hidden = True
    changes.title = "Week 12"
    review.book["All stores"].sheet_state = "hidden"
    review.book.create_sheet("Workings").append(["Product id", "Action"])
    review.book.save(review.file)
    assert review.read() == [*DECIDED[1:3], (STORE, "77", "add", "accept", None), DECIDED[3]]


def test_a_sheet_saved_as_csv_is_read(review):
    with open(review.folder / "changes.csv", "w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file, delimiter=";").writerows(review.book["Changes"].values)
    assert review.read(review.folder / "changes.csv") == DECIDED[:3]


@pytest.mark.parametrize(
    ("heading", "message"),
    [("Store", 'no column Store in the sheet "Changes"'), ("Decision", r"sheet Changes\) has no column decision")],
)
def test_a_sheet_that_has_lost_a_column_is_neither_misread_nor_replaced(review, heading, message):
    review.book["Changes"].cell(1, review.rows("Changes")[0][heading].column).value = "Mine"
    review.book.save(review.file)
    with pytest.raises(Refusal, match=message):
        review.read()
    with pytest.raises(SystemExit, match="may hold decisions"):
        review.export()


def test_the_workbook_of_release_0_1_0_is_replaced(review):
    del review.book["All stores"]
    review.book["Changes"].delete_cols(review.rows("Changes")[0]["Decision"].column, 2)
    review.book.save(review.file)
    review.export()
    assert "All stores" in review.book


def test_an_export_replaces_no_edit_that_is_unread(review):
    def assert_refused(naming):
        before = review.file.read_bytes()
        with pytest.raises(SystemExit, match=f"did not read, such as that on {naming}"):
            review.export()
        assert review.file.read_bytes() == before

    assert_refused("product 01 in store 007")
    review.run()
    review.export()
    review.decide([(None, "02", "add", None, "No supply")])
    assert_refused("product 02 in all stores")
    review.run()
    review.export()
    # A run that was not given the file has forgotten its decisions.
    review.run(write(review.folder / "none.csv", "product_id,action,decision\n"))
    assert_refused("product 01 in store 007")
    # The file is as it was exported, and the decisions now come from elsewhere.
    review.run(write(review.folder / "later.csv", "product_id,action,decision\n02,add,accept\n"))
    review.export()
    assert review.read() == [(None, "02", "add", "accept", None)]
