{% set products = ref('assortment', 'stg_assortment__products') %}
{% set substitutions = ref('assortment', 'stg_assortment__substitutions') %}
{% set layer_strengths = ref('assortment', 'int_assortment__layer_strengths') %}
{% set switches = ref('assortment', 'int_assortment__switches') %}
{% set parameters = assortment_parameters() %}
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
by_rule as (
    select
        *,
        unnest(['switching', 'learned']) as rule,
        unnest([proportional_chance, list_dot_product(strengths, layer_chances)]) as usual_chance
    from {{ switches }}
    inner join {{ layer_strengths }} using (category)
    anti join given using (from_product_id)
    where switchers >= {{ parameters.pair_switchers }}
),

-- Only the pairs well above what the rule's layers give are stored. `learned` keeps to the reach of price.
standing_out as (
    select
        *,
        switchers - leaving * usual_chance as excess
    from by_rule
    where
        rule in ('{{ rules.alpha }}', '{{ rules.beta }}') and usual_chance > 0
        and excess > {{ parameters.pair_errors }} * sqrt(leaving * usual_chance)
    qualify
        row_number() over (partition by rule, from_product_id order by round(excess, 9) desc, to_product_id asc)
        <= {{ parameters.switching_pairs }}
),

-- The rest of a row is sized to explain its other pairs, and gets some more switchers.
learned as (
    select
        *,
        (leaving - sum(switchers) over by_row) / greatest(1 - sum(usual_chance) over by_row, 1e-9) as by_layers,
        round((switchers - by_layers * usual_chance) / (leaving + {{ parameters.prior_switchers }}), 7) as rate
    from standing_out
    window by_row as (partition by rule, from_product_id)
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
        sum(if(rule = '{{ rules.alpha }}', rate, 0)) as alpha,
        sum(if(rule = '{{ rules.beta }}', rate, 0)) as beta
    from learned
    group by all
)

select
    category,
    from_product_id,
    to_product_id,
    round(alpha / greatest(sum(alpha) over by_row, 1), 12)::double as alpha,
    round(beta / greatest(sum(beta) over by_row, 1), 12)::double as beta
from pairs
window by_row as (partition by from_product_id)
