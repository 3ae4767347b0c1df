"""Many shelves' products as flat arrays. Scoring millions of rows cannot afford a step for each shelf."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from duckdb import DuckDBPyRelation

from assortment.arrays import Floats, Ints, Mask

BATCH_ROWS = 100_000


class Rows(NamedTuple):
    """One entry for each shelf and product, in that order."""

    shelf_number: Ints
    shelf: Ints  # counted from 0 within these rows
    product: Ints  # position in the catalogue
    has_sales: Mask
    is_carried: Mask
    first_choice: Floats
    dispersion: Floats
    delta: Floats
    capacity: Floats  # NaN if not given
    margin: Floats
    space: Floats
    storage_cost: Floats
    min_stock: Floats
    segment: Ints  # counted from 0 within the category; -1 if not known
    brand: Ints


class Reader:
    """Reads the shelves that are planned: their candidates, and their category's products that never sold."""

    def __init__(self, shelves: DuckDBPyRelation, candidates: DuckDBPyRelation, products: DuckDBPyRelation) -> None:
        self.shelves, self.candidates = shelves.filter("skip_reason is null"), candidates
        catalogue = products.select(
            """
            product_id, category, has_sales, unit_space::double as space, storage_cost::double as storage_cost,
            margin::double as margin,
            (ceil(greatest(min_units, 1) / case_pack) * case_pack)::double as min_stock,
            if(segment is null, -1, dense_rank() over (partition by category order by segment) - 1) as segment,
            if(brand is null, -1, dense_rank() over (partition by category order by brand) - 1) as brand
            """
        ).order("category, product_id")
        table = catalogue.to_arrow_table()
        self.product_ids = table["product_id"].combine_chunks()
        self._columns = {name: table[name].to_numpy() for name in Rows._fields if name in table.column_names}
        self._categories = pc.unique(table["category"])
        self._unsold = np.flatnonzero(~self._columns["has_sales"])
        category = self._category_numbers(table["category"])
        self._unsold_start = np.searchsorted(category[self._unsold], np.arange(len(self._categories) + 1))

    def batches(self) -> Iterator[Rows]:
        """Every shelf, in runs of about BATCH_ROWS rows."""
        sizes = self.shelves.select("shelf_number, category, products").order("shelf_number").to_arrow_table()
        rows = sizes["products"].to_numpy() + np.diff(self._unsold_start)[self._category_numbers(sizes["category"])]
        ends = np.flatnonzero(np.diff(np.cumsum(rows) // BATCH_ROWS)) + 1
        for numbers in np.split(sizes["shelf_number"].to_numpy(), ends) if len(sizes) else ():
            yield self.read(f"shelf_number between {numbers[0]} and {numbers[-1]}")

    def read(self, condition: str) -> Rows:
        """The shelves whose shelf_number meets an SQL condition."""
        shelves = self.shelves.filter(condition).select(
            "shelf_number, category, visits, delta, capacity::double as capacity"
        )
        shelves = shelves.order("shelf_number").to_arrow_table()
        listed = self.candidates.filter(f"({condition}) and is_candidate").to_arrow_table()
        numbers = shelves["shelf_number"].to_numpy()
        product = np.asarray(pc.index_in(listed["product_id"], value_set=self.product_ids), np.int64)
        sold = np.flatnonzero(self._columns["has_sales"][product])
        unsold_shelf, unsold_product = self._never_sold(self._category_numbers(shelves["category"]))
        shelf = np.concatenate([np.searchsorted(numbers, listed["shelf_number"].to_numpy()[sold]), unsold_shelf])
        product = np.concatenate([product[sold], unsold_product])
        order = np.argsort(shelf * len(self.product_ids) + product)
        shelf, product = shelf[order], product[order]

        def estimate(name: str) -> Floats:
            return np.concatenate([listed[name].to_numpy()[sold], np.zeros(len(unsold_shelf))])[order]

        return Rows(
            shelf_number=numbers[shelf],
            shelf=shelf,
            product=product,
            is_carried=estimate("is_carried") > 0,
            first_choice=estimate("demand") * shelves["visits"].to_numpy()[shelf],
            dispersion=estimate("dispersion"),
            delta=shelves["delta"].to_numpy()[shelf],
            capacity=shelves["capacity"].to_numpy()[shelf],
            **{name: column[product] for name, column in self._columns.items()},
        )

    def _category_numbers(self, categories: pa.ChunkedArray) -> Ints:
        return np.asarray(pc.index_in(categories, value_set=self._categories), np.int64)

    def _never_sold(self, category: Ints) -> tuple[Ints, Ints]:
        """Each shelf, paired with each product of its category that has no sales."""
        counts = np.diff(self._unsold_start)[category]
        shelf = np.repeat(np.arange(len(category)), counts)
        within = np.arange(len(shelf)) - (np.cumsum(counts) - counts)[shelf]
        return shelf, self._unsold[self._unsold_start[category][shelf] + within]
