import random
from decimal import Decimal

import pytest

from assortment.reading.findings import Refusal
from assortment.reading.numbers import read_column, settle_column


def read(cells, given=None, in_table=(), percent=False):
    column = read_column("sales, column revenue", dict.fromkeys(cells, 1), percent=percent)
    values = settle_column("sales, column revenue", column, given, set(in_table))
    return [values[cell] for cell in cells]


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("$1,299.00 ", 1299),
        ("1 299,00 zł", 1299),
        ("1\u202f299,5\xa0€", 1299.5),
        ("CHF 1’299.50", 1299.5),
        ("R$ 1.234.567", 1234567),
        ("Rs.1,23,456", 123456),
        ("($4.50)", -4.5),
        ("-£4.50", -4.5),
        ("4,50-", -4.5),
        ("−０.７５０", -0.75),
        ("1234,567 kg", 1234.567),
        (".5", 0.5),
        ("1,5E+03", 1500),
        ("1.234e0", 1.234),
        *((blank, None) for blank in ("", " ", "n/a", "NULL", "NaN", " $ - ")),
    ],
)
def test_a_number_that_can_be_read_one_way_needs_no_clue(cell, value):
    assert read([cell]) == [value]


@pytest.mark.parametrize(
    "cell",
    ["about 5", "1.2k", "5 M", "1,23,4", "1.2.3", "1,234,56", "3-4", "--5", "(5", "12 34", "inf", "#DIV/0!", "30%"],
)
def test_anything_else_is_refused_with_the_cell(cell):
    with pytest.raises(Refusal, match="sales, column revenue must hold numbers") as refusal:
        read(["1", cell])
    assert cell in str(refusal.value)


def test_a_share_may_be_a_percentage():
    assert read(["30%", "2,5 %", "0.4"], percent=True) == [0.3, 0.025, 0.4]


def test_three_digits_after_a_mark_follow_the_column_then_the_var_then_the_table():
    assert read(["1.234", "2,5"], given=".", in_table=".") == [1234, 2.5]
    assert read(["1.234", "2"], given=",", in_table=".") == [1234, 2]
    assert read(["1.234", "2"], in_table=".") == [1.234, 2]
    for cells in (["1.234", "2"], ["1,234", "2.5", "2,5"], ["1,234", "2.5e0"]):
        with pytest.raises(Refusal, match=r"may be 1\.234 or 1234.*assortment_decimal_separator"):
            read(cells)


def test_mixed_currencies_and_units_are_refused():
    for cells in (["$1.50", "1.50 €"], ["500 g", "1 kg"]):
        with pytest.raises(Refusal, match="mixes currencies or units"):
            read(cells)


def test_a_column_in_any_locale_is_read_exactly_or_refused_and_the_var_settles_it():
    chance = random.Random(0)
    refused = 0
    for _ in range(1500):
        point, gap = chance.choice(
            [(".", ","), (".", ""), (".", "'"), (",", "."), (",", " "), (",", "\xa0"), (",", "")]
        )
        places = chance.choice([0, 1, 2, 3, 3, 4])
        label = chance.choice(["{}", "${}", "{} zł", " € {} ", "{} EUR", "kr. {}"])
        negative = chance.choice(["-{}", "({})", "{}-", "−{}"])
        values = [Decimal(chance.randint(-(10**size), 10**size)).scaleb(-places) for size in chance.sample(range(9), 2)]
        digits = [f"{abs(value):,}".translate({ord(","): gap, ord("."): point}) for value in values]
        cells = [(negative if v < 0 else "{}").format(label.format(d)) for v, d in zip(values, digits, strict=True)]
        expected = list(map(float, values))
        assert read(cells, given=point) == expected, cells
        try:
            assert read(cells) == expected, cells
        except Refusal:
            refused += 1
    assert 0 < refused < 150
