"""The tills' and platforms' exports that layouts.toml declares."""

import re
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from importlib.resources import files

from assortment.reading.database import literal
from assortment.reading.words import fold


@dataclass(frozen=True)
class Layout:
    """One section of layouts.toml, which explains the fields."""

    name: str = ""
    table: str = ""
    needs: Sequence[str] = ()
    columns: Mapping[str, str | list[str]] = field(default_factory=dict)
    first_row_only: Mapping[str, str] = field(default_factory=dict)
    strip: Mapping[str, str] = field(default_factory=dict)
    empty: Mapping[str, str] = field(default_factory=dict)
    void: Mapping[str, list[str]] = field(default_factory=dict)
    skip_without: Sequence[str] = ()
    date_order: str | None = None

    def lacks(self, header: Sequence[str]) -> list[str]:
        return [name for name in self.needs if not places_of([name], header)]

    def places(self, header: Sequence[str]) -> dict[str, list[int]]:
        """Where the header has each of the package's columns."""
        listed = {column: [names] if isinstance(names, str) else names for column, names in self.columns.items()}
        return {column: places for column, names in listed.items() if (places := places_of(names, header))}

    def group_key(self, header: Sequence[str]) -> list[int]:
        return places_of([self.first_row_only["of"]], header) if self.first_row_only else []

    def corrected(self, place: int, header: Sequence[str]) -> str:
        """SQL for the column `c<place>` as it would be if the export wrote every cell out plainly."""
        cell = f"c{place}"
        for key in self.group_key(header):
            if key != place and not re.fullmatch(self.first_row_only["except"], header[place].strip(), re.IGNORECASE):
                cell = f"if({cell}::varchar = '', null, {cell})"
                cell = f"coalesce({cell}, if(c{key} is null, null, max({cell}) over (partition by file, c{key})))"
        for name, pattern in self.strip.items():
            if fold(name) == fold(header[place]):
                cell = f"nullif(regexp_replace(trim({cell}::varchar), {literal(pattern)}, ''), '')"
        for name, meaning in self.empty.items():
            if fold(name) == fold(header[place]):
                is_used = f"count(nullif(c{place}::varchar, '')) over () > 0"
                cell = f"coalesce({cell}::varchar, if({is_used}, {literal(meaning)}, null))"
        return cell


NO_LAYOUT = Layout()
LAYOUTS = [
    Layout(name, table, **declared)
    for name, tables in tomllib.loads(files(__package__).joinpath("layouts.toml").read_text("utf-8")).items()
    for table, declared in tables.items()
]
LAYOUT_NAMES = list(dict.fromkeys(layout.name for layout in LAYOUTS))


def recognise(table: str, header: Sequence[str], asked: str = "auto") -> Layout:
    candidates = (layout for layout in LAYOUTS if layout.table == table and asked in ("auto", layout.name))
    return next((layout for layout in candidates if not layout.lacks(header)), NO_LAYOUT)


def places_of(names: Sequence[str], header: Sequence[str]) -> list[int]:
    """The places of those `names` that the header has."""
    folded = list(map(fold, header))
    found = (next((each for each in map(fold, name.split("|")) if each in folded), None) for name in names)
    return [folded.index(name) for name in found if name is not None]
