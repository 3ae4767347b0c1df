-- Fails after a run that stopped half-way, with each mart and the run that built it. The remedy is another dbt run.
{%- set marts = [] %}
{%- for node in (graph.nodes.values() if execute else []) %}
    {%- if node.resource_type == 'model' and node.fqn[:2] == ['assortment', 'marts'] %}
        {%- do marts.append(assortment_literal(node.name)) %}
    {%- endif %}
{%- endfor %}
{#- `dbt build` must finish the marts first. These are the ones that no other mart reads. #}
{%- set last_marts = [] %}
{%- for mart in [
    'backtest', 'category_summary', 'cluster_profiles', 'data_issues', 'demand_transfer', 'product_scores',
    'rule_costs', 'score_accuracy', 'score_features', 'space_curve', 'study_foresight', 'study_stability',
    'study_traffic', 'substitution_matrix',
    'demand', 'substitution_drivers', 'substitution_rates', 'what_if', 'input_summary', 'scorecard',
] + (['outcomes'] if assortment_keeps_history() else []) %}
    {%- do last_marts.append('assortment__' ~ mart) %}
{%- endfor %}

{% if assortment_can_compare(last_marts) and execute and assortment_build_log() %}
    with latest as (
        select
            mart,
            arg_max(run_id, built_at) as run_id
        from {{ assortment_build_log() }}
        where list_contains([{{ marts | join(', ') }}], mart)
        group by mart
    )

    select * from latest
    qualify count(distinct run_id) over () > 1
{% else %}
    select 1
    where false
{% endif %}
