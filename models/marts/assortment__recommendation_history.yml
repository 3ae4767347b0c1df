models:
  - name: assortment__recommendation_history
    description: >-
      Every recommendation made while assortment_keep_history was on. One row for each run that solved a shelf and each
      of its products; a shelf that was not solved again is not repeated. A column is null in rows that were
      stored before it existed.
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
      - name: cluster_id
        data_type: varchar
        description: The store's cluster at the time.
      - name: facings
        data_type: bigint
        description: Facings that the units take.
      - name: change_value
        data_type: double
        description: For an add or a drop, its part of the shelf's gain.
      - name: chance_of_gain
        data_type: double
        description: For an add or a drop, the chance that it pays, from 0 to 1.
      - name: decision
        data_type: varchar
        description: >-
          `accept` or `reject`, if the decisions input had one.
      - name: note
        data_type: varchar
        description: The note given with that decision.
      - name: guard
        data_type: varchar
        description: The guard that decided the action, if one did.
      - name: objective
        data_type: varchar
        description: What the plan maximised, and so what its money means. `profit`, `revenue` or `units`.
      - name: period_days
        data_type: double
        description: The days that money and units are for.
      - name: history_end
        data_type: date
        description: >-
          The last day of the sales that the plan was made from. The three dates are null for a category that
          assortment_categories left out of the run that first stored it.
      - name: plan_start
        data_type: date
        description: The first day that the plan was for.
      - name: plan_end
        data_type: date
        description: The last day that the plan was for.
