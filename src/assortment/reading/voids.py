"""The rows that the file itself, or the var assortment_ignore, says to set aside."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from assortment.reading.database import literal
from assortment.reading.dates import TIME
from assortment.reading.findings import Refusal, listing
from assortment.reading.headers import place_of, shown_header
from assortment.reading.layouts import Layout, places_of
from assortment.reading.request import Request
from assortment.reading.samples import Sample
from assortment.reading.words import NO, YES, fold

VOID, IGNORED = "void and cancelled lines", "rows named in assortment_ignore"
VOID_WORDS = ("void", "voided", "cancelled", "canceled")
FLAG_NAME = re.compile(r"(is)?(void|voided|cancell?ed)(at|on|date|flag)?")
STATUS_NAME = re.compile(r"(order|sale|line|item|receipt|transaction|payment)?status")
# A cancellation's date, and not 0000-00-00.
DATE_LIKE = r"(19|20)\d\d[-/.]\d|[1-9]\d?[-/.]\d\d?[-/.]\d\d"


class Exclusion(NamedTuple):
    """`test` is SQL on the columns at `places`."""

    issue: str
    places: list[int]
    test: str


def find_exclusions(request: Request, layout: Layout, sample: Sample) -> Iterator[Exclusion]:
    header = sample.header
    for name, values in request.ignore.items():
        place = place_of(name, header, sample.origin)
        if place is None:
            raise Refusal(
                f'The var assortment_ignore names the column "{name}", which {sample.origin} does not have. '
                f"Give the file's own name for it: {shown_header(header)}."
            )
        yield Exclusion(IGNORED, [place], _is_among(place, values))
    if places := places_of(layout.skip_without, header):
        yield Exclusion(
            "rows that describe nothing", places, " and ".join(_is_among(place, [None]) for place in places)
        )
    if request.table.name != "sales" or request.columns.get("is_void", "") is None:
        return
    for name, words in layout.void.items():
        for place in places_of([name], header):
            yield Exclusion(VOID, [place], _is_among(place, words))
    chosen = _chosen_column(request, sample)
    for place, name in enumerate(map(fold, header)):
        if place == chosen or (chosen is None and FLAG_NAME.fullmatch(name)):
            is_date = f"regexp_matches(c{place}::varchar, {literal(DATE_LIKE)})"
            yield Exclusion(VOID, [place], f"{_is_among(place, ['true', *VOID_WORDS])} or {is_date}")
        elif chosen is None and STATUS_NAME.fullmatch(name):
            yield Exclusion(VOID, [place], _is_among(place, VOID_WORDS))


def _chosen_column(request: Request, sample: Sample) -> int | None:
    name = request.columns.get("is_void")
    if name is None:
        return None
    place = place_of(name, sample.header, sample.origin)
    if place is None:
        raise Refusal(f'{sample.origin} has no column "{name}" (for is_void). It has {shown_header(sample.header)}.')
    words = {cell.casefold().removesuffix(".0") for cell in sample.columns[place].distinct}
    if not words <= NO and not any(word in (*YES, *VOID_WORDS) or re.search(DATE_LIKE, word) for word in words):
        raise Refusal(
            f'{sample.origin}: "{name}" is mapped to is_void, but holds neither yes nor no. Remove that mapping, and '
            f"list the values that void a line in the var assortment_ignore: {{sales: {{{listing([name])}: [...]}}}}"
        )
    return place


def _is_among(place: int, values: Sequence[str | None]) -> str:
    """Whatever the case. YAML reads Yes and No as true and false, so those stand for every way to write them."""
    words = {(value or "").strip().lower() for value in values}
    words |= (YES if "true" in words else set()) | (NO if "false" in words else set())
    words |= {f"{word}.0" for word in words if word.isdigit()}
    cell = f"trim(c{place}::varchar)"
    if any(re.match(r"\d+[-/.]\d+[-/.]\d+$", word) for word in words):
        cell = f"regexp_replace({cell}, {literal(TIME)}, '')"
    return f"coalesce(lower({cell}), '') in ({', '.join(map(literal, sorted(words)))})"
