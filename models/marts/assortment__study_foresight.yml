models:
  - name: assortment__study_foresight
    description: >-
      What knowing each period's traffic in advance would be worth, in the scenario model. One row for each shelf in the
      var assortment_study_shelves and number of scenarios.
    config:
      contract: {enforced: true}
    data_tests:
      - assortment_grain: {arguments: {columns: [store_id, category, scenarios]}}
    columns:
      - name: store_id
        data_type: varchar
        description: The store.
      - name: category
        data_type: varchar
        description: The category.
      - name: scenarios
        data_type: bigint
        description: The number of traffic scenarios.
      - name: expected_profit
        data_type: double
        description: Mean profit a period of the one plan that serves all scenarios.
      - name: foresight_profit
        data_type: double
        description: >-
          Mean profit a period of the best plan found for each scenario alone, range included, without a minimum fill
          rate. It can be attained with foresight, and is not a bound.
      - name: foresight_bound
        data_type: double
        description: A proven upper bound on the mean profit with foresight; null if none is proven.
      - name: share_of_foresight
        data_type: double
        description: expected_profit as a share of foresight_profit; null unless that is above 0.
      - name: share_of_bound
        data_type: double
        description: >-
          expected_profit as a share of foresight_bound; null unless that is above 0. The true share of perfect
          foresight lies between this and share_of_foresight.
      - name: message
        data_type: varchar
        description: Why the row has no figures, such as a misspelt shelf or rules that clash; otherwise null.
