"""The largest files that are read into memory. Files that DuckDB scans itself have no limit."""

MAX_UNTIDY_BYTES = 1_000_000_000
MAX_WORKBOOK_BYTES = 1_000_000_000
MAX_ROWS_ABOVE_HEADER = 100
# Parquet files that are larger together are the parts of one table, and are not searched for overlaps.
MAX_COMPARED_PARQUET_BYTES = 100_000_000
