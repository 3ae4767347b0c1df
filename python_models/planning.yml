models:
  - name: int_assortment__preflight
    description: Why the run cannot go on (a missing solver, an unreachable scheduler); empty if it can.
    config:
      pre_hook: {sql: "{{ assortment_refresh_settings() }}", transaction: false}
      post_hook: "{{ assortment_refuse('select refusal from ' ~ this) }}"
  - name: int_assortment__warm_up
    description: How many products have a shelf life. If any do, the solver's code for waste is compiled while the SQL runs.
  - name: int_assortment__plans
    description: >-
      One row for each solved shelf, with its products and explanations as lists. A row whose fingerprint (a digest
      of the inputs, settings and library) is unchanged is carried over from the last run.
    config:
      pre_hook: "{{ assortment_check_materialization() }}"
      post_hook: "{{ assortment_refuse('select message from ' ~ this ~ \" where status = 'stopped'\") }}"
    data_tests:
      - assortment_grain: {arguments: {columns: [store_id, category]}}
