models:
  - name: stg_assortment__inputs
    description: >-
      Finds and decodes the user's tables. One row for each finding. In the same transaction it makes, for each table,
      `stg_assortment__inputs_<table>`: the columns in use under the package's names, not yet typed, as a view where
      DuckDB can scan the source. `stg_assortment__inputs_readings` says what each cell means that a cast would
      misread. The macro assortment_typed joins the two.
    config:
      materialized: table
      pre_hook:
        - {sql: "{{ assortment_refresh_settings() }}", transaction: false}
        - "{{ assortment_hand_over_inputs() }}"
      post_hook: "{{ assortment_stop_on_refusal() }}"
