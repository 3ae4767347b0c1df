models:
  - name: assortment__study_stability
    description: >-
      How many scenarios the scenario model needs. One row for each shelf in the var assortment_study_shelves, number of
      scenarios and draw. The reference is the plan for 20,000 scenarios.
    config:
      contract: {enforced: true}
    data_tests:
      - assortment_grain: {arguments: {columns: [store_id, category, scenarios, draw]}}
    columns:
      - name: store_id
        data_type: varchar
        description: The store.
      - name: category
        data_type: varchar
        description: The category.
      - name: scenarios
        data_type: bigint
        description: The number of traffic scenarios that the plan was made for.
      - name: draw
        data_type: bigint
        description: Which of the independent draws of that many scenarios, from 1.
      - name: forecast_profit
        data_type: double
        description: The plan's mean profit a period over its own scenarios.
      - name: expected_profit
        data_type: double
        description: The same plan's mean profit a period over the reference's scenarios.
      - name: share_of_reference
        data_type: double
        description: expected_profit as a share of the reference plan's; null unless that is above 0.
      - name: products
        data_type: bigint
        description: Products in the plan.
      - name: products_changed
        data_type: bigint
        description: Products that are in only one of this plan and the reference.
      - name: units_changed
        data_type: bigint
        description: The differences in stock from the reference, summed over the products.
      - name: message
        data_type: varchar
        description: Why the row has no figures, such as a misspelt shelf or rules that clash; otherwise null.
