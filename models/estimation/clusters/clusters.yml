models:
  - name: int_assortment__store_traits
    description: Each store's features. `measure` is clustered on, and `shown` is what a reader sees.
    data_tests:
      - assortment_grain: {arguments: {columns: [store_key, feature_kind, feature]}}
  - name: int_assortment__store_points
    description: Each store's scaled features as a vector. `shapes_clusters` marks the stores that k-means sees.
    data_tests:
      - assortment_grain: {arguments: {columns: [store_key]}}
  - name: int_assortment__column_traits
    description: Each store's number columns, and the values of its text columns.
  - name: int_assortment__kmeans
    description: For each k, the seed that a store started nearest to, and the cluster that it ended in.
    data_tests:
      - assortment_grain: {arguments: {columns: [k, store_key]}}
  - name: int_assortment__best_k
    description: The number of clusters to use in each fit.
  - name: int_assortment__store_clusters
    description: Each store's cluster, at the chosen k or from the user.
    data_tests:
      - assortment_grain: {arguments: {columns: [store_key]}}
