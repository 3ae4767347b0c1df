"""The workbook of `assortment export`, opened and edited with another library."""

import openpyxl

from assortment.cli import main


class Exported:
    def __init__(self, database, file):
        self.database, self.file = database, file
        self.export()

    def export(self):
        main(["export", str(self.database), "--output", str(self.file)])
        self.book = openpyxl.load_workbook(self.file)

    def rows(self, sheet):
        """Each row, as a map from heading to cell."""
        heading, *rows = self.book[sheet]
        return [{head.value: cell for head, cell in zip(heading, row, strict=True)} for row in rows]

    def values(self, sheet):
        return [{heading: cell.value for heading, cell in row.items()} for row in self.rows(sheet)]

    def decide(self, decisions):
        """Fills in each (store, product, action, decision, note), and saves. No store means all stores."""
        for store, product, action, decision, note in decisions:
            [row] = [
                row
                for row in self.rows("Changes" if store else "All stores")
                if (row["Product id"].value, row["Action"].value) == (product, action)
                and (store is None or row["Store"].value == store)
            ]
            row["Decision"].value, row["Note"].value = decision, note
            # As in a spreadsheet, where the column's format makes it so.
            row["Note"].data_type = "s"
        self.book.save(self.file)
