with tallies as (
    select
        store_id,
        sale_date,
        file,
        excluded_as,
        excluded_by,
        is_priced,
        count(*) as lines,
        coalesce(sum(revenue), 0) as revenue,
        count(basket_id) as with_basket,
        max(greatest(abs(quantity), abs(revenue), abs(cost))) as largest_amount
    from {{ ref('assortment', 'stg_assortment__typed_sales') }}
    group by all
)

-- A placeholder such as 9999-12-31 is no date of a sale.
select * replace (if(year(sale_date) between 1901 and 2999, sale_date, null) as sale_date) from tallies
