models:
  - name: int_assortment__expected_weeks
    description: >-
      The product weeks with switching in their exposure, and the units that the store's own mean rate expects.
    data_tests:
      - assortment_grain: {arguments: {columns: [shelf_key, product_number, week]}}
  - name: int_assortment__series
    description: Those summed for each category, shelf and product.
    data_tests:
      - assortment_grain: {arguments: {columns: [kind, category_key, member, week]}}
  - name: int_assortment__series_drift
    description: How noisy each series is, and how fast its kind drifts.
  - name: int_assortment__trends
    description: Each series' level in the plan's weeks, over its mean.
    data_tests:
      - assortment_grain: {arguments: {columns: [kind, category_key, member]}}
  - name: int_assortment__dispersions
    description: Variance over mean, of a week's sales and of a period's demand.
    data_tests:
      - assortment_grain: {arguments: {columns: [category_key, product_number]}}
  - name: int_assortment__store_evidence
    description: Each store's recent and earlier units, and their exposure net of the chain's trends.
    data_tests:
      - assortment_grain: {arguments: {columns: [shelf_key, product_number]}}
  - name: int_assortment__store_variances
    description: How much a category's stores differ in taste, and how fast that drifts.
  - name: int_assortment__tastes
    description: >-
      The rate expected from the shelf's size, the product, the cluster and the store's taste for its attributes.
    data_tests:
      - assortment_grain: {arguments: {columns: [shelf_key, product_number]}}
  - name: int_assortment__forecasts
    description: The units a week that each product would sell on today's shelf in the plan's weeks, and the doubt.
    data_tests:
      - assortment_grain: {arguments: {columns: [shelf_key, product_number]}}
  - name: int_assortment__traffic_variances
    description: How much each shelf's demand varies between periods beyond counting noise.
  - name: int_assortment__shelf_estimates
    description: Each shelf's visits and their variation, or why it is skipped.
    data_tests:
      - assortment_grain: {arguments: {columns: [store_id, category]}}
  - name: int_assortment__first_choices
    description: The forecasts as machine learning corrects them, less the demand diverted from missing candidates.
    data_tests:
      - assortment_grain: {arguments: {columns: [shelf_key, product_number]}}
  - name: int_assortment__demand
    description: assortment__demand for the chosen categories.
    data_tests:
      - assortment_grain: {arguments: {columns: [store_id, product_id]}}
