models:
  - name: int_assortment__score_models
    description: >-
      The scoring models, trained on a sample of the solved shelves. One row for each basis, with the model's weights,
      its held-out accuracy and its features' importance. Empty when `assortment_skip` lists `product_scores`.
  - name: int_assortment__scores
    description: The models' scores. One row for each planned shelf and each of its candidates and never-sold products.
