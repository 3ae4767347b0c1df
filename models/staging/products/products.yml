models:
  - name: stg_assortment__catalogue
    description: One row for each product in the user's products table, before any default.
  - name: stg_assortment__product_norms
    description: One row for each product that was paid for, with the limits beyond which a purchase is an outlier.
  - name: stg_assortment__sold_products
    description: >-
      One row for each product in the sales, with its category, and the price and cost that the sales show.
      `unit_size` is how many of the till's units make one planned unit.
  - name: stg_assortment__products
    description: >-
      One row for each product, whether catalogued or sold. `price` is the regular price, or 1 in a category that is
      not `is_priced`; `cost_source` is catalogue, sales, category_margin or none; `defaults` lists the columns that were filled in.
  - name: stg_assortment__product_attributes
    description: One row for each product and column of the user's own that has a value, as text.
