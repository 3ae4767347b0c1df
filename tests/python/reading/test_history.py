from datetime import date, timedelta

import pytest

from assortment.reading.findings import Refusal
from input_files import Inputs, write

MONDAY = date(2024, 1, 1)


def every(days, count, first=MONDAY):
    return [first + timedelta(days * place) for place in range(count)]


def totals(folder, *stores, **variables):
    lines = [f"S{store},{day},A,1,2" for store, days in enumerate(stores) for day in days]
    path = write(folder / "sales.csv", "\n".join(["store_id,sale_date,product_id,quantity,revenue", *lines]))
    return Inputs(sales=path, **variables)


MONTH_ENDS = [date(2024, month, 1) - timedelta(1) for month in range(2, 6)]


@pytest.mark.parametrize(
    ("stores", "grain", "start", "end"),
    [
        ([every(1, 7)], "day", "2024-01-01", "2024-01-07"),
        ([[MONDAY]], "day", "2024-01-01", "2024-01-01"),
        ([every(1, 30), every(7, 4)], "day", "2024-01-01", "2024-01-30"),
        ([every(7, 2)], "week", "2024-01-01", "2024-01-14"),
        ([every(7, 5)[:2] + every(7, 5)[3:]], "week", "2024-01-01", "2024-02-04"),
        ([every(7, 60)], "week", "2024-02-26", "2025-02-23"),
        ([every(7, 4), every(7, 3, date(2023, 12, 31))], "week", "2024-01-01", "2024-01-28"),
        ([[date(2023, 2, 1), date(2023, 3, 1)]], "month", "2023-02-01", "2023-03-31"),
        ([MONTH_ENDS], "month", "2024-01-01", "2024-04-30"),
        ([[date(y, m, 1) for y in (2023, 2024) for m in range(1, 13)]], "month", "2024-01-01", "2024-12-31"),
        ([every(1, 400)], "day", "2024-02-06", "2025-02-03"),
    ],
)
def test_the_grain_and_the_last_52_weeks_are_found(tmp_path, stores, grain, start, end):
    inputs = totals(tmp_path, *stores)
    assert [str(inputs.fact(name)) for name in ("grain", "history_start", "history_end")] == [grain, start, end]
    days = {day for (day,) in inputs.rows("lines", "sale_date")}
    assert str(min(days)) == start
    assert all({"day": True, "week": day.weekday() == 0, "month": day.day == 1}[grain] for day in days)


def test_totals_of_other_spans_are_refused(tmp_path):
    with pytest.raises(Refusal, match="about 28 days apart"):
        totals(tmp_path, every(28, 13))


def test_a_mistyped_year_does_not_move_the_history(tmp_path):
    inputs = totals(tmp_path, [*every(1, 200), date(2042, 1, 1)])
    assert inputs.fact("history_end") == date(2024, 7, 18)
    assert inputs.findings["sales", "lines dated long after the rest"] == 1
    assert inputs.rows("dates", "sum(revenue), sum(revenue) filter (not is_in_history)") == [(402, 2)]


def test_the_vars_choose_the_history(tmp_path):
    inputs = totals(tmp_path, every(7, 10), history_start="2024-01-10", history_end="2024-02-05")
    assert (inputs.fact("history_start"), inputs.fact("history_end")) == (date(2024, 1, 15), date(2024, 2, 11))
    with pytest.raises(Refusal, match=r"runs from 2024-01-01 to 2024-03-04.*assortment_history_start \(2025-01-01\)"):
        totals(tmp_path, every(7, 10), history_start="2025-01-01")
