{{ assortment_input('shelves') }}
