{% set largest = assortment_input_limits().largest_amount %}

with lines as (
    select
        *,
        case
            {% for column in ['quantity', 'revenue', 'cost'] %}
                when abs({{ column }}) > {{ largest }}
                    then
                        format('{{ column }} is "{:g}"', {{ column }})
                        || coalesce(' for product_id ' || product_id, '')
            {% endfor %}
        end as fault
    from {{ ref('assortment', 'stg_assortment__typed_sales') }}
),

tallies as (
    select
        store_id,
        sale_date,
        file,
        excluded_as,
        excluded_by,
        has_money,
        is_priced,
        count(*) as lines,
        coalesce(sum(revenue), 0) as revenue,
        count(basket_id) as with_basket,
        count(customer_id) as with_customer,
        count(*) filter (where on_promotion) as promoted,
        min(fault) filter (where excluded_as is null) as fault
    from lines
    group by all
)

-- A placeholder such as 9999-12-31 is no date of a sale.
select * replace (if(year(sale_date) between 1901 and 2999, sale_date, null) as sale_date) from tallies
