"""What release 0.1.0 offered is all still there. Each check allows additions."""

import dataclasses
import inspect
import json

import duckdb
import pytest

import assortment
import released
from assortment import Plan, Problem, Rule, solve
from dbt_project import checked_var

REQUIRED = inspect.Parameter.empty
# In order: the arguments that may be given by position, then those that must be named.
SIGNATURES = {
    solve: (
        {"problem": REQUIRED, "model": "stochastic", "method": "auto", "time_limit": None, "seed": 0},
        {"solver": "HiGHS", "formulation": "compact", "ml_labels": "marginal", "scenarios": 500}
        | {"risk_aversion": 0, "risk_tail": 0.1},
    ),
    Problem: (
        {},
        dict.fromkeys(("margin", "demand", "capacity"), REQUIRED)
        | dict.fromkeys(("space", "min_units", "visits", "case_pack", "dispersion"), 1)
        | dict.fromkeys(("storage_cost", "delta", "traffic_cv", "min_fill_rate"), 0)
        | dict.fromkeys(("stockout_substitution", "max_products", "current"), None)
        | {"substitution": "proportional", "rules": ()},
    ),
    Rule: ({"kind": REQUIRED, "value": None, "products": None, "label": ""}, {}),
}
PLAN_FIELDS = "units profit status upper_bound gap expected_sales expected_lost_sales fill_rate message"
RULES = "must_carry exclude min_products max_products max_changes min_space_share max_space_share min_demand_coverage"
VARS = """
    sales products stores shelves listings traffic rules what_if substitutions input_dir columns date_format
    decimal_separator encoding period_days history_start history_end categories clusters substitution
    stockout_substitution delta backtest_weeks plan_by model method solver formulation ml_labels scenarios risk_aversion
    risk_tail min_fill_rate time_limit seed workers scheduler skip study_shelves keep_history parquet_dir
"""
VALUES = {
    "clusters": ["auto", 3],
    "substitution": ["proportional", "random", "similarity", "switching"],
    "stockout_substitution": ["proportional", "random", "similarity", "switching"],
    "delta": [0, 1, {"Milk": 0.5}],
    "plan_by": ["store", "cluster", "chain"],
    "model": ["stochastic", "scenario", "deterministic", "knapsack"],
    "method": ["auto", "milp", "greedy", "ml"],
    "formulation": ["compact", "pairwise"],
    "ml_labels": ["marginal", "tournament"],
    "skip": [["demand_transfer", "space_curve", "sensitivity", "rule_costs", "product_scores"]],
    "study_shelves": [[{"store_id": "S01", "category": "Milk"}]],
}
COLUMNS = """
    select table_name, column_name, data_type from information_schema.columns
    where starts_with(table_name, 'assortment__')
"""


def test_the_marts_keep_their_columns_and_types(demo, tmp_path):
    released.restore(tmp_path / "released.duckdb")
    with duckdb.connect(tmp_path / "released.duckdb") as connection:
        pinned = set(connection.sql(COLUMNS).fetchall())
    assert len({table for table, _, _ in pinned}) == 21
    # The demo keeps no history: test_users_project.py checks that table's types.
    pinned = {column for column in pinned if column[0] != "assortment__recommendation_history"}
    assert pinned - set(demo.query(COLUMNS).itertuples(index=False, name=None)) == set()


def test_the_vars_are_still_read(demo):
    known = json.loads(demo.query("from stg_assortment__settings").settings[0])["known_vars"]
    assert {f"assortment_{name}" for name in VARS.split()} <= set(known)


@pytest.mark.parametrize("name", VALUES)
def test_the_vars_take_their_values(name):
    for value in VALUES[name]:
        assert checked_var(name, value) == value


@pytest.mark.parametrize("function", SIGNATURES)
def test_calls_that_worked_still_do(function):
    by_position, by_name = SIGNATURES[function]
    signature = inspect.signature(function)
    assert list(signature.bind(*by_position, **by_name).arguments)[: len(by_position)] == list(by_position)
    defaults = by_position | by_name
    assert {name: signature.parameters[name].default for name in defaults} == defaults


def test_the_public_names_and_rule_kinds_remain():
    assert {"Plan", "Problem", "Rule", "solve"} <= set(assortment.__all__)
    assert [field.name for field in dataclasses.fields(Plan)][:9] == PLAN_FIELDS.split()
    for kind in RULES.split():
        assert Rule(kind, None if kind in ("must_carry", "exclude") else 1, [0]).kind == kind
