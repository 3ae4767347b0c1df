{% set rules = ref('assortment', 'stg_assortment__rules') %}
{% set decisions = ref('assortment', 'stg_assortment__decisions') %}
{% set what_if = ref('assortment', 'stg_assortment__what_if') %}
{% set catalogue = ref('assortment', 'int_assortment__catalogue') %}
{% set chain_products = ref('assortment', 'int_assortment__chain_products') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set store_clusters = ref('assortment', 'int_assortment__store_clusters') %}
{% set store_products = ref('assortment', 'int_assortment__store_products') %}
{% set parameters = assortment_parameters() %}

with shelves as (
    select
        shelf_key,
        category_key,
        fit,
        store_id,
        cluster_key,
        has_listings,
        count(*) over (partition by category_key, cluster_key) as cluster_shelves,
        any_value(shelf_size) as shelf_size,
        max(exposure) as shelf_weeks,
        min(first_week_in_range) as first_week,
        count(*) filter (where is_in_range) as range_size
    from {{ store_products }}
    inner join {{ shelves }} using (shelf_key, category_key)
    inner join {{ store_clusters }} using (store_key)
    group by shelf_key, category_key, fit, store_id, cluster_key, has_listings
),

mentions as (
    select
        store_id,
        product_id,
        true as is_required
    from {{ rules }}
    where rule = 'must_carry'
    union all
    select
        store_id,
        product_id,
        true as is_required
    from {{ decisions }}
    where outcome_elsewhere = 'carry'
    union all
    select
        store_id,
        product_id,
        false as is_required
    from {{ what_if }}
),

named as (
    select
        shelf_key,
        product_number,
        bool_or(is_required) as is_required
    from mentions
    inner join {{ catalogue }} using (product_id)
    inner join {{ chain_products }} using (product_number)
    inner join shelves using (fit, category_key)
    where fit = 'plan' and coalesce(mentions.store_id = shelves.store_id, true)
    group by all
),

members as (
    select
        shelf_key,
        product_number
    from {{ store_products }}
    union
    select
        shelf_key,
        product_number
    from named
    union
    select
        shelf_key,
        product_number
    from shelves
    inner join {{ chain_products }} using (category_key)
    where is_new or (
        shelf_size * shelf_weeks * product_share * seen_ratio >= {{ parameters.forecast_units }} and not is_unsold
        and sales_rank <= greatest({{ parameters.forecast_limit }}, {{ parameters.forecast_limit_ratio }} * range_size)
    )
),

rated as (
    select
        shelves.*,
        product_number,
        own.shelf_key is not null as was_carried,
        -- A shelf that is empty between seasons has last season's range.
        was_carried and (is_in_range or (range_size = 0 and is_out_of_season)) as is_carried,
        shelves.shelf_size * chain.product_share * if(was_carried, 1, seen_ratio) as usual_rate,
        {% set trust = parameters.trait_purchases ~ ' * units_an_occasion' %}
        usual_rate * coalesce(
            (units + {{ trust }}) / (usual_rate * exposure + {{ trust }}), {{ parameters.prior_add_ratio }}
        ) as rough_rate,
        coalesce(first_week_in_range > greatest(launch_week, first_week), false) as was_introduced,
        -- Without listings, a product that would hardly have sold may be on the shelf already.
        was_carried or has_listings
        or usual_rate * shelf_weeks >= {{ parameters.add_expected_purchases }} * units_an_occasion as is_missing,
        -- A product that few of the cluster carry may be regional. A small cluster cannot tell, and asks the chain.
        {{ parameters.add_cluster_share }} * cluster_shelves
        - count(own.shelf_key) over (partition by category_key, cluster_key, product_number) as carriers_short,
        carriers_short <= 0 or 2 * carriers >= chain_shelves or (
            carriers_short <= {{ parameters.add_carriers_short }}
            and carriers >= {{ parameters.add_chain_share }} * chain_shelves
        ) as is_widespread,
        not is_carried and not is_discontinued and is_on_sale and is_missing
        and ((is_proven and is_widespread) or coalesce(purchases, 0) >= {{ parameters.add_purchases }}) as is_credible,
        not is_discontinued and (is_carried or is_new or coalesce(is_required, false)) as is_given,
        margin_for_space
    from members
    inner join shelves using (shelf_key)
    inner join {{ chain_products }} as chain using (fit, category_key, product_number)
    left join {{ store_products }} as own using (shelf_key, category_key, product_number)
    left join named using (shelf_key, product_number)
)

select
    shelf_key,
    category_key,
    product_number,
    was_carried,
    is_carried,
    was_introduced,
    usual_rate,
    rough_rate,
    is_given or (
        is_credible and row_number() over (
            partition by shelf_key, is_credible
            order by round(rough_rate * margin_for_space, 8) desc, product_number asc
        ) <= greatest({{ parameters.add_limit }}, {{ parameters.add_limit_ratio }} * range_size)
    ) as is_candidate
from rated
