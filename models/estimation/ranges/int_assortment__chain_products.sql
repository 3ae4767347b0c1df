{% set products = ref('assortment', 'stg_assortment__products') %}
{% set catalogue = ref('assortment', 'int_assortment__catalogue') %}
{% set product_lives = ref('assortment', 'int_assortment__product_lives') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set store_products = ref('assortment', 'int_assortment__store_products') %}
{% set parameters = assortment_parameters() %}

with categories as (
    select
        fit,
        category_key,
        category_number,
        last_week,
        week_days,
        count(*) as chain_shelves
    from {{ shelves }}
    where is_fitted
    group by all
),

carried as (
    select
        category_key,
        product_number,
        nullif(any_value(product_share), 0) as sold_share,
        sum(units) as chain_units,
        sum(exposure * shelf_size) as chain_exposure,
        count(*) as carriers,
        count(*) filter (where is_in_range) as carriers_now,
        count(*) filter (where not has_listing) as inferred_carriers
    from {{ store_products }}
    group by all
),

described as (
    select
        *,
        median(sold_share) over (partition by category_key) as middling_share
    from categories
    inner join {{ catalogue }} using (category_number)
    inner join {{ products }} using (product_id, category)
    left join carried using (category_key, product_number)
    left join {{ product_lives }} using (category_key, product_number)
)

select
    fit,
    category_key,
    product_number,
    chain_shelves,
    coalesce(carriers, 0) as carriers,
    coalesce(carriers_now, 0) as carriers_now,
    coalesce(chain_purchases, 0) as chain_purchases,
    coalesce(chain_units / chain_occasions, 1) as units_an_occasion,
    coalesce(first_week, 0) as launch_week,
    -- With no earlier year to show otherwise, a launch may as well be the start of a season.
    launch_week > 0 and (last_week - launch_week) * week_days < {{ parameters.trend_days }}
    and not has_stopped and not has_past_year as is_season_unknown,
    sold_share is null as is_unsold,
    -- A listed product that has yet to sell counts as half a unit, up to the share of a middling product.
    coalesce(sold_share, least(0.5 / nullif(chain_exposure, 0), middling_share), 0) as product_share,
    -- Stores that had it and sold none go unseen without listings. This is near the zero-truncated Poisson's fit.
    greatest(1 - pow(coalesce(inferred_carriers / chain_occasions, 0), 2), {{ parameters.least_seen_ratio }})
        as seen_ratio,
    fit = 'plan' and is_new as is_new,
    fit = 'plan' and is_discontinued as is_discontinued,
    coalesce(has_stopped, false) as has_stopped,
    coalesce(has_faded, false) as has_faded,
    coalesce(is_out_of_season, false) as is_out_of_season,
    -- One that most of its stores have given up is being withdrawn.
    coalesce(
        is_out_of_season or (not has_stopped and not has_faded and carriers_now >= greatest(0.5 * carriers - 2, 1)),
        false
    ) as is_on_sale,
    -- One that few stores have carried may be local, or may have been lucky.
    coalesce(
        chain_purchases >= {{ parameters.add_purchases }}
        and carriers >= least({{ parameters.add_stores }}, chain_shelves - 1),
        false
    ) as is_proven,
    margin / unit_space as margin_for_space,
    row_number() over (partition by category_key order by round(chain_occasions, 6) desc, product_number asc)
        as sales_rank
from described
