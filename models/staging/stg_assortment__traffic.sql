{{ assortment_input('traffic') }}
