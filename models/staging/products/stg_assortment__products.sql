{% set catalogue = ref('assortment', 'stg_assortment__catalogue') %}
{% set sold_products = ref('assortment', 'stg_assortment__sold_products') %}

with grouped as (
    select
        coalesce(sold.product_id, catalogue.product_id) as product_id,
        coalesce(
            sold.category,
            catalogue.category,
            if(bool_or(sold.category = 'All products') over (), 'All products', 'Uncategorised')
        ) as category,
        catalogue.price is not null as has_catalogue_price
    from {{ catalogue }} as catalogue
    full outer join {{ sold_products }} as sold on catalogue.product_id = sold.product_id
    where sold.is_merchandise is not false
),

planned as (
    select
        product_id,
        category,
        {{ assortment_has_money() }} or bool_or(has_catalogue_price) over (partition by category) as is_priced
    from grouped
),

known as (
    select
        planned.product_id,
        planned.category,
        planned.is_priced,
        coalesce(catalogue.product_name, sold.product_name) as product_name,
        catalogue.segment,
        catalogue.brand,
        -- The catalogue may price by the gram, as the till counts, or already by the kilogram.
        if(catalogue.price > sold.price / 30, 1, coalesce(sold.unit_size, 1)) as price_scale,
        if(catalogue.unit_cost > sold.price / 30, 1, coalesce(sold.unit_size, 1)) as cost_scale,
        if(planned.is_priced, coalesce(catalogue.price * price_scale, sold.price), 1) as known_price,
        if(planned.is_priced, coalesce(catalogue.unit_cost * cost_scale, sold.unit_cost), null) as known_cost,
        catalogue.unit_cost is not null as has_catalogue_cost,
        catalogue.unit_space,
        if(planned.is_priced, catalogue.storage_cost * cost_scale, null) as storage_cost,
        catalogue.min_units,
        catalogue.units_per_facing,
        catalogue.case_pack,
        catalogue.shelf_life_days,
        catalogue.is_new,
        catalogue.is_discontinued,
        catalogue.like_product_id,
        sold.units_sold
    from planned
    left join {{ catalogue }} as catalogue on planned.product_id = catalogue.product_id
    left join {{ sold_products }} as sold on planned.product_id = sold.product_id
),

categories as (
    select
        category,
        -- Weighted by sales; the small constant lets unsold products speak where no sold one has a cost.
        round(
            sum(known_cost * (coalesce(units_sold, 0) + 1e-6)) filter (where known_price > 0)
            / sum(known_price * (coalesce(units_sold, 0) + 1e-6)) filter (where known_cost >= 0 and known_price > 0), 6
        ) as cost_share,
        median(known_price) as usual_price,
        median(unit_space) as usual_space
    from known
    group by category
)

select
    known.product_id,
    known.category,
    coalesce(known.product_name, known.product_id) as product_name,
    known.segment,
    known.brand,
    coalesce(known_price, known_cost / nullif(cost_share, 0), usual_price, 0) as price,
    if(cost_share is null, null, coalesce(known_cost, round(price * cost_share, 8))) as unit_cost,
    round(price - coalesce(unit_cost, 0), 8) as margin,
    case
        when cost_share is null then 'none'
        when known_cost is null then 'category_margin'
        when has_catalogue_cost then 'catalogue'
        else 'sales'
    end as cost_source,
    coalesce(known.unit_space, usual_space, 1) as unit_space,
    coalesce(known.storage_cost, 0) as storage_cost,
    coalesce(known.min_units, 1) as min_units,
    coalesce(known.units_per_facing, 1) as units_per_facing,
    coalesce(known.case_pack, 1) as case_pack,
    known.is_priced,
    known.shelf_life_days,
    units_sold is not null as has_sales,
    coalesce(known.is_new, false) as is_new,
    coalesce(known.is_discontinued, false) as is_discontinued,
    -- A product that is not known says nothing about this one.
    planned.product_id as like_product_id,
    list_filter([
        if(known_price is null, 'price', null),
        if(cost_source in ('none', 'category_margin'), 'unit_cost', null),
        {%- for column in ['unit_space', 'storage_cost', 'min_units', 'units_per_facing', 'case_pack'] %}
            if(known.{{ column }} is null, '{{ column }}', null),
        {%- endfor %}
    ], lambda name: name is not null) as defaults
from known
inner join categories on known.category = categories.category
left join planned on known.like_product_id = planned.product_id
