"""The report and the workbook for a large chain: time to write, size, and time to draw each kind of page.

The chain is the demo's marts, with stores and categories copied and every figure and reason varied, since identical
copies would compress unfairly well.
"""

import shutil
import time
from pathlib import Path

import duckdb

from assortment.report.marts import open_marts
from assortment.report.page import write_page
from assortment.report.workbook import write_workbook
from benchmarks.browser import Reader, chromium
from benchmarks.dbt_run import dbt_run
from benchmarks.harness import OUT, argument_parser, print_table, timed

FOLDER = OUT / "report"
COPIED = (
    *("summary", "recommendations", "scorecard", "demand_transfer", "space_curve", "what_if", "rule_costs"),
    *("substitution_rates", "substitution_drivers"),
)


def enlarged(demo: Path, store_copies: int, category_copies: int) -> Path:
    path = Path(shutil.copy(demo, FOLDER / "chain.duckdb"))
    with duckdb.connect(path) as connection:
        connection.execute("use main_assortment")
        for table in (f"assortment__{name}" for name in COPIED):
            types = {name: kind for name, kind, *_ in connection.sql(f"describe {table}").fetchall()}
            connection.execute(f"""
                create or replace table {table} as
                select {", ".join(f"{varied(name, kind)} as {name}" for name, kind in types.items())}
                from {table}, range({store_copies if "store_id" in types else 1}) as s (s),
                    range({category_copies}) as c (c)
            """)
    return path


def varied(column: str, kind: str) -> str:
    if column == "store_id":
        return "store_id || '-' || s"
    if column == "category" or column.endswith(("product_id", "product_name")):
        return f"{column} || '-' || c"
    if column == "reason":
        return r"regexp_replace(reason, '\.\d', '.' || (random() * 99)::int, 'g')"
    if kind == "DOUBLE" and column not in ("period_days", "capacity_share"):
        return f"{column} * (1 - random() / 100)"
    return column


def measure(browser, database: Path) -> dict[str, str]:
    page = FOLDER / "report.html"
    with open_marts(database) as marts:
        (size,) = marts.rows("""
            select count(distinct store_id) as stores, count(distinct category) as categories, count(*) as lines,
                max(category) as category, max(store_id) as store
            from assortment__recommendations
        """)
        _, writing = timed(write_page, marts, page)
        _, exporting = timed(write_workbook, marts, FOLDER / "changes.xlsx")

    marks = [time.perf_counter()]
    reader = Reader(browser, page)
    marks.append(time.perf_counter())
    category, store = {"category": size["category"]}, {"store": size["store"]}
    places = {"Category": category, "Store": store, "Shelf": category | store, "Scorecard": {"page": "scorecard"}}
    for place in places.values():
        reader.visit(**place)
        marks.append(time.perf_counter())
    reader.page.close()
    if reader.troubles:
        raise RuntimeError(reader.troubles)
    return {
        "Stores": f"{size['stores']:,}",
        "Categories": f"{size['categories']:,}",
        "Recommendations": f"{size['lines']:,}",
        "`export` (CPU s)": f"{exporting:.1f}",
        "`report` (CPU s)": f"{writing:.1f}",
        "HTML (MB)": f"{page.stat().st_size / 1e6:.1f}",
        **{f"{step} (s)": f"{marks[index + 1] - marks[index]:.1f}" for index, step in enumerate(["Open", *places])},
    }


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--demo", type=Path, help="a database that holds the demo already, to save building it")
    arguments = parser.parse_args()
    FOLDER.mkdir(parents=True, exist_ok=True)
    if not arguments.demo:
        dbt_run(FOLDER)
    demo = arguments.demo or FOLDER / "retail.duckdb"
    copies = [(1, 1)] if arguments.quick else [(1, 1), (32, 1), (32, 12)]
    with chromium() as browser:
        print_table("The report at size", [measure(browser, enlarged(demo, *each)) for each in copies])


if __name__ == "__main__":
    main()
