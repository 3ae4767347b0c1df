{% set netted_lines = ref('assortment', 'stg_assortment__netted_lines') %}
{% set catalogue = ref('assortment', 'stg_assortment__catalogue') %}
{% set overruled = assortment_setting('merchandise') or [] %}

with norms as (
    select * from {{ ref('assortment', 'stg_assortment__product_norms') }}
),

tallies as (
    select
        lines.product_id,
        lines.category,
        lines.product_name,
        lines.on_promotion,
        lines.cost >= 0 as has_cost,
        lines.quantity > 0 and lines.revenue > 0 and not {{ assortment_is_outlier('lines', 'norms') }} as is_paid,
        count(*) as purchases,
        sum(lines.quantity) as quantity,
        sum(lines.revenue) as revenue,
        sum(lines.cost) as cost
    from {{ netted_lines }} as lines
    left join norms on lines.product_id = norms.product_id
    where lines.flaw is null
    group by all
),

labelled as (
    select
        *,
        sum(purchases) over (partition by product_id, category) as category_purchases,
        sum(purchases) over (partition by product_id, product_name) as name_purchases
    from tallies
),

sold as (
    select
        product_id,
        arg_min(category, (-category_purchases, category)) as category,
        count(distinct category) as categories_named,
        arg_min(product_name, (-name_purchases, product_name)) as product_name,
        sum(quantity) filter (where is_paid) as units_sold,
        coalesce(
            sum(revenue) filter (where is_paid and not on_promotion)
            / sum(quantity) filter (where is_paid and not on_promotion),
            sum(revenue) filter (where is_paid) / units_sold
        ) as price,
        sum(cost) filter (where is_paid and has_cost) / sum(quantity) filter (where is_paid and has_cost) as unit_cost
    from labelled
    group by product_id
)

select
    sold.product_id,
    coalesce(catalogue.category, sold.category) as given_category,
    not {{ assortment_is_charge('coalesce(catalogue.product_name, sold.product_name, sold.product_id)') }}
    -- What has a cost or a size in the catalogue is a thing on a shelf, whatever its name.
    or coalesce(catalogue.unit_cost > 0 or catalogue.unit_space > 0, false)
    or list_has_any(
        [{% for name in overruled %}lower({{ assortment_literal(name) }}), {% endfor %}]::varchar[],
        [lower(sold.product_id), lower(sold.product_name), lower(catalogue.product_name)]
    ) as is_merchandise,
    case
        when not is_merchandise then null
        when count(if(is_merchandise, given_category, null)) over () = 0 then 'All products'
        else coalesce(given_category, 'Uncategorised')
    end as category,
    sold.categories_named,
    coalesce(catalogue.product_name, sold.product_name) as product_name,
    catalogue.product_id is not null as is_catalogued,
    -- A size or a count in the catalogue is in the till's unit, which must then stay.
    if(norms.is_measured and coalesce(unit_space, min_units, case_pack) is null, 1000, 1) as unit_size,
    round(sold.units_sold / unit_size, 6) as units_sold,
    round(sold.price * unit_size, 8) as price,
    round(sold.unit_cost * unit_size, 8) as unit_cost,
    norms.ordinary_units,
    norms.most_units,
    norms.least_price
from sold
left join norms on sold.product_id = norms.product_id
left join {{ catalogue }} as catalogue on sold.product_id = catalogue.product_id
