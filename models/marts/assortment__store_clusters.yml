models:
  - name: assortment__store_clusters
    description: Which stores are alike. One row for each store with sales.
    config:
      contract: {enforced: true}
    data_tests:
      - assortment_grain: {arguments: {columns: [store_id]}}
    columns:
      - name: store_id
        data_type: varchar
        description: The store.
      - name: cluster_id
        data_type: varchar
        description: The cluster of stores.
      - name: cluster_source
        data_type: varchar
        description: >-
          `given` by the stores table, `fitted` by k-means, or `attached` to the nearest cluster without shaping it.
