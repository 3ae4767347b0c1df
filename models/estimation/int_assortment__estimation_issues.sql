{% set assumption_issues = ref('assortment', 'int_assortment__assumption_issues') %}
{% set range_issues = ref('assortment', 'int_assortment__range_issues') %}

select * from {{ range_issues }} where row_count > 0
union all
select * from {{ assumption_issues }} where row_count > 0
