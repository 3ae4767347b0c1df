{% set listed_products = ref('assortment', 'int_assortment__listed_products') %}
{% set product_lives = ref('assortment', 'int_assortment__product_lives') %}
{% set sales_gaps = ref('assortment', 'int_assortment__sales_gaps') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set unsold_products = ref('assortment', 'int_assortment__unsold_products') %}

with listing_gaps as (
    select
        shelf_key,
        product_number,
        unnest(gaps) as gap
    from {{ listed_products }}
),

absences as (
    select
        shelf_key,
        product_number,
        gap[1] as starts_at,
        gap[2] as ends_at,
        1 as missing_chance
    from listing_gaps
    union all
    select
        shelf_key,
        product_number,
        from_week as starts_at,
        to_week + 1 as ends_at,
        1 as missing_chance
    from {{ sales_gaps }}
    union all
    select
        shelf_key,
        product_number,
        0 as starts_at,
        'infinity'::double as ends_at,
        missing_chance
    from {{ unsold_products }}
    where missing_chance > 0
),

-- Before its launch and after its end a product is in no store, and product_lives says so once for all.
within_life as (
    select
        shelf_key,
        category_key,
        product_number,
        last_week,
        missing_chance,
        greatest(starts_at, first_week) as from_at,
        least(ends_at, final_week + 1) as to_at
    from absences
    inner join {{ shelves }} using (shelf_key)
    inner join {{ product_lives }} using (category_key, product_number)
    where is_fitted and from_at < to_at
),

changes as (
    select
        *,
        from_at as changes_at,
        missing_chance as step
    from within_life
    union all
    select
        *,
        to_at as changes_at,
        -missing_chance as step
    from within_life
    where to_at < last_week + 1
)

select
    shelf_key,
    category_key,
    product_number,
    floor(changes_at)::integer as week,
    changes_at - week as elapsed,
    step
from changes
