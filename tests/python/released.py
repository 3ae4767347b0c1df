"""A small shop's database as release 0.1.0 left it, kept as SQL text in released.sql.

To write that file again, run this one in a clone that has the release's commit.
"""

import os
import subprocess
import tempfile
from pathlib import Path

import duckdb

from dbt_project import ROOT, Warehouse

COMMIT = "2d985f4"
DUMP = Path(__file__).with_suffix(".sql")
# Beside the marts, what outlasts a run or is read by the command line. dbt builds the other tables anew.
INTERNAL = ("int_assortment__plans", "int_assortment__build_log", "stg_assortment__settings", "stg_assortment__history")
SALES = """
    select
        'S' || receipt % 2 as store_id, date '2025-01-06' + (receipt // 30)::integer as sale_date, receipt as basket_id,
        'P' || product as product_id, if(product % 2 = 0, 'Milk', 'Tea') as category, 1 as quantity,
        1 + product / 4 as revenue, 0.8 + product / 8 as cost
    from range(2520) as receipts (receipt), range(1, 9) as products (product)
    where md5_number_lower(receipt || '/' || product) % (2 * product) = 0 and (product, store_id) != (3, 'S1')
"""


def write_inputs(folder, milk_capacity):
    folder.mkdir(exist_ok=True)
    duckdb.sql(SALES).write_csv(str(folder / "sales.csv"))
    (folder / "shelves.csv").write_text(f"category,capacity\nMilk,{milk_capacity}\nTea,40\n")
    (folder / "rules.csv").write_text("rule,value\nmax_products,3\n")
    (folder / "what_if.csv").write_text("range_name,product_id\nshort,P1\nshort,P2\n")


def restore(path):
    with duckdb.connect(str(path)) as connection:
        connection.execute(DUMP.read_text("utf-8"))


def build_with_release(folder):
    """Two runs with the history on. The second solves Milk again."""
    subprocess.run(f"git archive {COMMIT} | tar -x -C {folder}", shell=True, cwd=ROOT, check=True)
    os.environ["PYTHONPATH"] = str(folder / "src")
    warehouse = Warehouse(folder / "shop", project=folder)
    for capacity in (30, 45):
        write_inputs(warehouse.folder / "inputs", capacity)
        warehouse.dbt("run", input_dir="inputs", keep_history=True)
    return warehouse.path


def dump(path):
    yield f"-- Simulated data, planned by commit {COMMIT}. Written by released.py."
    yield "create schema main_assortment;\nuse main_assortment;"
    with duckdb.connect(str(path), read_only=True) as connection:
        connection.execute("use main_assortment")
        for (table,) in connection.sql("show tables").fetchall():
            if table.startswith("assortment__") or table in INTERNAL:
                rows = connection.sql(f"from {table}")
                columns = ", ".join(f'"{name}" {kind}' for name, kind in zip(rows.columns, rows.types, strict=True))
                yield f"create table {table} ({columns});"
                for row in rows.select("columns(*)::varchar").fetchall():
                    cells = ("null" if cell is None else "'" + cell.replace("'", "''") + "'" for cell in row)
                    yield f"insert into {table} values ({', '.join(cells)});"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        DUMP.write_text("\n".join(dump(build_with_release(Path(scratch)))) + "\n", "utf-8")
