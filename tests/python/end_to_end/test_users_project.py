"""A shop that used release 0.1.0 upgrades, and goes on to use dbt in its ordinary ways."""

import shutil

import duckdb
import pytest
import yaml

import released
from assortment.cli import main
from dbt_project import ROOT, Warehouse

HISTORY = "assortment__recommendation_history"
VARS = {"assortment_input_dir": "inputs", "assortment_keep_history": True, "assortment_categories": ["Milk"]}
OUTPUT = {"type": "duckdb", "path": "retail.duckdb", "threads": 2}
PROFILE = {"target": "prod", "outputs": {"prod": OUTPUT, "dev": OUTPUT | {"schema": "dev"}}}


def open_shop(folder, models=None):
    """The shop's project, with `models` as its config for all models."""
    shop = Warehouse(folder, project=folder)
    for name in ("profiles", "models", "dbt_packages"):
        (folder / name).mkdir(exist_ok=True)
    if not (package := folder / "dbt_packages" / "assortment").exists():
        package.symlink_to(ROOT)
    project = {"name": "shop", "profile": "shop", "vars": VARS | {"assortment_perod_days": 3}}
    (folder / "dbt_project.yml").write_text(yaml.dump(project | {"models": models or {}}))
    (folder / "profiles" / "profiles.yml").write_text(yaml.dump({"shop": PROFILE}))
    (folder / "models" / "own_model.sql").write_text("select 1 as one")
    released.write_inputs(folder / "inputs", milk_capacity=60)
    return shop


def rows(shop, table, columns="*", where="true"):
    with duckdb.connect(str(shop.path), read_only=True) as connection:
        return connection.sql(f"select {columns} from main_assortment.{table} where {where} order by all").fetchall()


@pytest.fixture(scope="module")
def old(tmp_path_factory):
    shop = Warehouse(tmp_path_factory.mktemp("old"))
    released.restore(shop.path)
    return shop


@pytest.fixture(scope="module")
def upgraded(old, tmp_path_factory):
    """After the new code's first build, which plans Milk and leaves Tea."""
    shop = open_shop(tmp_path_factory.mktemp("upgraded"))
    shutil.copy(old.path, shop.path)
    shop.output = shop.dbt("build")
    return shop


@pytest.fixture
def shop(upgraded, tmp_path):
    """A copy of `upgraded`, to change."""
    shutil.copytree(upgraded.folder, tmp_path, symlinks=True, dirs_exist_ok=True)
    return open_shop(tmp_path)


def test_the_command_line_opens_the_released_database_before_any_new_run(old, tmp_path, capsys):
    main(["summary", str(old.path)])
    assert "Planned 4 of 4 shelves" in capsys.readouterr().out
    for command, start in (("report", b"<!doctype html>"), ("export", b"PK")):
        main([command, str(old.path), "--output", str(tmp_path / command)])
        assert (tmp_path / command).read_bytes().startswith(start)


def test_the_upgrade_keeps_every_row_and_type_of_the_history_and_adds_the_new_plans(old, upgraded):
    before = old.query(f"describe {HISTORY}")[["column_name", "column_type"]]
    assert len(before.merge(upgraded.query(f"describe {HISTORY}"))) == len(before)
    columns = ", ".join(before.column_name)
    new_plans = rows(upgraded, "assortment__recommendations", columns, "category = 'Milk'")
    assert new_plans
    assert sorted(rows(upgraded, HISTORY, columns)) == sorted(rows(old, HISTORY, columns) + new_plans)


@pytest.mark.parametrize(
    "mart", ["summary", "recommendations", "demand", "demand_transfer", "space_curve", "rule_costs", "what_if"]
)
def test_the_upgrade_keeps_the_other_categorys_results(old, upgraded, mart):
    table = f"assortment__{mart}"
    columns = ", ".join(old.query(f"from {table}").columns)
    before, after = (rows(shop, table, columns, "category = 'Tea'") for shop in (old, upgraded))
    assert before
    assert after == before


