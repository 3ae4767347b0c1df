"""`assortment init`. tests/python/end_to_end/test_package.py runs it from an installed wheel."""

import shutil
import subprocess
from pathlib import Path

import pytest
import yaml

from assortment.cli import main
from assortment.starter.interview import settle_settings
from assortment.starter.project import write_project
from dbt_project import DBT, Warehouse
from input_files import Inputs, write

EXPORTS = Path(__file__).with_name("exports")
DOUBTFUL = "Day,Site,Item,Pieces,Paid\n01/02/2025,Quay,Smør,2,5.00\n02/02/2025,Quay,Mælk,3,4.50\n"


def project_vars(folder):
    written = yaml.safe_load((folder / "dbt_project.yml").read_text("utf-8"))["vars"]
    return {name.removeprefix("assortment_"): value for name, value in written.items()}


def test_the_files_of_a_folder_are_sorted_by_name_or_by_their_columns(tmp_path):
    shutil.copytree(EXPORTS / "square", tmp_path / "in" / "2025")
    shutil.copy(EXPORTS / "shopify_products.csv", tmp_path / "in" / "export (1).csv")
    write(tmp_path / "in" / "Shelves.csv", "Department,Shelf space\nCoffee,4\n")
    write(tmp_path / "in" / "customers.csv", "Name,Joined\nQuilla Zorbel,2025-01-06\n")
    write(tmp_path / "in" / "review.csv", "Store,Category,Action,Product id,Decision\nQuay,Coffee,add,1,reject\n")
    settings = settle_settings(tmp_path / "in", ask=None)
    write_project(tmp_path, settings)
    assert project_vars(tmp_path) == {
        "sales": "in/2025",
        "products": "in/export (1).csv",
        "shelves": "in/Shelves.csv",
        "decisions": "in/review.csv",
        "columns": {"shelves": {"category": "Department", "capacity": "Shelf space"}},
    }
    assert [path.name for path in settings.unread] == ["customers.csv"]


def test_doubts_are_asked_about_and_the_answers_read_the_file(tmp_path):
    def ask(question, choices):
        wanted = {"is quantity": "Pieces", "is revenue": "Paid", "is store_id": "Site", "read?": ("cp1252", "February")}
        (endings,) = (ending for words, ending in wanted.items() if words in question)
        return next(place for place, choice in enumerate(choices) if choice.removesuffix(" 2025").endswith(endings))

    write_project(tmp_path, settle_settings(write(tmp_path / "till.csv", DOUBTFUL, "cp1252"), ask))
    inputs = Inputs(project_dir=tmp_path, **project_vars(tmp_path))
    assert inputs.rows("sales", "store_id, sale_date::varchar, product_id, quantity, revenue") == [
        ("Quay", "2025-02-01", "Smør", 2, 5),
        ("Quay", "2025-02-02", "Mælk", 3, 4.5),
    ]


def test_with_no_terminal_nothing_doubtful_is_mapped_and_no_project_is_replaced(tmp_path):
    command = ["init", str(write(tmp_path / "till.csv", DOUBTFUL)), "--into", str(tmp_path / "shop")]
    with pytest.raises(SystemExit, match='quantity may be "Pieces"'):
        main(command)
    assert project_vars(tmp_path / "shop")["columns"] == {"sales": {"sale_date": "Day", "product_id": "Item"}}
    with pytest.raises(SystemExit, match="exists already"):
        main(command)


def test_a_grid_of_units_ends_in_a_plan_that_maximises_units(tmp_path, capsys):
    write_project(tmp_path, settle_settings(Path(__file__).with_name("cases") / "weeks-across-columns", ask=None))
    done = subprocess.run(
        [DBT, "run", "--profiles-dir", "."], cwd=tmp_path, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stdout[-4000:]
    shop = Warehouse(tmp_path)
    assert shop.query("select distinct objective from assortment__summary").objective.tolist() == ["units"]
    main(["summary", str(shop.path)])
    assert "The plans cover 100.0% of the 64 units sold from 2025-01-06 to 2025-03-02." in capsys.readouterr().out
