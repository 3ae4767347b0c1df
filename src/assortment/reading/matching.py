"""Which of a source's columns are the package's: by the user's mapping, then by a layout, then by name."""

from dataclasses import dataclass, field

from assortment.reading.database import identifier, literal
from assortment.reading.findings import Refusal, listing
from assortment.reading.headers import place_of, shown_header
from assortment.reading.layouts import LAYOUTS, NO_LAYOUT, Layout, recognise
from assortment.reading.privacy import is_personal
from assortment.reading.request import Request
from assortment.reading.samples import Column, Sample
from assortment.reading.suggestions import Suggestion, suggest_columns
from assortment.reading.tables import FEATURE_PREFIX, Kind
from assortment.reading.voids import Exclusion, find_exclusions
from assortment.reading.wide import Grid, find_grid
from assortment.reading.words import fold


@dataclass
class Match:
    request: Request
    sample: Sample
    layout: Layout
    # False where the user's mapping is whole without the layout, which then only corrects cells.
    takes_layout_columns: bool
    # Several places are joined into one cell.
    places: dict[str, list[int]]
    exclusions: list[Exclusion]
    grid: Grid | None = None
    kept_out: list[int] = field(default_factory=list)

    @property
    def columns(self) -> dict[str, Column]:
        return {name: self.sample.columns[places[0]] for name, places in self.places.items()}

    @property
    def given(self) -> set[str]:
        """The package's columns that the source has."""
        return {*self.places, *((self.grid.across, "quantity") if self.grid else ())}

    @property
    def described(self) -> dict[str, str]:
        """The source's name for each of the package's columns."""
        names = {
            ours: " + ".join(self.sample.header[place].strip() for place in places)
            for ours, places in self.places.items()
            if ours in self.request.table.columns
        }
        return names | ({self.grid.across: "across the columns", "quantity": "the cells"} if self.grid else {})

    @property
    def kinds(self) -> dict[int, Kind]:
        """What each column in use holds."""
        others = [*self.layout.group_key(self.sample.header), *(p for each in self.exclusions for p in each.places)]
        kinds = dict.fromkeys(others, Kind.NAME) | dict.fromkeys(self.grid.places if self.grid else (), Kind.NUMBER)
        kind = self.request.table.kind
        return kinds | {place: kind(name) for name, places in reversed(self.places.items()) for place in places}

    @property
    def unused(self) -> list[str]:
        """Names, with those of the user's own columns."""
        own = {places[0] for name, places in self.places.items() if name.startswith(FEATURE_PREFIX)}
        used = self.kinds.keys() - own
        return [name.strip() for place, name in enumerate(self.sample.header) if place not in used and name.strip()]

    def suggestions(self) -> dict[str, Suggestion]:
        table = self.request.table
        wanted = [name for name in table.columns if name not in self.given and not self.request.is_off(name)]
        if self.given & {"revenue", "unit_price"}:
            wanted = [name for name in wanted if name not in ("revenue", "unit_price")]
        elif self.grid:
            wanted = [name for name in wanted if name != "revenue"]
        known = {name: column for name, column in self.columns.items() if name in table.columns}
        unused = set(self.unused)
        taken = [column.place for column in self.sample.columns if column.name not in unused]
        return suggest_columns(self.sample, wanted, known, taken)

    def select(self, rows: str) -> str:
        """The package's columns, from a query with the columns `c<place>` and `file`."""
        header = self.sample.header
        corrected = ", ".join(f"{self.layout.corrected(place, header)} as c{place}" for place in self.kinds)
        cells = {name: _joined(places) for name, places in self.places.items()}
        if self._name_stands_for_id:
            cells["product_id"] = _id_or_name(cells["product_id"], cells["product_name"])
        if "discount" in cells:
            is_rate = f"contains({cells['discount']}::varchar, '%')"
            cells["discount_rate"] = f"if({is_rate}, {cells['discount']}::varchar, null)"
            cells["discount"] = f"if({is_rate}, null, {cells['discount']})"
        if self.grid:
            cells[self.grid.across] = f"unnest([{', '.join(literal(header[p].strip()) for p in self.grid.places)}])"
            cells["quantity"] = f"unnest([{', '.join(f'c{place}' for place in self.grid.places)}])"
        elif self.request.table.name == "sales":
            cells.setdefault("quantity", "1")
        cells["set_aside"] = self._first_exclusion([each.issue for each in self.exclusions])
        cells["set_aside_by"] = self._first_exclusion([header[each.places[0]].strip() for each in self.exclusions])
        columns = ", ".join(f"{cell} as {identifier(name)}" for name, cell in cells.items())
        return f"select {columns}, file from (select {corrected}, file from ({rows}))"

    @property
    def _name_stands_for_id(self) -> bool:
        declared = self.layout.places(self.sample.header) if self.takes_layout_columns else {}
        return all(
            name in declared and declared[name] == self.places.get(name) for name in ("product_id", "product_name")
        )

    def _first_exclusion(self, labels: list[str]) -> str:
        cases = (f"when {each.test} then {literal(label)}" for each, label in zip(self.exclusions, labels, strict=True))
        return f"case {' '.join(cases)} end" if labels else "null::varchar"


