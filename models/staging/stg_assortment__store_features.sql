select
    store_id,
    feature,
    try_cast(cell as double) as number_value,
    case when number_value is null then cell end as text_value
from (unpivot (select columns(*)::varchar from ({{ assortment_input('stores') }})) on columns(* exclude (store_id)) into name feature value cell)
where feature != 'cluster'
