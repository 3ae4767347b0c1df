{% set catalogue = ref('assortment', 'int_assortment__catalogue') %}
{% set shelf_levels = ref('assortment', 'int_assortment__shelf_levels') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set store_demand = ref('assortment', 'int_assortment__store_demand') %}
{% set store_products = ref('assortment', 'int_assortment__store_products') %}
{% set substitution_pairs = ref('assortment', 'int_assortment__substitution_pairs') %}
{% set substitution_profiles = ref('assortment', 'int_assortment__substitution_profiles') %}

-- Where α is not proportional, a missing product's shoppers went to some products more than to others.
with affected as (
    select
        shelf_key,
        delta
    from {{ shelves }}
    inner join {{ shelf_levels }} using (shelf_key)
    where
        fit = 'plan'
        and (
            {{ (assortment_setting('substitution') in ('random', 'similarity')) | lower }}
            or category in (
                select category from {{ substitution_pairs }}
                where alpha > 0
            )
        )
),

candidates as (
    select
        *,
        if(alpha_by_demand, demand, 1) as weight,
        if(is_carried, 0, delta * demand) as leaving
    from {{ store_demand }}
    inner join affected using (shelf_key)
    inner join {{ store_products }} using (shelf_key, product_number)
    inner join {{ catalogue }} using (product_number)
    inner join {{ substitution_profiles }} using (category, product_id)
    where is_candidate
),

spread as (
    select
        *,
        {{ assortment_layered_sum('weight', 'alpha', 'shelf_key') }} as row_weight,
        coalesce(leaving * alpha_rest / if(row_weight > 1e-12, row_weight, null), 0) as sent
    from candidates
),

by_pairs as (
    select
        shelf_key,
        to_product_id as product_id,
        sum(leaving * alpha) as paired
    from candidates
    inner join {{ substitution_pairs }} on product_id = from_product_id
    where leaving > 0
    group by all
),

arrivals as (
    select
        *,
        {{ assortment_layered_sum('sent', 'alpha', 'shelf_key') }} as arriving,
        demand_in_range - coalesce(paired, 0) as unpaired
    from spread
    left join by_pairs using (shelf_key, product_id)
)

-- A rule that would explain away nearly all of a product's sales is not believed that far.
select
    shelf_key,
    product_number,
    greatest(if(alpha_by_demand, unpaired / (1 + arriving), unpaired - arriving), 0.2 * demand_in_range)
        as recleared_demand
from arrivals
where is_carried
