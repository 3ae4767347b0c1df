models:
  - name: assortment__substitution_rates
    description: >-
      How many shoppers who miss their first choice try another product. One row for each category and cluster.
    config:
      contract: {enforced: true}
    data_tests:
      - assortment_grain: {arguments: {columns: [category, cluster_id]}}
    columns:
      - name: category
        data_type: varchar
        description: The category.
      - name: cluster_id
        data_type: varchar
        description: The cluster of stores.
      - name: delta
        data_type: double
        description: That share, δ, which plans use.
      - name: delta_low
        data_type: double
        description: Lower end of its 90% interval.
      - name: delta_high
        data_type: double
        description: Upper end of its 90% interval.
      - name: delta_source
        data_type: varchar
        description: >-
          `estimated` from the sales, the `prior` where they cannot tell, or `given` by assortment_delta.
      - name: delta_pairwise
        data_type: double
        description: >-
          The paper's estimator, as the median over the cluster's stores against its widest one. For comparison only; it
          can fall outside 0 to 1.
