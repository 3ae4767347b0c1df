models:
  - name: int_assortment__studies
    description: One row for each shelf in the var assortment_study_shelves, with each study's trials as a list.
    config:
      enabled: "{{ (true if var('assortment_study_shelves', none) else false) | as_bool }}"
