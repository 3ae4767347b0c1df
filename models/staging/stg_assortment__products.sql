with catalogue as ({{ assortment_input('products') }}),

sold as (
    select
        product_id,
        min(category) as category,
        min(product_name) as product_name,
        round(coalesce(
            sum(revenue) filter (not on_promotion) / sum(quantity) filter (not on_promotion),
            sum(revenue) / sum(quantity)
        ), 6) as price,
        round(sum(cost) / sum(quantity), 6) as unit_cost
    from {{ ref('assortment', 'stg_assortment__purchases') }}
    where quantity > 0 and product_id is not null
    group by all
)

select
    product_id,
    coalesce(catalogue.category, sold.category, 'Uncategorised') as category,
    coalesce(catalogue.product_name, sold.product_name, product_id) as product_name,
    segment,
    brand,
    coalesce(catalogue.price, sold.price) as price,
    coalesce(catalogue.unit_cost, sold.unit_cost) as unit_cost,
    coalesce(catalogue.price, sold.price) - coalesce(catalogue.unit_cost, sold.unit_cost, 0) as margin,
    case when catalogue.unit_cost is not null then 'catalogue' when sold.unit_cost is not null then 'sales' else 'none' end as cost_source,
    coalesce(unit_space, 1) as unit_space,
    coalesce(storage_cost, 0) as storage_cost,
    coalesce(min_units, 1) as min_units,
    coalesce(units_per_facing, 1) as units_per_facing,
    coalesce(case_pack, 1) as case_pack,
    sold.price is not null as has_sales,
    []::varchar[] as defaults
from catalogue full join sold using (product_id)
