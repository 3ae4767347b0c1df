"""The largest inputs accepted. Anything beyond is refused at once, not left to run out of memory."""

MAX_PRODUCTS = 200_000
MAX_DENSE_PRODUCTS = 5_000
MAX_SCENARIOS = 100_000
# Of the rules that count products or share out space: a search's work grows with their number times the shelf's size.
MAX_RULES = 2_000
MAX_RULES_TIMES_PRODUCTS = 20_000_000
