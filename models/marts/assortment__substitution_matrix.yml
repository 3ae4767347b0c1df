models:
  - name: assortment__substitution_matrix
    description: >-
      Where shoppers who substitute turn next, at the cluster's demand. A view with one row for each cluster and pair of
      candidates, so filter it by category or from_product_id.
    config:
      contract: {enforced: true}
    columns:
      - name: category
        data_type: varchar
        description: The category.
      - name: cluster_id
        data_type: varchar
        description: The cluster of stores.
      - name: from_product_id
        data_type: varchar
        description: The first choice.
      - name: to_product_id
        data_type: varchar
        description: The second choice.
      - name: alpha
        data_type: double
        description: Chance of this second choice when the first is not carried.
      - name: beta
        data_type: double
        description: Chance of this second choice when the first is sold out.
