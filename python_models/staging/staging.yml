models:
  - name: stg_assortment__inputs
    description: >-
      What the reader made of the user's tables: a typed query for each, corrections for the cells that a cast would
      misread, and the rows of files that DuckDB cannot scan. Read it through the macro assortment_input.
    config:
      post_hook: "{{ assortment_check_reading() }}"
