"""Simulated inputs too large for the reference chain's generator, written straight from DuckDB."""

from pathlib import Path

import duckdb

PRODUCTS = 100  # in each category

_SETUP = """
    create macro chance(a, b, c) as (hash(a * 1000003 + b, c) % 1000000 + 0.5) / 1000000;
    create macro normal(a, b, c) as sqrt(-2 * ln(chance(a, b, c))) * cos(2 * pi() * chance(b, a, -c));
    create table products as
    select
        range as product,
        printf('%06d', range) as product_id,
        printf('Category %03d', range // {products}) as category,
        [0.25, 0.33, 0.5, 0.75, 1.0, 1.5][1 + (hash(range) % 6)::integer]::double as unit_space,
        round(sqrt(unit_space) * exp(1.4 + 0.3 * normal(range, 0, 1)), 2) as price,
        round(price * (0.55 + 0.3 * chance(range, 0, 2)), 2) as unit_cost,
        0.03 * unit_space as storage_cost,
        2 + (hash(range, 3) % 3)::integer as min_units
    from range({categories} * {products});
    copy (select * exclude (product) from products) to '{folder}/products.parquet';
"""


def write_weekly_totals(folder: Path, stores: int, categories: int, weeks: int = 4) -> None:
    """What a warehouse would supply: store x product x week totals, and traffic. Stores carry 70% of the range."""
    _connect(folder, categories).execute(f"""
        copy (
            select
                printf('S%04d', store) as store_id,
                date '2025-01-06' + (7 * week)::integer as sale_date,
                product_id,
                round(mean + sqrt(1.5 * mean) * normal(product, store, 10 + week)) as quantity,
                quantity * price as revenue
            from (
                select *, (1 + store % 3)
                    * exp(0.7 + 0.8 * normal(product, 0, 4) + 0.2 * normal(product, store, 5)) as mean
                from range({stores}) as stores (store), products
                where chance(product, store, 6) < 0.7
            ), range({weeks}) as weeks (week)
            where quantity > 0
        ) to '{folder}/sales.parquet';
        copy (
            select
                printf('S%04d', store) as store_id,
                date '2025-01-06' + day::integer as visit_date,
                round((1 + store % 3) * 1000 * (1 + 0.1 * normal(store, day // 7, 7))) as visits
            from range({stores}) as stores (store), range(7 * {weeks}) as days (day)
        ) to '{folder}/traffic.parquet'
    """)


def write_receipts(folder: Path, lines: int, stores: int, categories: int, days: int = 364) -> None:
    """Receipt lines in the order of the tills, about eight to a basket."""
    per_day = lines // (stores * days)
    _connect(folder, categories).execute(f"""
        copy (
            select
                printf('S%04d', store) as store_id,
                date '2025-01-06' + day::integer as sale_date,
                basket_id,
                printf('%06d', product) as product_id,
                quantity,
                quantity * prices[1 + product] as revenue
            from (
                select
                    range // ({per_day} * {stores}) as day,
                    range // {per_day} % {stores} as store,
                    range % {per_day} // 8 as basket_id,
                    (hash(range, 1) % {categories})::bigint * {PRODUCTS}
                        + floor({PRODUCTS} * chance(range, 0, 2) ** 2)::bigint as wanted,
                    -- A store lacks a fifth of the range, and its shoppers take the product beside.
                    if(chance(wanted // 2, store, 3) < 0.4, wanted // 2 * 2, wanted) as product,
                    1 + (hash(range, 4) % 5 = 0)::integer as quantity
                from range({lines})
            ), (select list(price order by product) as prices from products)
        ) to '{folder}/sales.parquet'
    """)


def _connect(folder: Path, categories: int) -> duckdb.DuckDBPyConnection:
    folder.mkdir(parents=True, exist_ok=True)
    return duckdb.connect().execute(_SETUP.format(folder=folder, categories=categories, products=PRODUCTS))
