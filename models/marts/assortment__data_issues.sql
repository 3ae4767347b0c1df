with shelves as (
    select * from {{ ref('assortment', 'int_assortment__shelves') }}
    where skip_reason is null
),

products as (
    select * from {{ ref('assortment', 'stg_assortment__products') }}
),

-- A rule for a category that this run leaves out is given the benefit of the doubt.
binding_rules as (
    select rules.rule_number
    from {{ ref('assortment', 'int_assortment__rules') }} as rules
    where
        not {{ assortment_is_chosen('rules.category') }}
        or exists (
            select 1 from shelves
            where shelves.category = rules.category and coalesce(rules.store_id = shelves.store_id, true)
        )
),

idle_rules as (
    select
        'rules' as table_name,
        'rule that matches nothing' as issue,
        'warning' as severity,
        count(*) as row_count,
        concat_ws(
            ', ', rule, 'category ' || category, 'store ' || store_id, 'product ' || product_id,
            attribute || ' ' || attribute_value
        ) as example,
        'Not applied: no planned shelf has that store, category, product or attribute. Check its spelling.' as treatment
    from {{ ref('assortment', 'stg_assortment__rules') }}
    where rule_number not in (select binding_rules.rule_number from binding_rules)
    group by all
),

idle_what_ifs as (
    select
        'what_if' as table_name,
        'product for a shelf that is not planned' as issue,
        'warning' as severity,
        count(*) as row_count,
        min(concat_ws(', ', what_if.range_name, 'store ' || what_if.store_id, products.product_name)) as example,
        'Not valued: the store has too few sales in that category.' as treatment
    from {{ ref('assortment', 'stg_assortment__what_if') }} as what_if
    inner join products on what_if.product_id = products.product_id
    where
        {{ assortment_is_chosen('products.category') }}
        and not exists (
            select 1 from shelves
            where shelves.category = products.category and coalesce(what_if.store_id = shelves.store_id, true)
        )
    having count(*) > 0
),

findings as (
    select * from {{ ref('assortment', 'stg_assortment__issues') }}
    union all by name
    select * from {{ ref('assortment', 'int_assortment__estimation_issues') }}
    union all by name
    select * from {{ ref('assortment', 'int_assortment__decision_issues') }}
    union all by name
    select * from idle_rules
    union all by name
    select * from idle_what_ifs
)

select
    table_name,
    issue,
    severity,
    row_count,
    example,
    treatment
from findings
order by severity desc, table_name asc, issue asc, example asc
