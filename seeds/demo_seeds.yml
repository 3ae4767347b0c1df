# The demo's inputs. Each has the columns of an input table and no others, so it can be copied as a template.
# The demo's models read these files in place. As dbt seeds they are switched off, so that `dbt seed` and `dbt build`
# never load them into the warehouse of a project that installs this package. Every name and figure is invented.
seeds:
  - name: dairy_products
    description: >-
      The catalogue; unit_space is in litres.
    config: {enabled: false}
  - name: dairy_rules
    description: >-
      A few rules of the kind that a category manager sets.
    config: {enabled: false}
  - name: dairy_shelves
    description: >-
      Litres of chiller space for the current range: a week's sales of each product, or its minimum facing if that is
      more, and a quarter to spare. max_products leaves room for one product more.
    config: {enabled: false}
  - name: dairy_stores
    description: >-
      The stores, with what a head office knows of them.
    config: {enabled: false}
  - name: dairy_what_if
    description: >-
      A range to value beside the current and the recommended one.
    config: {enabled: false}
