with products as (
    select * from {{ ref('assortment', 'stg_assortment__products') }}
    where {{ assortment_is_chosen() }}
),

profiles as (
    select * from {{ ref('assortment', 'int_assortment__substitution_profiles') }}
),

pairs as (
    select
        category,
        list(struct_pack(from_product_id, to_product_id, alpha, beta) order by from_product_id, to_product_id) as pairs
    from {{ ref('assortment', 'int_assortment__substitution_pairs') }}
    group by category
),

discontinued as (
    select
        demand.category,
        demand.store_id,
        'exclude' as rule,
        list(demand.product_id order by demand.product_id) as product_ids,
        'discontinued products' as subject
    from {{ ref('assortment', 'int_assortment__demand') }} as demand
    inner join products on demand.product_id = products.product_id
    where products.is_discontinued and demand.is_carried
    group by all
),

all_rules as (
    select * from {{ ref('assortment', 'int_assortment__rules') }}
    union all by name
    select * from discontinued
),

rules as (
    select
        category,
        list(struct_pack(store_id, rule, value, product_ids, subject) order by rule_number, store_id) as rules
    from all_rules
    group by category
),

what_ifs as (
    select
        products.category,
        list(
            struct_pack(what_if.range_name, what_if.store_id, what_if.product_id, what_if.units)
            order by what_if.range_name asc, what_if.store_id asc nulls first, what_if.product_id asc
        ) as what_ifs
    from {{ ref('assortment', 'stg_assortment__what_if') }} as what_if
    inner join products on what_if.product_id = products.product_id
    group by products.category
),

described as (
    select
        products.category,
        products.product_id,
        -- The one list of the product columns that the solvers get, each under its name in assortment.Problem.
        struct_pack(
            margin := products.margin,
            space := products.unit_space,
            storage_cost := products.storage_cost,
            min_units := products.min_units,
            case_pack := products.case_pack
        ) as solver_columns,
        profiles.* exclude (category, product_id, product_number)
    from products
    left join profiles on products.product_id = profiles.product_id
),

catalogues as (
    select
        category,
        list(described order by product_id) as catalogue
    from described
    group by category
)

select
    catalogues.category,
    catalogues.catalogue,
    coalesce(pairs.pairs, []) as pairs,
    coalesce(rules.rules, []) as rules,
    coalesce(what_ifs.what_ifs, []) as what_ifs
from catalogues
left join pairs on catalogues.category = pairs.category
left join rules on catalogues.category = rules.category
left join what_ifs on catalogues.category = what_ifs.category
order by catalogues.category
