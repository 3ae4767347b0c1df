models:
  - name: int_assortment__shelf_loads
    description: >-
      One row for each fitted shelf_key and week. Listed products sell 1 + δ × load times their first-choice demand;
      the load comes from products missing in the store, or unavailable in the whole chain.

  - name: int_assortment__witness_weeks
    description: >-
      One row for each whole week of each shelf that can speak on δ.

  - name: int_assortment__within_slopes
    description: >-
      One row a shelf: its terms in the regression of sales on load over time. The slope is Σ score / Σ information,
      and its variance scale / Σ information.

  - name: int_assortment__between_slopes
    description: >-
      One row a shelf: its terms in the regression of sales on load across stores, in the form of within_slopes.

  - name: int_assortment__delta_evidence
    description: >-
      One row for each category_key and cluster_key (null for all): what both regressions say of δ, before the prior.

  - name: int_assortment__deltas
    description: >-
      One row for each fit, category and cluster: δ, its 90% interval and its source.

  - name: int_assortment__switching_rates
    description: >-
      One row for each pair of products that customers switch between more than proportion explains. Empty unless a
      rule is `switching`.

  - name: int_assortment__substitution_pairs
    description: >-
      One row for each pair with a rate of its own in α or β, from the user or from switching.

  - name: int_assortment__substitution_profiles
    description: >-
      One row a product: the arguments of assortment.substitution.layered for α and β, apart from demand and the
      pairs.
