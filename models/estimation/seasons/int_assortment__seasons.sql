{% set catalogue = ref('assortment', 'int_assortment__catalogue') %}
{% set fits = ref('assortment', 'int_assortment__fits') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set product_months = ref('assortment', 'int_assortment__product_months') %}
{% set parameters = assortment_parameters() %}

with categories as (
    select distinct
        fit,
        category_key,
        category_number
    from {{ shelves }}
    semi join {{ product_months }} using (category_key)
),

no_seasons as (
    select
        fit,
        category_key,
        product_number,
        segment_number,
        unnest(range(year_months))::integer as month,
        1::double as season,
        0::double as season_variance
    from categories
    inner join {{ fits }} using (fit)
    inner join {{ catalogue }} using (category_number)
),

-- Products that come and go have no say in their neighbours' season.
{{ assortment_season_level('category', 'no_seasons', product_months, 'category_key', 'not is_part_year') }},

{{ assortment_season_level(
    'segment', 'category_seasons', product_months, 'category_key, segment_number',
    'not is_part_year and segment_number is not null'
) }},

{{ assortment_season_level(
    'product', 'segment_seasons', product_months, 'category_key, product_number',
    'life_purchases >= ' ~ parameters.season_purchases
) }},

own_months as (
    select
        category_key,
        product_number,
        month,
        count(*) as years_seen,
        nullif(avg(share_on_sale), 0) as share_on_sale
    from {{ product_months }}
    group by all
),

plan_days as (
    select
        *,
        days_ahead + unnest(range(plan_days)) as day
    from {{ fits }}
),

plan_months as (
    select
        fit,
        (floor(-(day + 0.5) / week_days / month_weeks)::integer % year_months + year_months) % year_months as month,
        count(*) / any_value(plan_days) as plan_share
    from plan_days
    group by all
)

select
    category_key,
    product_number,
    -- A season may begin in mid-month. The weeks in which the product is then on sale are at its height.
    list(round(season / coalesce(share_on_sale, 1), 6) order by month) as seasons,
    round(sum(season * plan_share), 6) as plan_season,
    sum(season_variance * plan_share) as season_variance,
    count(years_seen) > 0 as has_past_year
from product_seasons
left join own_months using (category_key, product_number, month)
left join plan_months using (fit, month)
group by category_key, product_number
