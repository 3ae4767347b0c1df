exposures:
  - name: assortment_report
    label: Assortment report
    type: dashboard
    description: The HTML file that `assortment report` writes, from chain to category to store.
    owner: {name: Category management}
    depends_on:
      - ref('assortment', 'assortment__summary')
      - ref('assortment', 'assortment__recommendations')
      - ref('assortment', 'assortment__scorecard')
      - ref('assortment', 'assortment__substitution_drivers')
      - ref('assortment', 'assortment__demand_transfer')
      - ref('assortment', 'assortment__space_curve')
      - ref('assortment', 'assortment__substitution_rates')
      - ref('assortment', 'assortment__cluster_profiles')
      - ref('assortment', 'assortment__backtest')
      - ref('assortment', 'assortment__rule_costs')
      - ref('assortment', 'assortment__what_if')
      - ref('assortment', 'assortment__data_issues')
      - ref('assortment', 'assortment__input_summary')
  - name: assortment_change_list
    label: Change list
    type: application
    description: The workbook of adds and drops that `assortment export` writes.
    owner: {name: Category management}
    depends_on:
      - ref('assortment', 'assortment__summary')
      - ref('assortment', 'assortment__recommendations')
