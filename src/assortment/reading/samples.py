"""A source's header and first rows, from which its columns are told apart. They stay in memory."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

from assortment.reading.dates import read_date
from assortment.reading.numbers import read_number, separators_shown
from assortment.reading.words import fold, is_blank

SAMPLE_ROWS = 5000
# A column is of a kind if this share of its cells are. The rest may be slips and footers.
NEARLY_ALL = 0.9
# Enough distinct cells to see that a column holds no numbers, or no dates.
GLANCE = 20


class Column:
    def __init__(self, place: int, name: str, cells: list[str]) -> None:
        self.place, self.name, self.folded, self.cells = place, name.strip(), fold(name), cells

    @cached_property
    def distinct(self) -> list[str]:
        return [cell for cell in dict.fromkeys(self.cells) if not is_blank(cell)]

    @cached_property
    def filled(self) -> list[str]:
        known = set(self.distinct)
        return [cell for cell in self.cells if cell in known]

    @property
    def is_full(self) -> bool:
        return len(self.filled) >= NEARLY_ALL * len(self.cells) > 0

    @cached_property
    def numbers(self) -> list[float | None]:
        readings = {cell: read_number(cell) for cell in self.distinct}
        mark = "," if separators_shown(readings) == {","} else "."
        values = {cell: found.values.get(mark) for cell, found in readings.items() if found}
        return [values.get(cell) for cell in self.cells]

    @cached_property
    def holds_numbers(self) -> bool:
        if not any((found := read_number(cell)) and found.values for cell in self.distinct[:GLANCE]):
            return False
        return sum(number is not None for number in self.numbers) >= NEARLY_ALL * len(self.filled)

    @property
    def holds_whole_numbers(self) -> bool:
        return self.holds_numbers and all(number.is_integer() for number in self.numbers if number)

    @cached_property
    def holds_dates(self) -> bool:
        cells = self.distinct[:GLANCE]
        return sum(bool(read_date(cell)) for cell in cells) > len(cells) / 2


class Sample:
    def __init__(self, header: Sequence[str], origin: str, first_rows: Callable[[], Iterable[Sequence[str]]]) -> None:
        self.header, self.origin, self._first_rows = tuple(header), origin, first_rows

    @cached_property
    def columns(self) -> list[Column]:
        rows = [row for row in self._first_rows() if sum(map(bool, row)) > 1 and tuple(row) != self.header]
        return [
            Column(place, name, [row[place].strip() if place < len(row) else "" for row in rows])
            for place, name in enumerate(self.header)
        ]
