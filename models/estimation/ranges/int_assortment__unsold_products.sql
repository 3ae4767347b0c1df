{% set rules = ref('assortment', 'stg_assortment__rules') %}
{% set what_if = ref('assortment', 'stg_assortment__what_if') %}
{% set catalogue = ref('assortment', 'int_assortment__catalogue') %}
{% set listed_products = ref('assortment', 'int_assortment__listed_products') %}
{% set product_lives = ref('assortment', 'int_assortment__product_lives') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set sold_products = ref('assortment', 'int_assortment__sold_products') %}

{% set limits = assortment_thresholds() %}

with fitted as (
    select * from {{ shelves }}
    where is_fitted
),

-- Without listings, a product that would hardly have sold anyway gets no row and counts as listed.
-- Counting only the stores where it did sell would inflate its rate.
expected as (
    select
        shelf_key,
        category_key,
        product_number,
        has_listings,
        occasion_rate * shelf_purchases as expected_occasions,
        -- The chance of no sale if listed, allowing for tastes that differ between stores.
        pow(1 + expected_occasions / 4, -4) as chance_of_none
    from fitted
    inner join {{ product_lives }} using (category_key)
    where has_listings or round(expected_occasions, 9) >= {{ limits.unsold_purchases }}
),

outcomes as (
    select
        expected.*,
        round(occasions) as occasions_seen,
        occasions is null as is_unsold
    from expected
    left join {{ sold_products }} using (shelf_key, product_number)
),

-- The share of products that a shelf lacks is its zeros beyond those that chance explains. Where a few households make
-- a store's sales, chance explains more, and Chao's bound from the products bought once and twice shows how many.
missing_shares as (
    select
        shelf_key,
        pow(count(*) filter (where occasions_seen = 1), 2) / (2 * count(*) filter (where occasions_seen = 2) + 2)
            as chao_zeros,
        greatest(chao_zeros, sum(chance_of_none / (1 - chance_of_none + 1e-9)) filter (where not is_unsold), 0)
            as chance_zeros,
        {{ assortment_clip('(count(*) filter (where is_unsold) - chance_zeros) / (count(*) + 1)', 0.01, 0.95) }}
            as missing_share
    from outcomes
    group by shelf_key
),

unsold as (
    select
        shelf_key,
        category_key,
        product_number,
        if(has_listings, 1, missing_share / (missing_share + (1 - missing_share) * chance_of_none)) as missing_chance
    from outcomes
    inner join missing_shares using (shelf_key)
    anti join {{ listed_products }} using (shelf_key, product_number)
    where is_unsold
),

named as (
    select
        store_id,
        product_id
    from {{ rules }}
    where rule = 'must_carry'
    union
    select
        store_id,
        product_id
    from {{ what_if }}
),

-- A product that a rule or a what-if range names needs a row, however rarely it sells.
named_only as (
    select distinct
        shelf_key,
        category_key,
        product_number,
        0 as missing_chance
    from named
    inner join {{ catalogue }} using (product_id)
    inner join fitted using (category_number)
    semi join {{ product_lives }} using (category_key, product_number)
    anti join expected using (shelf_key, product_number)
    anti join {{ sold_products }} using (shelf_key, product_number)
    where fit = 'plan' and coalesce(named.store_id = fitted.store_id, true)
)

select * from unsold
union all
select * from named_only
