"""Keeps customers' names, addresses and e-mails out of the database and out of messages."""

import re
from collections.abc import Iterable, Sequence

from assortment.reading.words import fold

EMAIL = re.compile(r"[^\s@]@[^\s@]+\.\w\w")
PERSONAL_NAME = re.compile(
    r"customer|client|buyer|shopper|recipient|cardholder|contact|kunde|e?mail(address)?$|phone(number|no)?$|address"
    r"|^(billing|shipping|ship|billto|shipto|delivery)(name|street|city|zip|company)|^(first|last|full|sur)name$"
)


def is_personal(name: str, cells: Iterable[str] = ()) -> bool:
    return bool(PERSONAL_NAME.search(fold(name))) or any("@" in cell and EMAIL.search(cell) for cell in cells)


def may_name_someone(cell: str) -> bool:
    """For a cell that is not what its column holds, and so may be anything."""
    return "@" in cell or len(re.findall(r"[^\W\d_]{2,}", cell)) > 1


def quoted_cells(cells: Sequence[str], most: int = 3) -> str:
    """Unreadable cells, as examples for a message."""
    shown = [cell for cell in cells if not may_name_someone(cell)]
    if not shown:
        return "text"
    rest = len(cells) - len(shown[:most])
    return ", ".join(f'"{cell[:40]}"' for cell in shown[:most]) + (f" and {rest} more" if rest else "")
