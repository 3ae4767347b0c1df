models:
  - name: assortment__recommendation_history
    description: >-
      Every recommendation made while assortment_keep_history was on. One row for each run that solved a shelf and each
      of its products; a shelf that was not solved again is not repeated.
    config:
      contract: {enforced: true}
    data_tests:
      - assortment_grain: {arguments: {columns: [run_id, store_id, product_id]}}
    columns:
      - name: run_id
        data_type: varchar
        description: >-
          The dbt invocation that solved the shelf. An unchanged shelf keeps the id of the run that solved it.
      - name: solved_at
        data_type: timestamp
        description: When that run started, in UTC.
      - name: store_id
        data_type: varchar
        description: The store.
      - name: category
        data_type: varchar
        description: The category.
      - name: product_id
        data_type: varchar
        description: The product.
      - name: product_name
        data_type: varchar
        description: The product's name.
      - name: action
        data_type: varchar
        description: "`keep`, `add` or `drop`."
      - name: units
        data_type: bigint
        description: Units on the shelf after each refill; 0 for a drop.
      - name: expected_sales
        data_type: double
        description: Units expected to sell, to first-choice and substituting shoppers.
      - name: expected_profit
        data_type: double
        description: Margin on the expected sales, less storage cost.
      - name: reason
        data_type: varchar
        description: Why, in plain words and figures.
