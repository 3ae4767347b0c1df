"""A built warehouse meets a run that is killed, then one for a single category while a BI tool holds the file."""

import os
import shutil
import subprocess
import threading
from types import SimpleNamespace

import duckdb
import pytest

from dbt_project import Warehouse, shipped_test_sql

NAMES = ["<script>", "=SUM(A1)", 'O\'Brien "Żółty"', "100%s {{ 1 }}"]
MARTS = ["summary", "recommendations", "demand", "demand_transfer", "space_curve", "product_scores", "what_if"]


def read_marts(warehouse):
    return {mart: warehouse.query(f"from assortment__{mart} order by all") for mart in MARTS}


def start(warehouse, *arguments, **variables):
    environment = os.environ | {"ASSORTMENT_DATABASE": str(warehouse.path)}
    command = warehouse.command(*arguments, **variables)
    return subprocess.Popen(command, cwd=warehouse.folder, env=environment, stdout=subprocess.PIPE, text=True)


@pytest.fixture(scope="module")
def story(demo, tmp_path_factory):
    warehouse = Warehouse(tmp_path_factory.mktemp("later"))
    shutil.copy(demo.path, warehouse.path)
    with duckdb.connect(str(warehouse.path)) as connection:
        connection.execute(
            "update main_assortment.demo_assortment__products "
            "set product_name = ?[1 + (hash(product_id) % ?)::integer] where category = 'Milk'",
            [NAMES, len(NAMES)],
        )
    mixed_runs = shipped_test_sql(demo, "marts_come_from_one_run")
    story = SimpleNamespace(warehouse=warehouse, before=read_marts(warehouse), copies=warehouse.folder / "O'Neil")
    variables = {"categories": ["Milk"], "plan_by": "cluster", "keep_history": True, "parquet_dir": story.copies}

    with start(warehouse, "run", "--exclude", "demo", **variables) as dbt:
        story.was_killed = any("Planning" in line for line in dbt.stdout)
        dbt.kill()
    story.killed, story.mixed_when_killed = read_marts(warehouse), warehouse.query(mixed_runs)

    reader = duckdb.connect(str(warehouse.path), read_only=True)
    with start(warehouse, "run", "--exclude", "demo", "staging", **variables) as dbt:
        # dbt connects right after it announces its concurrency.
        story.output = ""
        for line in dbt.stdout:
            story.output += line
            if "Concurrency" in line:
                threading.Timer(2, reader.close).start()
    reader.close()
    assert dbt.returncode == 0, story.output[-4000:]
    story.after, story.mixed_after = read_marts(warehouse), warehouse.query(mixed_runs)
    return story


def test_a_killed_run_leaves_whole_marts_and_the_mix_is_detected(story):
    assert story.was_killed
    for mart in ("summary", "recommendations", "space_curve"):
        assert story.killed[mart].equals(story.before[mart])
    assert len(story.killed["demand"]) == len(story.before["demand"])
    assert story.mixed_when_killed.run_id.nunique() == 2


def test_the_next_run_outwaits_a_lock_and_finishes(story):
    assert "Completed successfully" in story.output
    assert story.mixed_after.empty


@pytest.mark.parametrize("mart", MARTS)
def test_other_categories_stay_in_place(story, mart):
    before, after = (
        marts[mart].query("category != 'Milk'").reset_index(drop=True) for marts in (story.before, story.after)
    )
    assert len(before)
    assert after.equals(before)


def test_a_cluster_shares_one_range(story):
    milk = story.after["recommendations"].query("category == 'Milk' and units > 0")
    ranges = milk.groupby(["cluster_id", "store_id"]).product_id.agg(frozenset)
    assert len(ranges) == len(story.before["summary"].query("category == 'Milk'"))
    assert (ranges.groupby("cluster_id").nunique() == 1).all()
    assert set(milk.run_id).isdisjoint(story.before["summary"].run_id)


def test_odd_names_come_through_dbt_as_text(story):
    milk = story.after["recommendations"].query("category == 'Milk'")
    assert set(milk.product_name) == set(NAMES)
    destinations = milk.reason.str.extract(r"most often (.*?)(?:\. (?:Its|Waste|The) |, which)")[0].dropna()
    assert len(destinations)
    assert set(destinations) <= set(NAMES)


def test_history_and_parquet_copies_hold_the_plans(story):
    plans = story.after["recommendations"]
    history = story.warehouse.query("from assortment__recommendation_history")
    assert len(history) == len(plans.merge(history, on=["run_id", "store_id", "product_id", "units"])) == len(plans)
    copy = duckdb.read_parquet(str(story.copies / "assortment__recommendations.parquet")).order("all").df()
    assert copy.equals(plans)
