{{ assortment_input('listings') }}
