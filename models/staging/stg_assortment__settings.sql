{{ config(post_hook="{{ assortment_create_build_log() }}") }}

{%- set settings = {} -%}
{%- for name in assortment_setting_specs() -%}
    {%- do settings.update({name: assortment_setting(name)}) -%}
{%- endfor -%}
{%- do settings.update({
    'full_refresh': flags.FULL_REFRESH is true,
    'is_demo': assortment_is_demo(),
    'package_version': '0.1.0',
}) -%}

select
    '{{ invocation_id }}' as run_id,
    timestamp '{{ run_started_at.strftime("%Y-%m-%d %H:%M:%S.%f") }}' as run_at,
    {{ assortment_literal(tojson(settings)) }} as settings
