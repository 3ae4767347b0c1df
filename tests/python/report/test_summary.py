"""What `assortment summary` prints."""

import released
from assortment.cli import main
from small_marts import FORMULA, MILK, QUOTED, SCRIPT, build_marts


def summary(tmp_path, capsys, *changes):
    main(["summary", str(build_marts(tmp_path / "a.duckdb", *changes))])
    return capsys.readouterr().out


def test_profit_and_revenue_are_totalled_apart_on_the_compared_shelves(tmp_path, capsys):
    text = summary(tmp_path, capsys)
    assert "Planned 4 of 6 shelves in 4 stores and 2 categories." in text
    assert "profit a week: 400.00 with the current ranges, 420.00 with the plans (+20.00, +5.0%)" in text
    assert "revenue a week: 1,000 with the current ranges, 1,200 with the plans (+200, +20.0%)" in text
    assert "No plan: 1 infeasible, 1 skipped." in text
    assert "Left out of the gain: 1 shelf" in text


def test_every_total_has_its_units_and_revenue_beside_the_actual_figures(tmp_path, capsys):
    rows = [" ".join(line.split()) for line in summary(tmp_path, capsys).splitlines()]
    assert rows[3:6] == [
        "Profit 360.00 400.00 420.00 +20.00, +5.0%",
        "Revenue 1,440 1,600 1,680 +80, +5.0%",
        "Units 90.00 100.00 96.00 -4.00, -4.0%",
    ]
    assert rows[8:10] == ["Revenue 900 1,000 1,200 +200, +20.0%", "Units 45.00 50.00 48.00 -2.00, -4.0%"]


def test_guards_decisions_and_waste_are_named_only_where_they_count(tmp_path, capsys):
    costs = "update assortment__summary set guard_cost = 1.5, decision_cost = 0, expected_waste = 2 where gain = 10"
    text = summary(tmp_path, capsys, costs)
    assert "Without the guards the plans would bring 3.00 more profit a week." in text
    assert "4.00 units thrown away a week" in text
    assert (text.count("Without"), text.count("thrown away")) == (1, 1)


def test_changes_are_ranked_by_their_worth_and_firm_by_their_chance(tmp_path, capsys):
    text = summary(tmp_path, capsys, "update assortment__recommendations set change_value = 20 where product_id = '01'")
    adds = (
        f"     1 store      +20.00 profit a week  {FORMULA} ({MILK})\n     2 stores     +17.00 profit a week  {QUOTED}"
    )
    assert f"Top adds, of 3:\n{adds}" in text
    assert SCRIPT in text.partition("Top drops")[2]
    assert "Firm: 2 of 5 changes" in text


def test_a_released_database_gives_its_gain_and_nothing_that_it_lacks(tmp_path, capsys):
    released.restore(tmp_path / "old.duckdb")
    main(["summary", str(tmp_path / "old.duckdb")])
    text = capsys.readouterr().out
    assert "121.65 with the current ranges, 126.04 with the plans" in text
    assert "2 stores  P1 (Tea)" in text
    assert not [word for word in ("Actual", "Revenue", "Firm", "guards", "None") if word in text]


def test_a_name_cannot_steer_the_terminal(tmp_path, capsys):
    text = summary(tmp_path, capsys, "update assortment__recommendations set product_name = 'A\x1b[2J\nB'")
    assert "A [2J B" in text


def test_periods_of_different_lengths_are_not_added_up(tmp_path, capsys):
    text = summary(tmp_path, capsys, "update assortment__summary set period_days = 3.5 where current_profit = 300")
    assert "profit every 3.5 days: 300.00" in text
    assert "profit a week: 100.00" in text


def test_knapsack_figures_are_not_passed_off_as_forecasts(tmp_path, capsys):
    text = summary(tmp_path, capsys, "update assortment__summary set model = 'knapsack'")
    assert "not forecasts" in text
    assert "Actual" not in text


def test_no_shelves_at_all(tmp_path, capsys):
    text = summary(tmp_path, capsys, "delete from assortment__summary", "delete from assortment__recommendations")
    assert "Planned 0 of 0 shelves" in text
