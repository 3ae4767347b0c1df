{% set dispersions = ref('assortment', 'int_assortment__dispersions') %}
{% set expected_weeks = ref('assortment', 'int_assortment__expected_weeks') %}
{% set series = ref('assortment', 'int_assortment__series') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set store_clusters = ref('assortment', 'int_assortment__store_clusters') %}
{% set parameters = assortment_parameters() %}

with shelves as (
    select
        shelf_key,
        cluster_key,
        is_sampled,
        last_week - least((last_week + 1) // 2, {{ assortment_weeks(parameters.recent_days) }}) as last_earlier_week
    from {{ shelves }}
    inner join {{ store_clusters }} using (store_key)
),

indices as (
    select
        category_key,
        member as product_number,
        week,
        index
    from {{ series }}
    where kind = 'product'
),

-- A week counts by how well the product sold in the chain then, which leaves what is the store's own.
stretches as (
    select
        shelf_key,
        category_key,
        product_number,
        week > last_earlier_week as is_recent,
        sum(units) as units,
        sum(full_exposure * coalesce(index, 1)) as exposure,
        sum(expected * index) as expected
    from {{ expected_weeks }}
    inner join shelves using (shelf_key)
    left join indices using (category_key, product_number, week)
    group by all
),

-- So does the rise or fall of the whole shelf, which has a trend of its own.
levelled as (
    select
        *,
        exposure * coalesce(sum(units) over by_stretch / nullif(sum(expected) over by_stretch, 0), 1) as level_exposure
    from stretches
    window by_stretch as (partition by shelf_key, is_recent)
)

select
    shelf_key,
    cluster_key,
    category_key,
    product_number,
    is_sampled,
    noise,
    sum(if(is_recent, units, 0)) as recent_units,
    sum(if(is_recent, level_exposure, 0)) as recent_exposure,
    sum(if(is_recent, 0, units)) as earlier_units,
    sum(if(is_recent, 0, level_exposure)) as earlier_exposure,
    sum(units) as units,
    sum(level_exposure) as exposure
from levelled
inner join shelves using (shelf_key)
inner join {{ dispersions }} using (category_key, product_number)
group by all
