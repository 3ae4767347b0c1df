"""What the `assortment` command makes from the marts: a printed summary, an HTML report and a workbook."""
