import random
from datetime import date, datetime, timedelta

import pytest

from assortment.reading.dates import read_dates
from assortment.reading.findings import Refusal


def read(cells, given=None):
    days = read_dates("sales", {"sale_date": dict.fromkeys(cells, 1)}, given)
    return [days[cell] for cell in cells]


@pytest.mark.parametrize(
    "cell",
    [
        *("2024-03-04", "2024/3/4", "20240304", "2024年3月4日", "2024-W10", "45355", "45355.75"),
        *("2024-03-04T23:30:00-05:00", "2024-03-04 23:30:00.123 UTC", "Mon, 04 Mar 2024 09:00:00 GMT"),
        *("4 March 2024", "March 4th, 2024 at 9:05 p.m.", "04-MAR-24", "04Mar2024", "Monday 4 March 2024"),
        *("2024-03-04 Mon", "2024-03-04 (Monday)", "2024/03/04(月)", "2024-03-04 09:00 星期一", "lundi 4 mars 2024"),
        *("4. März 2024", "4 mars 2024", "4 de marzo de 2024", "4 marca 2024 r."),
    ],
)
def test_forms_that_show_their_order_give_the_date_as_written(cell):
    assert read([cell]) == [date(2024, 3, 4)]


@pytest.mark.parametrize("cell", ["2024-03", "03/2024", "Mar 2024"])
def test_a_month_is_its_first_day(cell):
    assert read([cell]) == [date(2024, 3, 1)]


@pytest.mark.parametrize("cell", ["2024-02-30", "31/31/2024", "202403", "Mar-24", "1709510400", "soon", "4 jui 2024"])
def test_what_is_no_certain_date_is_refused(cell):
    with pytest.raises(Refusal, match=r"sales, column sale_date.*assortment_ignore"):
        read([cell])


def test_a_few_impossible_dates_are_empty_and_do_not_change_the_order_of_the_rest():
    cells = [f"{day:02}/02/25" for day in range(1, 30)]
    assert read(cells) == [*(date(2025, 2, day) for day in range(1, 29)), None]


def test_the_format_that_a_refusal_asks_for_reads_the_date():
    assert read(["202403"], "%Y%m") == [date(2024, 3, 1)]


def test_an_ambiguous_column_is_refused_with_both_formats():
    with pytest.raises(Refusal, match=r'"%d\.%m\.%Y" for 1 February 2024 or "%m\.%d\.%Y" for 2 January 2024'):
        read(["01.02.2024", "03.03.2024"])


def test_one_date_settles_the_order_for_every_date_column_of_its_table():
    days = read_dates("listings", {"valid_from": {"01/02/2024": 1}, "valid_to": {"02/13/2024": 1, " ": 1}}, None)
    assert days == {"01/02/2024": date(2024, 1, 2), "02/13/2024": date(2024, 2, 13), " ": None}


def test_a_column_of_both_orders_is_refused():
    with pytest.raises(Refusal, match="mixes day-first and month-first"):
        read(["13/01/2024", "01/13/2024"])


def test_a_given_format_is_binding_except_for_dates_that_read_one_way():
    assert read(["01/02/2024", "2024-05-06"], "%d/%m/%Y %H:%M") == [date(2024, 2, 1), date(2024, 5, 6)]
    with pytest.raises(Refusal, match=r'"13/01/2024".*does not fit'):
        read(["01/02/2024", "13/01/2024"], "%m/%d/%Y")


def test_a_column_in_any_format_is_read_exactly_or_refused_and_the_var_settles_it():
    chance = random.Random(0)
    forms = [
        "%d/%m/%Y",
        "%m/%d/%Y",
        "%d.%m.%y",
        "%m-%d-%y",
        "%y/%m/%d",
        "%Y-%m-%d",
        "%d %b %Y",
        "%B %d, %Y",
        "%d-%b-%y",
    ]
    refused = 0
    for _ in range(600):
        form = chance.choice(forms) + chance.choice(["", " %H:%M", " %I:%M:%S %p", "T%H:%M:%S.%f"])
        first = datetime(2015, 1, 1) + timedelta(minutes=chance.randrange(6_000_000))
        step = chance.choice([1, 7, 30])
        moments = [first + timedelta(step * place) for place in range(chance.choice([2, 10, 40]))]
        cells, expected = [moment.strftime(form) for moment in moments], [moment.date() for moment in moments]
        assert read(cells, form) == expected, form
        try:
            assert read(cells) == expected, cells
        except Refusal:
            refused += 1
    assert 0 < refused < 240
