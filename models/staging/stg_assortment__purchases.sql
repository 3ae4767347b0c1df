with lines as ({{ assortment_input('sales') }}),

bounds as (
    select
        {% set start, end = assortment_setting('history_start'), assortment_setting('history_end') %}
        {{ "date '" ~ end ~ "'" if end else 'max(sale_date)' }} as last_date,
        {{ "date '" ~ start ~ "'" if start else 'last_date - 363' }} as first_date
    from lines
)

select
    coalesce(store_id, 'store') as store_id,
    sale_date,
    basket_id,
    product_id,
    min(customer_id) as customer_id,
    sum(quantity) as quantity,
    sum(revenue) as revenue,
    sum(cost) as cost,
    coalesce(bool_or(on_promotion), false) as on_promotion,
    min(category) as category,
    min(product_name) as product_name,
    sum(quantity) > 0 as is_visit
from lines, bounds
where sale_date between first_date and last_date
group by all
