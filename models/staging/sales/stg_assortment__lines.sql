-- depends_on: {{ ref('assortment', 'stg_assortment__date_checks') }}

with lines as (
    select
        typed.* exclude (store_id, sale_date, basket_id),
        if(dates.has_stores, typed.store_id, 'store') as store_id,
        dates.span_start as sale_date,
        if(dates.has_baskets, typed.basket_id, null) as receipt,
        dates.has_baskets,
        copies.kept_file is not null as is_copy
    from {{ ref('assortment', 'stg_assortment__typed_sales') }} as typed
    inner join {{ ref('assortment', 'stg_assortment__dates') }} as dates on typed.sale_date = dates.sale_date
    left join {{ ref('assortment', 'stg_assortment__overlaps') }} as copies
        on typed.file = copies.file and hash(typed.store_id, typed.sale_date, typed.basket_id) = copies.receipt_key
    where dates.is_in_history and typed.excluded_as is null
)

select
    store_id,
    sale_date,
    coalesce(receipt, if(has_baskets, hash('no basket', product_id), null)) as basket_id,
    customer_id,
    product_id,
    quantity,
    revenue,
    cost,
    coalesce(on_promotion, false) as on_promotion,
    category,
    product_name,
    has_baskets and receipt is null as lacks_basket,
    case
        when is_copy then 'lines that are also in another file'
        when store_id is null then 'lines with no store'
        when product_id is null then 'lines with no product'
        when quantity is null or revenue is null then 'lines with no quantity or no revenue'
        when quantity = 0 then 'lines with a quantity of zero'
        when quantity * revenue < 0 then 'lines whose quantity and revenue have opposite signs'
    end as flaw,
    if(flaw is null, hash(store_id, sale_date, receipt, product_id), null) as purchase_key
from lines
