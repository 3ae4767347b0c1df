{% set product_lives = ref('assortment', 'int_assortment__product_lives') %}
{% set range_changes = ref('assortment', 'int_assortment__range_changes') %}
{% set shelf_pull = ref('assortment', 'int_assortment__shelf_pull') %}

with weeks as (
    select
        *,
        {{ assortment_running('pull', later=true) }} as pull_on
    from {{ shelf_pull }}
),

missed as (
    select
        changes.category_key,
        product_number,
        {{ assortment_after_changes('pull') }} as missed_pull
    from {{ range_changes }} as changes
    inner join weeks using (shelf_key, week)
    group by all
),

chain_weeks as (
    select
        category_key,
        week,
        sum(pull) as pull
    from weeks
    group by all
),

exposures as (
    select
        category_key,
        product_number,
        chain_units,
        sum(pull) filter (where week between first_week and final_week) as life_pull,
        coalesce(life_pull / nullif(sum(pull), 0), 1) as life_share,
        greatest(life_pull - coalesce(missed_pull, 0), 0) as chain_pull
    from {{ product_lives }}
    inner join chain_weeks using (category_key)
    left join missed using (category_key, product_number)
    group by category_key, product_number, chain_units, missed_pull
),

shares as (
    select
        *,
        {{ assortment_ratio('nullif(chain_units, 0)', 'chain_pull') }} as sold_share
    from exposures
)

-- A listed product that has yet to sell counts as half a unit, up to the share of a middling product.
select
    category_key,
    product_number,
    chain_pull,
    life_share,
    coalesce(
        sold_share, least(0.5 / nullif(chain_pull, 0), median(sold_share) over (partition by category_key)), 1e-9
    ) as chain_share
from shares
