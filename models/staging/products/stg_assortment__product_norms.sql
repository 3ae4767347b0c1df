{{ config(materialized='ephemeral') }}

{% set netted_lines = ref('assortment', 'stg_assortment__netted_lines') %}

-- Geometric means, less the one most extreme purchase: nearly as robust as medians, and found in one pass.
with usual as (
    select
        product_id,
        count(*) as purchases,
        round(exp(coalesce(
            (sum(ln(quantity)) - ln(max(quantity))) / nullif(purchases - 1, 0), ln(max(quantity))
        )), 6) as usual_quantity,
        exp(round(coalesce(
            (sum(ln(revenue / quantity)) - ln(min(revenue / quantity))) / nullif(purchases - 1, 0),
            ln(min(revenue / quantity))
        ), 6)) as usual_price
    from {{ netted_lines }}
    where flaw is null and quantity > 0 and revenue > 0
    group by product_id
),

compared as (
    select
        *,
        -- Hundreds at a time, each for next to nothing: grams, millilitres or thousandths of a gallon.
        usual_quantity between 100 and if(purchases > 1, 1e12, 1e5)
        and usual_price < median(usual_price) over () / 50 as is_measured,
        -- A product bought once has no habit of its own to be judged by.
        if(purchases > 1 or is_measured, usual_quantity, median(usual_quantity) over ()) as yardstick
    from usual
)

select
    product_id,
    is_measured,
    50 * greatest(yardstick, 1) as ordinary_units,
    -- Totals differ a thousandfold between a kiosk's quiet week and a hypermarket's promotion.
    if(has_baskets, 1, 1000) * ordinary_units as most_units,
    usual_price / 50 as least_price
from compared
cross join {{ ref('assortment', 'stg_assortment__grain') }}
