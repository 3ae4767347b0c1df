"""Which of the last run's plans need no solving again."""

from collections.abc import Iterator

import duckdb
import pyarrow as pa
from duckdb import ColumnExpression, ConstantExpression, DuckDBPyConnection, DuckDBPyRelation

from assortment.pipeline.batches import Batch
from assortment.pipeline.fingerprint import fingerprints
from assortment.pipeline.results import SCHEMA
from assortment.pipeline.settings import Settings


def stored_plans(session: DuckDBPyConnection, table: str) -> DuckDBPyRelation:
    """The table's rows in today's shape: what an earlier version did not store is null. No rows if it is missing."""
    shape = session.from_arrow(SCHEMA.empty_table())
    try:
        plans = session.sql(f"select * from {table}")
    except duckdb.CatalogException:
        return shape
    # DuckDB casts a struct's fields by name.
    columns = [
        (ColumnExpression(name) if name in plans.columns else ConstantExpression(None)).cast(kind).alias(name)
        for name, kind in zip(shape.columns, shape.types, strict=True)
    ]
    return plans.select(*columns)


class LastRun:
    """The last run's plans, and which of them still hold."""

    def __init__(self, session: DuckDBPyConnection, plans: DuckDBPyRelation, settings: Settings) -> None:
        self.session, self.plans, self.settings = session, plans, settings
        self.kept: list[str] = []
        self.unchanged = 0

    def only_changed(self, batches: Iterator[Batch]) -> Iterator[Batch]:
        category, known = None, set[str]()
        for batch in batches:
            if batch.category is not category:
                category, known = batch.category, self._known(batch.category.name)
            changed = batch.groups
            if known:
                changed = []
                for group, digest in zip(batch.groups, fingerprints(batch, self.settings.recipe), strict=True):
                    if digest in known:
                        self.kept.append(digest)
                        self.unchanged += len(group)
                    else:
                        changed.append(group)
            if changed:
                yield Batch(batch.category, changed)

    def joined_to(self, fresh: DuckDBPyRelation) -> DuckDBPyRelation:
        kept = self.session.from_arrow(pa.table({"fingerprint": pa.array(self.kept, pa.string())}))
        plans = fresh.union(self.plans.join(kept, "fingerprint", how="semi"))
        if chosen := self.settings.values["categories"]:
            plans = plans.union(
                self.plans.filter(ColumnExpression("category").isnotin(*map(ConstantExpression, chosen)))
            )
        return plans

    def _known(self, category: str) -> set[str]:
        if self.settings.values["full_refresh"]:
            return set()
        # A failure may have been the machine's, so it is tried again.
        plans = self.plans.filter(ColumnExpression("category") == ConstantExpression(category))
        sound = plans.aggregate("fingerprint, bool_and(status != 'failed') as is_sound").filter("is_sound")
        return {digest for digest, _ in sound.fetchall()}
