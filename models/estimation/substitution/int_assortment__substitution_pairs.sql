{% set products = ref('assortment', 'stg_assortment__products') %}
{% set substitutions = ref('assortment', 'stg_assortment__substitutions') %}
{% set switching_rates = ref('assortment', 'int_assortment__switching_rates') %}

{% set rules = assortment_substitution_rules() %}

with given as (
    select
        source.category,
        from_product_id,
        to_product_id,
        max(rate) as given_alpha,
        max(stockout_rate) as given_beta
    from {{ substitutions }}
    inner join {{ products }} as source on from_product_id = source.product_id
    inner join {{ products }} as target on to_product_id = target.product_id
    where source.category = target.category and from_product_id != to_product_id
    group by all
),

-- The user's rates replace what was learned about the same first choice.
learned as (
    select * from {{ switching_rates }} anti join given using (from_product_id)
),

pairs as (
    select
        category,
        from_product_id,
        to_product_id,
        given_alpha as alpha,
        coalesce(given_beta, given_alpha) as beta
    from given
    union all
    select
        category,
        from_product_id,
        to_product_id,
        {{ 'rate' if rules.alpha == 'switching' else 0 }} as alpha,
        {{ 'rate' if rules.beta == 'switching' else 0 }} as beta
    from learned
)

select
    category,
    from_product_id,
    to_product_id,
    round(alpha / greatest(sum(alpha) over by_row, 1), 12)::double as alpha,
    round(beta / greatest(sum(beta) over by_row, 1), 12)::double as beta
from pairs
window by_row as (partition by from_product_id)
