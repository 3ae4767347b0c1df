"""Reads shelves from the warehouse a batch at a time, so that memory does not grow with their number."""

from collections.abc import Iterator
from dataclasses import fields
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from duckdb import ColumnExpression, ConstantExpression, DuckDBPyRelation

from assortment.pipeline.category import Category, as_category
from assortment.pipeline.settings import Recipe
from assortment.pipeline.shelf import PRODUCT_COLUMNS, Shelf, as_problem, on_one_list
from assortment.problem import Problem

MOST_BATCH_ROWS = 20_000
_SHELF_COLUMNS = [field.name for field in fields(Shelf) if field.name not in {"products", *PRODUCT_COLUMNS}]


class Tables(NamedTuple):
    """The models int_assortment__<name>. Filter `shelves` to read only some."""

    categories: DuckDBPyRelation
    shelves: DuckDBPyRelation
    candidates: DuckDBPyRelation


class Batch(NamedTuple):
    """Shelves of one category. Those in one group share a range."""

    category: Category
    groups: list[list[Shelf]]

    @property
    def shelf_count(self) -> int:
        return sum(len(group) for group in self.groups)


def count_work(tables: Tables) -> tuple[int, int]:
    """How many shelves there are to plan, and how many products they list in all."""
    ((shelves, rows),) = _to_plan(tables).aggregate("count(*), coalesce(sum(products), 0)").fetchall()
    return int(shelves), int(rows)


def read_batches(tables: Tables, batch_rows: int = MOST_BATCH_ROWS) -> Iterator[Batch]:
    """Every shelf that is not skipped, largest first."""
    shelves = _to_plan(tables)
    spans = shelves.aggregate("category, min(shelf_number) as lowest, max(shelf_number)").order("lowest").fetchall()
    for name, lowest, highest in spans:
        is_named = ColumnExpression("category") == ConstantExpression(name)
        category = as_category(tables.categories.filter(is_named).to_arrow_table())
        rows = shelves.filter(f"shelf_number between {lowest} and {highest}").order("shelf_number").to_arrow_table()
        groups: list[list[dict[str, Any]]] = []
        size = 0
        for _, members in groupby(rows.to_pylist(), key=lambda row: row["range_number"]):
            groups.append(list(members))
            size += sum(row["products"] for row in groups[-1])
            if size >= batch_rows:
                yield _read_batch(tables, category, groups)
                groups, size = [], 0
        if groups:
            yield _read_batch(tables, category, groups)


def read_problems(tables: Tables, recipe: Recipe) -> Iterator[tuple[Category, Shelf, Problem]]:
    """Every shelf that is not skipped, as the planner poses it before the guards."""
    for category, groups in read_batches(tables):
        for group in groups:
            for shelf in on_one_list(group):
                yield category, shelf, as_problem(category, shelf, recipe)


def _to_plan(tables: Tables) -> DuckDBPyRelation:
    return tables.shelves.filter("skip_reason is null")


def _read_batch(tables: Tables, category: Category, groups: list[list[dict[str, Any]]]) -> Batch:
    wanted = [row["shelf_number"] for group in groups for row in group]
    chosen = f"shelf_number between {wanted[0]} and {wanted[-1]}"
    if wanted[-1] - wanted[0] >= 2 * len(wanted):
        chosen += f" and shelf_number in ({', '.join(map(str, wanted))})"
    table = tables.candidates.filter(chosen).to_arrow_table()
    numbers, products = table["shelf_number"].to_numpy(), category.positions(table["product_id"])
    order = np.lexsort((products, numbers))
    numbers = numbers[order]
    columns = {name: table[name].to_numpy()[order] for name in PRODUCT_COLUMNS}
    columns["products"] = products[order]

    def shelf(row: dict[str, Any]) -> Shelf:
        start, end = np.searchsorted(numbers, (row["shelf_number"], row["shelf_number"] + 1))
        own = {name: column[start:end] for name, column in columns.items()}
        return Shelf(**{name: row[name] for name in _SHELF_COLUMNS}, **own)

    return Batch(category, [[shelf(row) for row in group] for group in groups])
