models:
  - name: int_assortment__group_shares
    description: Each product's share of the demand in its group of each layer.
    data_tests:
      - assortment_grain: {arguments: {columns: [shelf_key, product_number]}}
  - name: int_assortment__missing_demand
    description: How much of a shelf's demand was missing each week and why, beside what its lasting products sold.
    data_tests:
      - assortment_grain: {arguments: {columns: [shelf_key, week]}}
  - name: int_assortment__slopes_over_time
    description: Each shelf's part in a regression of those sales on the missing demand, within stores.
  - name: int_assortment__slopes_over_stores
    description: The same between stores.
  - name: int_assortment__delta_evidence
    description: What each kind of evidence says of δ.
    data_tests:
      - assortment_grain: {arguments: {columns: [category_key, cluster_key, evidence]}}
  - name: int_assortment__deltas
    description: δ for each category and cluster.
    data_tests:
      - assortment_grain: {arguments: {columns: [category, cluster_id]}}
  - name: int_assortment__switches
    description: How many customers left one product for another between trips.
    data_tests:
      - assortment_grain: {arguments: {columns: [from_product_id, to_product_id]}}
  - name: int_assortment__sales_evidence
    description: The normal equations of the layers' strengths, from sales.
  - name: int_assortment__customer_evidence
    description: The same from customers' switches.
  - name: int_assortment__strengths
    description: The share of switching that stays within each attribute.
    data_tests:
      - assortment_grain: {arguments: {columns: [category, layer]}}
  - name: int_assortment__layer_strengths
    description: Those as one list for each category, with the rest first.
  - name: int_assortment__shelf_switching
    description: δ and the strengths for each shelf whose past sales are cleared of switching.
  - name: int_assortment__substitution_pairs
    description: The rates of α and β that the user gave, or that customers showed beyond the layers.
    data_tests:
      - assortment_grain: {arguments: {columns: [from_product_id, to_product_id]}}
  - name: int_assortment__substitution_profiles
    description: Each product's layers under the chosen rules, as the solvers take them.
    data_tests:
      - assortment_grain: {arguments: {columns: [product_id]}}
