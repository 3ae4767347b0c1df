"""The input tables, and what each column holds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto


class Kind(Enum):
    ID = auto()  # joined across tables
    SERIAL = auto()  # an id with too many values to look at each: baskets and customers
    NAME = auto()
    KEYWORD = auto()
    FLAG = auto()
    DATE = auto()
    NUMBER = auto()
    SHARE = auto()  # a number that may be written as a percentage
    EXTENT = auto()  # a share that may also be written as yes or no
    FEATURE = auto()  # a column of the user's own: numbers if all of it is, else text


FEATURE_PREFIX = "own "


@dataclass(frozen=True)
class Table:
    name: str
    required: Mapping[str, Kind]
    optional: Mapping[str, Kind]
    # What the user's own columns hold, where the table keeps them.
    own_columns: Kind | None = None
    # Optional columns that nearly every such table has.
    usual: tuple[str, ...] = ()
    # Columns that the reader splits off from another.
    derived: Mapping[str, Kind] = field(default_factory=dict)
    # Optional columns that stand in for one another.
    needs_one_of: tuple[str, ...] = ()
    # What `assortment export` calls a column, where that is not its name.
    headings: Mapping[str, str] = field(default_factory=dict)

    @property
    def core(self) -> tuple[str, ...]:
        return (*self.required, *self.usual)

    @property
    def columns(self) -> dict[str, Kind]:
        return {**self.required, **self.optional}

    def kind(self, column: str) -> Kind:
        return self.columns.get(column) or self.derived.get(column) or self.own_columns or Kind.FEATURE


ID, NAME, DATE, NUMBER, SHARE = Kind.ID, Kind.NAME, Kind.DATE, Kind.NUMBER, Kind.SHARE

TABLES = {
    table.name: table
    for table in (
        Table(
            "sales",
            {"sale_date": DATE, "product_id": ID},
            dict.fromkeys(("quantity", "revenue", "unit_price", "discount"), NUMBER)
            | {"store_id": ID, "basket_id": Kind.SERIAL, "customer_id": Kind.SERIAL, "cost": NUMBER}
            | {"on_promotion": Kind.FLAG, "category": ID, "product_name": NAME, "is_void": Kind.FLAG},
            usual=("quantity", "revenue"),
            derived={"discount_rate": SHARE},
        ),
        Table(
            "products",
            {"product_id": ID, "category": ID},
            {"product_name": NAME, "segment": ID, "brand": ID}
            | dict.fromkeys(("price", "unit_cost", "unit_space", "storage_cost"), NUMBER)
            | dict.fromkeys(("min_units", "units_per_facing", "case_pack", "shelf_life_days"), NUMBER)
            | {"is_new": Kind.FLAG, "is_discontinued": Kind.FLAG, "like_product_id": ID},
            own_columns=NAME,
        ),
        Table("stores", {"store_id": ID}, {"cluster": ID}, own_columns=Kind.FEATURE),
        Table(
            "shelves",
            {"category": ID},
            {"capacity": NUMBER, "store_id": ID, "max_products": NUMBER, "refill_days": NUMBER},
            usual=("capacity",),
            needs_one_of=("capacity", "refill_days"),
        ),
        Table(
            "listings",
            {"store_id": ID, "product_id": ID},
            {"valid_from": DATE, "valid_to": DATE},
        ),
        Table(
            "stock",
            {"store_id": ID, "product_id": ID, "stock_date": DATE},
            {"on_hand": NUMBER, "in_stock": Kind.EXTENT},
            needs_one_of=("on_hand", "in_stock"),
        ),
        Table("traffic", {"store_id": ID, "visit_date": DATE, "visits": NUMBER}, {}),
        Table(
            "substitutions",
            {"from_product_id": ID, "to_product_id": ID, "rate": SHARE},
            {"stockout_rate": SHARE},
        ),
        Table(
            "rules",
            {"rule": Kind.KEYWORD},
            {"category": ID, "store_id": ID, "product_id": ID}
            | {"attribute": Kind.KEYWORD, "attribute_value": ID, "value": SHARE},
        ),
        Table(
            "what_if",
            {"product_id": ID},
            {"range_name": NAME, "store_id": ID, "units": NUMBER, "action": Kind.KEYWORD},
        ),
        Table(
            "decisions",
            {"product_id": ID, "action": Kind.KEYWORD, "decision": Kind.KEYWORD},
            {"store_id": ID, "note": NAME},
            headings={"store_id": "Store"},
        ),
    )
}
