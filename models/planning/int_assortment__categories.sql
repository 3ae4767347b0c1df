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

rules as (
    select
        category,
        list(
            struct_pack(store_id, rule, value, product_ids, subject, origin)
            order by rule_number, store_id, origin, rule
        ) as rules
    from {{ ref('assortment', 'int_assortment__shelf_rules') }}
    group by category
),

what_ifs as (
    select
        products.category,
        list(
            struct_pack(what_if.range_name, what_if.store_id, what_if.product_id, what_if.units, what_if.action)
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
        products.segment,
        products.price,
        -- The one list of the product columns that the solvers get, each under its name in assortment.Problem.
        struct_pack(
            margin := products.margin,
            space := products.unit_space,
            storage_cost := products.storage_cost,
            min_units := products.min_units,
            case_pack := products.case_pack,
            units_per_facing := products.units_per_facing,
            shelf_life_days := coalesce(products.shelf_life_days, 'infinity'::double),
            -- Where no cost is known, waste is counted at its price, or it would be free.
            waste_cost := greatest(coalesce(products.unit_cost, products.price), 0)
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
