models:
  - name: int_assortment__chain_shares
    description: >-
      One row for each category_key and product: its units for a unit of pull, over the whole chain.

  - name: int_assortment__dispersions
    description: >-
      One row for each category_key and product. `noise` is variance over mean of a week's units, and weighs evidence.
      `dispersion` goes to the solvers.

  - name: int_assortment__expectations
    description: >-
      One row for each fitted shelf_key and product: the units expected at the chain's share, and how far the recent
      weeks exceed their part of the units.

  - name: int_assortment__store_variances
    description: >-
      One row a category_key: how much stores of one cluster differ in a product's share, and in its trend.

  - name: int_assortment__chain_trends
    description: >-
      One row for each category_key and product, with its trend over the whole chain.

  - name: int_assortment__cluster_tastes
    description: >-
      One row for each cluster_key and product: its share in the cluster as a ratio to the chain's, shrunk.

  - name: int_assortment__credible_adds
    description: >-
      One row for each cluster_key and product: whether the chain still sells it, and has shown that it sells.

  - name: int_assortment__store_shares
    description: >-
      One row for each fitted shelf_key and product: its share in that store, shrunk to the cluster's.

  - name: int_assortment__shelf_levels
    description: >-
      One row a fitted shelf_key. `level` is pull a visit without substitution, and `weekly_variance` the relative
      variance of a week's demand beyond counting noise.

  - name: int_assortment__period_variances
    description: >-
      One row a store, where the period is not a week: the period's relative variance of traffic less a week's.

  - name: int_assortment__store_demand
    description: >-
      One row for each fitted shelf_key and product: first-choice demand a visit, and whether it is a candidate.

  - name: int_assortment__recleared_demand
    description: >-
      One row for each planned shelf_key and carried product whose α is not proportional: its first-choice demand.
