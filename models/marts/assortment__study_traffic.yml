models:
  - name: assortment__study_traffic
    description: >-
      How each model's plan fares in quiet and busy periods. One row for each shelf in the var assortment_study_shelves,
      model and level of traffic.
    config:
      contract: {enforced: true}
    data_tests:
      - assortment_grain: {arguments: {columns: [store_id, category, model, percentile]}}
    columns:
      - name: store_id
        data_type: varchar
        description: The store.
      - name: category
        data_type: varchar
        description: The category.
      - name: model
        data_type: varchar
        description: The model that made the plan, which is deterministic, scenario or stochastic.
      - name: percentile
        data_type: bigint
        description: The percentage of periods with this much traffic or less.
      - name: visits
        data_type: double
        description: Visits in the period.
      - name: profit
        data_type: double
        description: >-
          The plan's profit at that traffic if each product's demand is exactly in proportion, as the scenario model
          takes it to be.
      - name: lost_sales
        data_type: double
        description: Units wanted by shoppers who leave with nothing, on the same assumption.
      - name: profit_with_random_demand
        data_type: double
        description: >-
          The plan's expected profit at that traffic if each product's demand is random, as the stochastic model takes
          it to be.
      - name: lost_sales_with_random_demand
        data_type: double
        description: Units wanted by shoppers who leave with nothing, on that assumption.
      - name: message
        data_type: varchar
        description: Why the row has no figures, such as a misspelt shelf or rules that clash; otherwise null.
