"""Leaves out the rows of a file that are not data: blanks, totals, notes and repeated headers."""

from collections.abc import Iterable, Iterator

from assortment.reading.findings import Finding, Refusal
from assortment.reading.matching import Match
from assortment.reading.tables import Kind
from assortment.reading.words import TOTAL


class Tidier:
    """Tidies a table's files, and counts what it leaves out. It quotes no row, since a row may name a customer."""

    def __init__(self) -> None:
        self.skipped: dict[str, Finding] = {}

    def skip(self, issue: str, example: str, count: int = 1) -> None:
        earlier = self.skipped.get(issue, Finding(issue, "info", 0, example, "Skipped."))
        self.skipped[issue] = earlier._replace(row_count=earlier.row_count + count)

    def data_rows(self, rows: Iterable[tuple[int, list[str]]], match: Match, origin: str) -> Iterator[list[str | None]]:
        """The cells of the columns in use, in the order of `match.kinds`."""
        names, kinds = [name.strip() for name in match.sample.header], match.kinds
        width = len(names)
        labels = [place for place, kind in kinds.items() if kind in (Kind.ID, Kind.DATE)]
        required = [match.places[name][0] for name in match.request.table.core if name in match.places]
        # A grid's rows have few labels, and many amounts.
        least_cells = 2 if match.grid else len(required)
        for number, row in rows:
            cells = [cell.strip() for cell in row]
            if any(cells[width:]):
                raise Refusal(
                    f"{origin}, line {number}, has {len(cells)} cells under a header of {width}. "
                    "Put quotes round any value that holds the separator."
                )
            cells += [""] * (width - len(cells))
            is_whole = len(row) >= width and all(cells[place] for place in required)
            if cells == names:
                self.skip("repeated header rows", f"{origin}, line {number}")
            elif issue := _not_data(cells, labels, least_cells, is_whole=is_whole, is_short=len(row) < width):
                self.skip(issue, f"{origin}, line {number}")
            else:
                yield [cells[place] or None for place in kinds]


def _not_data(cells: list[str], labels: list[int], least_cells: int, *, is_whole: bool, is_short: bool) -> str | None:
    # No footer has a date, an id and an amount, so most lines of the long tables need no closer look.
    if is_whole and least_cells > 2:
        return None
    filled = [place for place, cell in enumerate(cells) if cell.strip("\x1a\0")]
    if not filled:
        return "blank rows"
    # Total is also a brand, so it marks a footer only where it opens a row that names nothing else.
    names_more = any(place in labels and not (is_short and cells[place][-1].isdigit()) for place in filled[1:])
    if not names_more and (TOTAL.fullmatch if is_whole else TOTAL.search)(cells[filled[0]]):
        return "total rows"
    needs_several = least_cells > (1 if is_short else 2)
    return "notes among the rows" if len(filled) == 1 and needs_several else None
