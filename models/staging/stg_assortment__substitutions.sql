{{ assortment_input('substitutions') }}