def find_columns(request: Request, sample: Sample) -> Match:
    """What can be found. `check_mapping` says whether it is enough."""
    table = request.table
    layout = _layout(request, sample)
    places = _named_places(request, sample, {})
    # A mapping that is whole reads the same whether or not its layout is known.
    takes_layout_columns = layout is not NO_LAYOUT and (
        request.layout != "auto" or not places.keys() >= set(table.core)
    )
    if takes_layout_columns:
        declared = layout.places(sample.header)
        declared.setdefault("product_id", declared["product_name"])
        if request.columns.get("unit_price"):
            declared.pop("revenue", None)
        places = _named_places(request, sample, declared)
    if "revenue" in places:
        places.pop("unit_price", None)
    if "unit_price" not in places:
        places.pop("discount", None)
    exclusions = list(find_exclusions(request, layout, sample))
    match = Match(request, sample, layout, takes_layout_columns, places, exclusions)

    if table.name == "sales" and not places.keys() >= table.required.keys():
        off = [name for name in table.columns if request.is_off(name)]
        if grid := find_grid(sample, match.columns, off):
            match.grid = grid
            match.places = {name: [column.place] for name, column in grid.labels.items()}
    if table.own_columns:
        _add_own_columns(match)
    return match


def _layout(request: Request, sample: Sample) -> Layout:
    layout = recognise(request.table.name, sample.header, request.layout)
    if layout is NO_LAYOUT and request.table.name == "sales":
        for asked in (each for each in LAYOUTS if (each.name, each.table) == (request.layout, "sales")):
            raise Refusal(
                f"The var assortment_layout is {asked.name}, but {sample.origin} has no column "
                f"{listing(asked.lacks(sample.header))}. It has {shown_header(sample.header)}. Remove the var."
            )
    return layout


def _named_places(request: Request, sample: Sample, declared: dict[str, list[int]]) -> dict[str, list[int]]:
    places = {}
    for column, theirs in request.columns.items():
        if theirs is not None and (place := place_of(theirs, sample.header, sample.origin)) is not None:
            places[column] = [place]
    places |= {column: found for column, found in declared.items() if column not in request.columns}
    # A column mapped to one thing is not also taken for what its name says.
    taken = {place for found in places.values() for place in found}
    unmapped = ["" if place in taken else name for place, name in enumerate(sample.header)]
    for column, name in [*((column, column) for column in request.table.columns), *request.table.headings.items()]:
        is_open = column not in {*request.columns, *places}
        if is_open and (place := place_of(name, unmapped, sample.origin)) is not None:
            places[column] = [place]
    # Voids are read as exclusions.
    places.pop("is_void", None)
    return places


def _add_own_columns(match: Match) -> None:
    request, sample = match.request, match.sample
    taken = {place for places in match.places.values() for place in places}
    free = [column for column in sample.columns if column.place not in taken and column.name]
    if request.table.name == "products":
        # An export of orders can serve as the catalogue, and its other columns then describe customers.
        is_sales = recognise("sales", sample.header) is not NO_LAYOUT or request.shares_source_with_sales
        match.kept_out = [column.place for column in free if is_sales or is_personal(column.name, column.distinct)]
    off = {fold(name) for name in request.columns if request.is_off(name)}
    own = {column.folded: column for column in free if column.folded not in off and column.place not in match.kept_out}
    match.places |= {FEATURE_PREFIX + column.name: [column.place] for column in own.values()}


def _joined(places: list[int]) -> str:
    if len(places) == 1:
        return f"c{places[0]}"
    first, *others = (f"nullif(trim(c{place}::varchar), '')" for place in places)
    return f"nullif(concat_ws(' - ', {first}, nullif(concat_ws(' / ', {', '.join(others)}), '')), '')"


def _id_or_name(code: str, name: str) -> str:
    """A line without a code takes the one code that its name has on other lines, or else the name."""
    code, name = (f"nullif(trim({cell}::varchar), '')" for cell in (code, name))
    least, most = (f"{end}({code}) over (partition by {name})" for end in ("min", "max"))
    return f"coalesce({code}, if({name} is not null and {least} = {most}, {least}, {name}))"
