{#- Two files overlap if this share of the receipts that both hold are the same. Two tills only reuse numbers. #}
{% set same_share = 0.5 %}

with days as (
    select
        store_id,
        sale_date,
        file,
        max(sale_date) over (partition by file) as file_ends
    from {{ ref('assortment', 'stg_assortment__store_days') }}
    where file is not null and sale_date is not null
),

shared_days as (
    select distinct * from days
    qualify count(distinct file) over (partition by store_id, sale_date) > 1
),

-- Totals have no receipts, so a store's whole day is compared. With no shared day, DuckDB does not scan the sales.
receipts as (
    select
        typed.file,
        shared_days.file_ends,
        hash(typed.store_id, typed.sale_date, typed.basket_id) as receipt_key,
        count(*) as lines,
        sum(abs(typed.quantity)) as units,
        sum(hash(typed.product_id, typed.quantity, round(typed.revenue, 2))) as contents
    from {{ ref('assortment', 'stg_assortment__typed_sales') }} as typed
    inner join shared_days
        on
            typed.file = shared_days.file
            and typed.sale_date = shared_days.sale_date
            and typed.store_id is not distinct from shared_days.store_id
    group by all
),

-- The fuller copy is kept, since an export can end in mid-day; and else the later one, which knows of cancellations.
copies as (
    select
        dropped.file,
        dropped.receipt_key,
        kept.file as kept_file,
        avg((dropped.contents = kept.contents)::integer) over (
            partition by least(dropped.file, kept.file), greatest(dropped.file, kept.file)
        ) as same_share
    from receipts as dropped
    inner join receipts as kept
        on
            dropped.receipt_key = kept.receipt_key
            and (dropped.lines, round(coalesce(dropped.units, 0), 6), dropped.file_ends, dropped.file)
            < (kept.lines, round(coalesce(kept.units, 0), 6), kept.file_ends, kept.file)
)

select
    file,
    receipt_key,
    max(kept_file) as kept_file
from copies
where same_share >= {{ same_share }}
group by file, receipt_key