def test_the_upgrade_keeps_the_other_categorys_stored_plans(old, upgraded):
    columns = "store_id, run_id, expected_profit, [(line.product_id, line.units) for line in products]"
    before, after = (rows(shop, "int_assortment__plans", columns, "category = 'Tea'") for shop in (old, upgraded))
    assert len(before) == 2
    assert after == before


def test_the_packages_tests_of_its_own_sql_stay_out_of_the_users_build(upgraded, demo):
    assert "PASS assortment_grain" in demo.output
    assert "assortment_grain" not in upgraded.output


def test_a_misspelt_var_is_warned_of(upgraded):
    assert "no var assortment_perod_days, and ignores it. Did you mean assortment_period_days?" in upgraded.output
    assert upgraded.output.count("has no var") == 1


def test_neither_the_projects_config_nor_other_vars_change_what_a_partial_run_finds(shop):
    tables = (HISTORY, "assortment__summary", "assortment__recommendations")
    before = [rows(shop, table) for table in tables]
    open_shop(shop.folder, models={"+materialized": "table", "+full_refresh": True})
    output = shop.dbt("run", "--full-refresh", "-s", *tables, period_days=28, model="knapsack", categories=[])
    assert [rows(shop, table) for table in tables] == before
    assert "assortment_period_days is 28.0, but the tables were built with 7" in output


def test_a_config_that_would_lose_rows_is_refused_and_a_bad_var_spares_the_users_models(shop):
    tables = (HISTORY, "assortment__space_curve")
    before = [rows(shop, table) for table in tables]
    open_shop(shop.folder, models={"+materialized": "view"})
    output = shop.dbt("run", "-s", "own_model", *tables, succeeds=False, period_days="weekly")
    assert [rows(shop, table) for table in tables] == before
    assert all(f"{table} would lose or repeat rows" in output for table in tables)
    assert len(shop.query("from main.own_model")) == 1


def test_a_run_that_solves_no_shelf_fails_and_leaves_the_plans(shop):
    tables = ("int_assortment__plans", "assortment__summary")
    before = [rows(shop, table) for table in tables]
    with duckdb.connect(str(shop.path)) as connection:
        connection.execute("update main_assortment.int_assortment__candidates set demand = -1")
    output = shop.dbt("run", "-s", *tables, succeeds=False)
    assert "No shelf could be solved" in output
    assert "Traceback" not in output
    assert [rows(shop, table) for table in tables] == before


def test_a_deferred_build_writes_nothing_to_production(shop, upgraded):
    tables = shop.query("from duckdb_tables() where schema_name = 'main_assortment'").table_name
    before = [rows(shop, table, "count(*)") for table in tables]
    state = str(upgraded.folder / "target")
    shop.dbt("build", "--target", "dev", "--defer", "--state", state, "-s", "assortment__summary", period_days=28)
    assert [rows(shop, table, "count(*)") for table in tables] == before
    assert shop.query("from dev_assortment.assortment__summary").period_days.tolist() == [7, 7]


def test_one_mart_and_its_parents_build_in_a_fresh_schema_under_the_projects_own_hook(shop):
    open_shop(shop.folder, models={"+pre-hook": "set variable started = now()"})
    shop.dbt("build", "--target", "dev", "-s", "+assortment__summary")
    assert shop.query("from dev_assortment.assortment__summary").expected_profit.gt(0).tolist() == [True, True]


def test_a_dry_run_leaves_the_history_the_stored_plans_and_the_parquet_copies(shop):
    tables = (HISTORY, "int_assortment__plans")
    before = [rows(shop, table) for table in tables]
    shop.dbt("build", "--empty", parquet_dir="copies")
    assert [rows(shop, table) for table in tables] == before
    assert not (shop.folder / "copies").exists()


def test_a_retry_reads_the_corrected_var(shop):
    project = shop.folder / "dbt_project.yml"
    corrected = project.read_text()
    project.write_text(corrected.replace("vars:", "vars:\n  assortment_method: milp"))
    assert "has no MILP" in shop.dbt("run", "-s", "+int_assortment__preflight", succeeds=False)
    project.write_text(corrected)
    assert "PASS=1" in shop.dbt("retry")
