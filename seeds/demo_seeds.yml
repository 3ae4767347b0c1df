# The demo's models read these files in place. As dbt seeds they are switched off, so that `dbt seed` and `dbt build`
# never load them into the warehouse of a project that installs this package. Every name and figure is invented.
seeds:
  - name: dairy_categories
    description: >-
      The simulation's truth for each category: the share of visits that want it, the substitution rate δ, and the chance
      of buying one unit more.
    config: {enabled: false}
  - name: dairy_products
    description: >-
      The catalogue; unit_space is in litres. The last four columns drive the simulation and are hidden from the
      estimates. A product of popularity 0 has never been sold.
    config: {enabled: false}
  - name: dairy_rules
    description: >-
      A few rules of the kind that a category manager sets.
    config: {enabled: false}
  - name: dairy_shelves
    description: >-
      Litres of chiller space for about a week's sales of the current range, and room for one product more.
    config: {enabled: false}
  - name: dairy_stores
    description: >-
      The stores. daily_visits, taste and range_share drive the simulation and are hidden from the estimates.
    config: {enabled: false}
  - name: dairy_tastes
    description: >-
      How much a store's shoppers like each price tier.
    config: {enabled: false}
  - name: dairy_what_if
    description: >-
      A range to value beside the current and the recommended one.
    config: {enabled: false}
