models:
  - name: int_assortment__name_attributes
    description: Each product's size, and the first and last words that its name shares with others.
  - name: int_assortment__attributes
    description: The attributes that sort each category into groups. Each is a layer of substitution.
    data_tests:
      - assortment_grain: {arguments: {columns: [category, layer]}}
  - name: int_assortment__catalogue
    description: Each product's number, and its group in each layer.
    data_tests:
      - assortment_grain: {arguments: {columns: [product_id]}}
