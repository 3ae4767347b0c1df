models:
  - name: assortment__product_scores
    description: >-
      What each product is worth on each shelf, from the same forecasts as the plans. One row for each store and
      product that is a candidate there or has never sold anywhere; skipped shelves have none. Empty when
      `assortment_skip` lists `product_scores`.
    config:
      contract: {enforced: true}
    data_tests:
      - assortment_grain: {arguments: {columns: [store_id, product_id]}}
    columns:
      - name: store_id
        data_type: varchar
        description: The store.
      - name: category
        data_type: varchar
        description: The category.
      - name: product_id
        data_type: varchar
        description: The product.
      - name: score
        data_type: double
        description: >-
          The profit that the product adds for a unit of its space, net of the sales that it takes from the others.
          1 is the mean of the shelf's plan, and below 0 the shelf earns more without it.
      - name: rank
        data_type: bigint
        description: Its place on the shelf by score, from 1. Ties go to the lower product_id.
      - name: basis
        data_type: varchar
        description: >-
          `demand` if the score uses the product's estimated demand. `attributes` if it has no sales anywhere, so that
          the score rests on a forecast from its attributes and name. assortment__score_accuracy measures each.
