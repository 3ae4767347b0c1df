name: assortment
config-version: 2
require-dbt-version: ">=1.10.23"
profile: assortment

model-paths: [models, python_models]
test-paths: [tests/data]

flags:
  send_anonymous_usage_stats: false

models:
  assortment:
    +materialized: table
    +schema: assortment
    demo: {+materialized: assortment_table}
    staging: {+materialized: assortment_table}
    estimation: {+materialized: assortment_table}
    planning: {+materialized: assortment_table}
    outcomes: {+materialized: assortment_table}
    marts:
      +pre-hook: "{{ assortment_check_materialization() }}"
      +post-hook:
        - "{{ assortment_log_build() }}"
        - "{{ assortment_copy_to_parquet() }}"
