models:
  - name: assortment__score_features
    description: What drives the scores of the latest run. One row for each basis and feature.
    config:
      contract: {enforced: true}
    columns:
      - name: basis
        data_type: varchar
        description: The scores explained, `demand` or `attributes`, as in assortment__product_scores.
      - name: feature
        data_type: varchar
        description: The feature's name.
      - name: description
        data_type: varchar
        description: What it measures.
      - name: importance
        data_type: double
        description: >-
          Its share of the rise in held-out error when one feature at a time is shuffled. A basis's shares add up to 1.
          Null where there was too little to hold out.
