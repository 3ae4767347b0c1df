"""The shape of int_assortment__plans: one row a shelf, with its products and explanations as lists."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pyarrow as pa

Row = dict[str, Any]
Columns = Mapping[str, Any]

TEXT, NUMBER, COUNT, FLAG = pa.string(), pa.float64(), pa.int64(), pa.bool_()
# The columns that hold money or units for a length of time, in a row or in one of its lists.
FLOWS = {
    *("current_profit", "expected_profit", "judged_profit", "incremental_profit", "profit", "upper_bound"),
    *("cost", "rule_cost", "guard_cost", "decision_cost", "change_cost", "change_value"),
    *("current_sales", "expected_sales", "expected_sales_low", "expected_sales_high", "judged_sales"),
    *("first_choice", "expected_lost_sales", "transfers.units", "current_waste", "expected_waste"),
}


def _list_of(**columns: pa.DataType) -> pa.DataType:
    return pa.list_(pa.struct(columns))


SCHEMA = pa.schema(
    {
        "store_id": TEXT,
        "category": TEXT,
        "fingerprint": TEXT,
        "run_id": TEXT,
        "solved_at": pa.timestamp("us"),
        "model": TEXT,
        "counts_demand": FLAG,
        "method": TEXT,
        "plan_by": TEXT,
        "period_days": NUMBER,
        "status": TEXT,
        "message": TEXT,
        "capacity": NUMBER,
        "space_used": NUMBER,
        "products_recommended": COUNT,
        "products_added": COUNT,
        "products_dropped": COUNT,
        "current_profit": NUMBER,
        "expected_profit": NUMBER,
        "upper_bound": NUMBER,
        "gap": NUMBER,
        "expected_sales": NUMBER,
        "expected_lost_sales": NUMBER,
        "fill_rate": NUMBER,
        "rule_cost": NUMBER,
        "guard_cost": NUMBER,
        "decision_cost": NUMBER,
        "change_cost": NUMBER,
        "is_at_max_products": FLAG,
        "solve_seconds": NUMBER,
        "products": _list_of(
            product_id=TEXT,
            is_carried=FLAG,
            decided_by=TEXT,
            units=COUNT,
            space_used=NUMBER,
            expected_sales=NUMBER,
            expected_profit=NUMBER,
            expected_lost_sales=NUMBER,
            expected_sales_low=NUMBER,
            expected_sales_high=NUMBER,
            expected_waste=NUMBER,
            fill_rate=NUMBER,
            first_choice=NUMBER,
            switching=NUMBER,
            current_space=NUMBER,
            current_sales=NUMBER,
            current_profit=NUMBER,
            current_waste=NUMBER,
            judged_sales=NUMBER,
            judged_profit=NUMBER,
            incrementality=NUMBER,
            incremental_profit=NUMBER,
            main_destination_id=TEXT,
            holds_across_delta=NUMBER,
            change_value=NUMBER,
            chance_of_gain=NUMBER,
            partner_id=TEXT,
        ),
        "transfers": _list_of(from_product_id=TEXT, to_product_id=TEXT, is_lost=FLAG, units=NUMBER),
        "space_curve": _list_of(capacity_share=NUMBER, expected_profit=NUMBER, products=COUNT),
        "rule_costs": _list_of(rule=TEXT, description=TEXT, cost=NUMBER),
        "what_ifs": _list_of(
            range_name=TEXT, products=COUNT, space_used=NUMBER, profit=NUMBER, obeys_rules=FLAG, message=TEXT
        ),
    }
)


def as_columns(records: Sequence[Row]) -> Columns | None:
    return {name: [record[name] for record in records] for name in records[0]} if records else None


def per_period(row: Row, refills: float, within: str = "") -> Row:
    """From figures for the time between two refills."""
    if refills == 1:
        return row
    scaled = dict(row)
    for name, value in row.items():
        if isinstance(value, dict):
            scaled[name] = per_period(value, refills, name)
        elif FLOWS & {name, f"{within}.{name}"} and value is not None:
            scaled[name] = refills * np.array(value, float) if np.ndim(value) else refills * value
    return scaled


def as_arrow(rows: Sequence[Row], product_ids: pa.Array) -> pa.RecordBatch:
    """A list is given as its columns. In those, NaN is null, and an `_id` is a catalogue position (-1 for null)."""
    columns = []
    for field in SCHEMA:
        values = [row.get(field.name) for row in rows]
        is_list = pa.types.is_list(field.type)
        columns.append(_lists(values, field.type, product_ids) if is_list else pa.array(values, field.type))
    return pa.record_batch(columns, schema=SCHEMA)


def _lists(values: list[Columns | None], kind: pa.DataType, product_ids: pa.Array) -> pa.Array:
    fields, given = list(kind.value_type), [value for value in values if value]
    ends = np.cumsum([0, *(len(value[fields[0].name]) if value else 0 for value in values)])
    children = []
    for field in fields:
        parts = [value[field.name] for value in given]
        is_array = bool(parts) and isinstance(parts[0], np.ndarray)
        flat: Any = np.concatenate(parts) if is_array else [item for part in parts for item in part]
        if is_array and field.name.endswith("_id"):
            children.append(product_ids.take(pa.array(flat, mask=flat < 0)).cast(TEXT))
        else:
            children.append(pa.array(flat, field.type, from_pandas=True))
    return pa.ListArray.from_arrays(pa.array(ends, pa.int32()), pa.StructArray.from_arrays(children, fields=fields))
