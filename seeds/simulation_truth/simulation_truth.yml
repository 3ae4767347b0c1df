# What drives the demo's shoppers and buyers. No retailer has these files, and no estimate reads them.
# Like the input seeds, they are read in place and switched off.
seeds:
  - name: true_categories
    description: >-
      purchase_rate is the share of visits that want the category, before seasons, growth and promotions. delta is the
      chance that a shopper who misses her first choice tries another. She looks for it within the same segment with
      chance segment_loyalty, within the same brand with chance brand_loyalty, and otherwise in the whole category.
      habit is the share of visits on which a household considers only its favourite. extra_unit_chance is the chance of
      buying one unit more.
    config: {enabled: false}
  - name: true_products
    description: >-
      popularity is a product's weight in its category in the middle of the history; at 0 it is never listed or wanted.
      yearly_growth of 0.5 is a rise by half in a year. launched and withdrawn bound its listings, not the wish for it.
    config: {enabled: false}
  - name: true_seasons
    description: >-
      Each segment's demand is a yearly wave, from 1 + swing in the middle of peak_month to 1 - swing half a year later.
    config: {enabled: false}
  - name: true_stores
    description: >-
      A store's mean visits a day, its shoppers' taste, and the share of the catalogue that it lists on average.
    config: {enabled: false}
  - name: true_tastes
    description: >-
      How much the shoppers of each taste like each price tier.
    config: {enabled: false}
