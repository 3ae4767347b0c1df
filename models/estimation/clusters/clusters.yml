models:
  - name: int_assortment__store_traits
    description: >-
      One row for each store_key and feature. `measure` is clustered on, and `shown` is what a reader sees.

  - name: int_assortment__store_points
    description: >-
      One row a store_key, with its scaled features as a vector. `shapes_clusters` marks the stores that k-means sees.

  - name: int_assortment__column_traits
    description: >-
      One row for each store and number column of the stores table, or value of a text column.

  - name: int_assortment__best_k
    description: >-
      One row a fit: the number of clusters to use.

  - name: int_assortment__kmeans
    description: >-
      One row for each fit, k and store: the seed that it started nearest to, and the cluster that it ended in.

  - name: int_assortment__store_clusters
    description: >-
      One row a store_key, with its cluster at the chosen k or from the user.
