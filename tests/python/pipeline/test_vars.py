from datetime import date

import pytest

from dbt_project import checked_var

NAMES = ["period_days", "history_start", "categories", "clusters", "delta", "model", "skip", "study_shelves"]
ODD_VALUES = ["soon", -1, True, date(2025, 1, 31), [[1]], {1: "a", "b": None}, [{1: 2, "category": 3}], float("nan")]


@pytest.mark.parametrize("name", NAMES)
def test_no_value_raises_while_dbt_parses_and_a_bad_one_is_named_when_it_runs(name):
    refusals = []
    for value in ODD_VALUES:
        checked_var(name, value, execute=False)
        try:
            checked_var(name, value)
        except ValueError as error:
            refusals.append(str(error))
    assert refusals
    assert all(refusal.startswith(f"The var assortment_{name} is") for refusal in refusals)
