models:
  - name: assortment__backtest
    description: >-
      How well the SQL, fitted on the earlier weeks, predicts each store's sales of each product in the last ones, promotions
      aside. One row for each category and scope that has cases.
    config:
      contract: {enforced: true}
    data_tests:
      - assortment_grain: {arguments: {columns: [category, scope]}}
    columns:
      - name: category
        data_type: varchar
        description: The category; null for all together.
      - name: scope
        data_type: varchar
        description: >-
          `all`, `new_to_store` (products that the store had not sold before), `range_changed` (shelves whose range in
          the test weeks differs from that of the earlier weeks by 5% of demand or more) or `range_unchanged`.
      - name: test_start
        data_type: date
        description: First day held back.
      - name: test_end
        data_type: date
        description: Last day held back.
      - name: store_products
        data_type: bigint
        description: Pairs of store and product that were predicted.
      - name: actual_units
        data_type: double
        description: Units that they sold.
      - name: model_error
        data_type: double
        description: The model's absolute errors, summed, as a share of actual_units.
      - name: naive_error
        data_type: double
        description: The same for the store's own past rate or, for a product new to it, the chain's.
      - name: model_bias
        data_type: double
        description: Units that the model predicted over actual_units, less 1.
      - name: naive_bias
        data_type: double
        description: The same for the naive forecast.
