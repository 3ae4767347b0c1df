{{ config(post_hook="{{ assortment_create_build_log() }}") }}

select
    '{{ invocation_id }}' as run_id,
    timestamp '{{ run_started_at.strftime("%Y-%m-%d %H:%M:%S.%f") }}' as run_at,
    {{ assortment_settings_json() }} as settings
