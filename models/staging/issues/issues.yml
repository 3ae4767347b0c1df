models:
  - name: stg_assortment__issues
    description: One row for each kind of finding in the inputs, with a count, an example and what was done.
  - name: stg_assortment__line_issues
    description: Sales lines that were set aside, netted or otherwise treated.
  - name: stg_assortment__product_issues
    description: Products that are missing, repeated or odd, and every default that was applied to them.
  - name: stg_assortment__store_issues
    description: Stores and shelves that an optional table leaves out.
  - name: stg_assortment__unmatched_rows
    description: Rows of the optional tables that match no store, product or category.
