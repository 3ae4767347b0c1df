"""Runs the reader on its own, which takes a hundredth of the time of a dbt run."""

import duckdb

from assortment.reading import build_queries
from assortment.reading.database import Database


class Inputs:
    """What the reader makes of some vars, given without their `assortment_` prefix."""

    def __init__(self, session=None, **variables):
        self.database = Database(session or duckdb.connect(config={"threads": 1}))
        paths_as_text = {name: str(v) if hasattr(v, "exists") else v for name, v in variables.items()}
        self.queries = build_queries(self.database, paths_as_text)

    def rows(self, table, columns="*"):
        return self.database.fetch(f"select {columns} from ({self.queries[table]}) order by all")

    def fact(self, name):
        return self.rows("facts", name)[0][0]

    @property
    def findings(self):
        """The row count of each (table, issue)."""
        return {(table, issue): int(count) for table, issue, _, count, *_ in self.rows("findings")}

    @property
    def is_scanned_in_place(self):
        return not any(entry.startswith("rows of") for entry in self.database.held_rows()["entry"].to_pylist())


def write(path, text, encoding="utf-8"):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text.encode(encoding))
    return path
