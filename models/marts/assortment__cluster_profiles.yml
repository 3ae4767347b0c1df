models:
  - name: assortment__cluster_profiles
    description: What sets each cluster apart. One row for each cluster and each of its ten most distinctive features.
    config:
      contract: {enforced: true}
    data_tests:
      - assortment_grain: {arguments: {columns: [cluster_id, rank]}}
    columns:
      - name: cluster_id
        data_type: varchar
        description: The cluster of stores.
      - name: stores
        data_type: bigint
        description: Stores in the cluster.
      - name: rank
        data_type: bigint
        description: 1 for the feature that sets the cluster furthest apart.
      - name: feature_kind
        data_type: varchar
        description: >-
          `size`, `category` (share of the store's units), `product` (sales against the chain's, where listed) or
          `store` (a column of the stores table).
      - name: feature
        data_type: varchar
        description: The measure of size, the category, the product id or the column.
      - name: cluster_value
        data_type: double
        description: The feature's mean over the cluster's stores.
      - name: chain_value
        data_type: double
        description: Its mean over all stores.
      - name: z_score
        data_type: double
        description: The difference, in standard deviations between stores.
      - name: description
        data_type: varchar
        description: The same in plain words.
