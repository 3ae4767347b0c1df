import shutil

import pytest

from assortment.pipeline import preflight
from assortment.pipeline.preflight import check_run, refusals
from dbt_project import ROOT
from planning_tables import Planner

KNOWN = ["assortment_sales", "assortment_period_days", "assortment_model"]


@pytest.fixture(autouse=True)
def no_worker(monkeypatch):
    monkeypatch.setattr(preflight, "start_first_worker", lambda *_: None)


def check(**settings):
    """The refusals and the warnings."""
    settings = {"package_folder": str(ROOT), "unknown_vars": [], "known_vars": KNOWN} | settings
    planner, warnings = Planner(stores=1), []
    return check_run(planner.settings(**settings), warnings.append)["refusal"].to_pylist(), warnings


@pytest.mark.parametrize(
    ("settings", "named"),
    [
        ({"method": "milp"}, "assortment_method"),
        ({"model": "deterministic", "method": "milp", "solver": "Abacus"}, "assortment_solver"),
        ({"model": "knapsack", "risk_aversion": 1}, "assortment_risk_aversion"),
        ({"plan_by": "chain", "method": "ml"}, "assortment_plan_by"),
        ({}, None),
    ],
)
def test_a_run_that_cannot_work_is_refused_by_name(settings, named):
    assert [named in message for message in check(**settings)[0]] == ([True] if named else [])


@pytest.mark.parametrize(
    "path", ["macros/settings.sql", "models/marts/assortment__summary.sql", "python_models/int_assortment__plans.py"]
)
def test_a_dbt_package_of_another_revision_is_refused_but_other_line_endings_are_not(tmp_path, path):
    for folder in ("macros", "models", "python_models"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    text = (tmp_path / path).read_text()
    (tmp_path / path).write_text(text, newline="\r\n")
    assert check(package_folder=str(tmp_path))[0] == []
    (tmp_path / path).write_text(text.replace("model", "method"))
    assert "different revisions" in check(package_folder=str(tmp_path))[0][0]


def test_the_first_releases_dbt_package_is_refused():
    planner = Planner(stores=1)
    (message,) = refusals(planner.settings(package_version="0.1.0"))["refusal"].to_pylist()
    assert "packages.yml" in message


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        ("assortment_period_day", "Did you mean assortment_period_days?"),
        ("asortment_model", "Did you mean assortment_model?"),
        ("ASSORTMENT_SALES", "Did you mean assortment_sales?"),
        ("assortment.period_days", "Did you mean assortment_period_days?"),
        ("assortment.assortment_model", "Move it to the top level."),
        ("assortment_xyz", "lists its vars"),
        ("department_sales", None),
        ("start_date", None),
    ],
)
def test_a_misspelt_var_is_warned_of_and_the_users_own_are_not(name, advice):
    refused, warnings = check(unknown_vars=[name])
    assert not refused
    assert [advice in warning for warning in warnings] == ([True] if advice else [])
