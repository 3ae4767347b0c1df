models:
  - name: assortment__score_features
    description: What drives the machine learning of the latest run. One row for each basis and feature.
    config:
      contract: {enforced: true}
    data_tests:
      - assortment_grain: {arguments: {columns: [basis, feature]}}
    columns:
      - name: basis
        data_type: varchar
        description: The forecasts explained, as in assortment__score_accuracy.
      - name: feature
        data_type: varchar
        description: The feature's name.
      - name: description
        data_type: varchar
        description: What it measures.
      - name: importance
        data_type: double
        description: >-
          Its share of the rise in held-out error when one feature at a time is shuffled or left out. A basis's
          shares add up to 1. Null where there was too little to hold out.
