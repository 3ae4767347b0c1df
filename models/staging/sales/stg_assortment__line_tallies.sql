{% set purchases = ref('assortment', 'stg_assortment__purchases') %}
{% set products = ref('assortment', 'stg_assortment__products') %}

with marked as (
    select
        purchases.*,
        purchases.quantity < 0 as is_return,
        purchases.line_count > 1 as is_merged,
        purchases.recorded_quantity != round(purchases.recorded_quantity) as is_weighed,
        -- Half a cent allows for the till's rounding.
        purchases.quantity > 0 and purchases.revenue + 0.005 < purchases.quantity * products.unit_cost
        and products.cost_source != 'category_margin' as is_below_cost
    from {{ purchases }} as purchases
    left join {{ products }} as products on purchases.product_id = products.product_id
)

select
    store_id,
    category,
    set_aside,
    is_return,
    is_merged,
    is_weighed,
    is_below_cost,
    lacks_basket,
    return_count > 0 as has_returns,
    sum(line_count) as lines,
    sum(return_count) as returned_lines,
    sum(quantity) as quantity,
    sum(revenue) as revenue,
    min(if(
        set_aside is not null or is_return or is_merged or is_weighed or is_below_cost or lacks_basket,
        concat_ws(', ', sale_date, 'store ' || store_id, 'product ' || product_id, 'quantity ' || recorded_quantity),
        null
    )) as example
from marked
group by all
