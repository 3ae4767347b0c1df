"""What `assortment summary` prints."""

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


def test_names_are_printed_as_they_are_with_the_commonest_change_first(tmp_path, capsys):
    text = summary(tmp_path, capsys)
    assert f"Top adds, of 3:\n     2 stores  {QUOTED} ({MILK})\n     1 store   {FORMULA} ({MILK})\n" in text
    assert SCRIPT in text.partition("Top drops")[2]


def test_a_name_cannot_steer_the_terminal(tmp_path, capsys):
    text = summary(tmp_path, capsys, "update assortment__recommendations set product_name = 'A\x1b[2J\nB'")
    assert "A [2J B" in text


def test_periods_of_different_lengths_are_not_added_up(tmp_path, capsys):
    text = summary(tmp_path, capsys, "update assortment__summary set period_days = 3.5 where current_profit = 300")
    assert "profit every 3.5 days: 300.00" in text
    assert "profit a week: 100.00" in text


def test_knapsack_figures_are_not_passed_off_as_forecasts(tmp_path, capsys):
    assert "not forecasts" in summary(tmp_path, capsys, "update assortment__summary set model = 'knapsack'")


def test_no_shelves_at_all(tmp_path, capsys):
    text = summary(tmp_path, capsys, "delete from assortment__summary", "delete from assortment__recommendations")
    assert "Planned 0 of 0 shelves" in text
