"""The largest files that are read into memory. Files that DuckDB scans itself have no limit."""

MAX_UNTIDY_BYTES = 1_000_000_000
MAX_WORKBOOK_BYTES = 1_000_000_000
MAX_ROWS_ABOVE_HEADER = 100
