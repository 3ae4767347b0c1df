"""Reads ids, names, keywords and flags."""

import re
import unicodedata
from functools import lru_cache

from assortment.reading.findings import Refusal, Unreadable

# What databases and programs write for nothing. "NA" and "NAN" are not here: they are a region and a brand.
NO_TEXT = ("", "NULL", "null", "\\N", "#N/A", "nan", "NaN")
NO_VALUE = frozenset({*(word.casefold() for word in NO_TEXT), "na", "n/a", "none", "nat", "-", "--", "—"})
YES = frozenset({"1", "true", "t", "yes", "y", "x", "tak", "ja", "oui", "si", "sí", "sim", "wahr", "vrai", "prawda"})
NO = frozenset({"0", "false", "f", "no", "n", "nie", "nein", "nee", "non", "não", "falsch", "faux", "fałsz"})
TOTAL = re.compile(
    r"\b((grand|sub)[ -]?)?(totals?|totale|totaal|sum|suma|summe|summa|gesamt|razem|ogółem|celkem|итого|всего"
    r"|合計|合计|총계|합계)\b:?",
    re.IGNORECASE,
)
FEW_ROWS, FEW_SHARE = 3, 0.05
INVISIBLE = re.compile("[\0\u200b\ufeff\x1a]")


@lru_cache(maxsize=4096)
def fold(name: str) -> str:
    """A name without its case, spacing and punctuation."""
    folded = unicodedata.normalize("NFKC", name).casefold()
    return "".join(filter(str.isalnum, folded)) or folded.strip()


def are_few(count: int, total: int) -> bool:
    """Whether so many unreadable cells are slips. More would mean a wrong column or a wrong format."""
    return count <= max(FEW_ROWS, FEW_SHARE * total) and count <= total / 2


def is_blank(cell: str) -> bool:
    """For a cell that should hold a number, a date or a flag."""
    return INVISIBLE.sub("", cell).strip().casefold() in NO_VALUE


def read_name(cell: str) -> str | None:
    name = " ".join(unicodedata.normalize("NFC", INVISIBLE.sub("", cell)).split())
    return None if name in NO_TEXT else name


def read_id(place: str, cell: str) -> str | None:
    """Leading zeros stay; the `.0` that a spreadsheet or a data frame adds does not."""
    name = read_name(cell)
    if name is None:
        return None
    if re.fullmatch(r"\d([.,]\d+)?[eE]\+\d\d", name):
        raise Refusal(
            f'{place} has "{name}": a long id was stored as a number and lost its digits. '
            "Export the column again as text."
        )
    # ="007" is how an export keeps Excel from dropping the zeros.
    return re.sub(r'^(?:(-?\d+)\.0+|="(.+)")$', r"\1\2", name)


def read_keyword(cell: str) -> str | None:
    name = read_name(unicodedata.normalize("NFKC", cell))
    return name and re.sub("[ -]", "_", name.casefold())


def read_flag(place: str, cell: str) -> str | None:
    if is_blank(cell):
        return None
    answer = yes_or_no(cell)
    if answer is None:
        shown = f'"{cell}"' if cell.isalnum() else "text"
        raise Unreadable(
            f"{place} has {shown}, which is neither yes nor no. Write true or false, yes or no, or 1 or 0."
        )
    return str(answer).lower()


def yes_or_no(cell: str) -> bool | None:
    word = (read_keyword(cell) or "").removesuffix(".0")
    return word in YES if word in YES | NO else None
