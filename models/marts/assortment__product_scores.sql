{% set products = ref('assortment', 'stg_assortment__products') %}
{% set candidates = ref('assortment', 'int_assortment__candidates') %}
{% set catalogue = ref('assortment', 'int_assortment__catalogue') %}
{% set new_products = ref('assortment', 'int_assortment__new_products') %}
{% set shelves = ref('assortment', 'int_assortment__shelves') %}
{% set recommendations = ref('assortment', 'assortment__recommendations') %}

with shelves as (
    select * from {{ shelves }}
    where skip_reason is null and {{ ('product_scores' not in assortment_setting('skip')) | lower }}
),

offered as (
    select
        shelf_number,
        product_id,
        demand * visits as sales,
        dispersion,
        is_carried
    from {{ candidates }}
    inner join shelves using (shelf_number)
    where is_candidate
),

ranges as (
    select
        shelf_number,
        sum(sales) as wanted,
        sum(sales) filter (where is_carried) as range_sales,
        sum(sales * margin) filter (where is_carried) as range_margin
    from offered
    inner join {{ products }} using (product_id)
    group by all
),

never_sold as (
    select
        shelf_number,
        product_id,
        new_share * range_sales as sales,
        1 as dispersion,
        false as is_carried
    from {{ new_products }}
    inner join {{ catalogue }} using (product_number)
    inner join shelves using (category)
    inner join ranges using (shelf_number)
    anti join offered using (shelf_number, product_id)
),

all_products as (
    select * from offered
    union all
    select * from never_sold
),

-- Each is stocked for its demand and one standard deviation, and takes some of its sales from the rest of the range.
valued as (
    select
        shelf_number,
        store_id,
        shelves.category,
        product_id,
        has_sales,
        is_carried,
        greatest(ceil(sales + sqrt(dispersion * sales)), min_units) as stock,
        stock * unit_space as space,
        coalesce((range_margin - if(is_carried, sales * margin, 0)) / nullif(wanted - if(is_carried, sales, 0), 0), 0)
            as margin_elsewhere,
        sales * (margin - delta * margin_elsewhere) - stock * storage_cost as profit
    from all_products
    inner join shelves using (shelf_number)
    inner join ranges using (shelf_number)
    inner join {{ products }} using (product_id)
),

-- A shelf without a plan is measured by today's range.
planned as (
    select
        valued.*,
        if(count(action) over (partition by shelf_number) > 0, action in ('keep', 'add'), is_carried) as is_planned
    from valued
    left join {{ recommendations }} using (store_id, category, product_id)
),

scored as (
    select
        *,
        abs(sum(if(is_planned, profit, 0)) over by_shelf) / sum(if(is_planned, space, 0)) over by_shelf as usual_return,
        round(coalesce(profit / space / if(usual_return > 0 and isfinite(usual_return), usual_return, 1), 0), 4)
            as score
    from planned
    window by_shelf as (partition by shelf_number)
)

select
    store_id,
    category,
    product_id,
    score,
    row_number() over (partition by shelf_number order by score desc, product_id asc) as rank,
    if(has_sales, 'demand', 'attributes') as basis
from scored
{{ assortment_keep_other_categories() }}
