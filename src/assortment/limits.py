"""The largest inputs accepted. Anything beyond is refused at once, not left to run out of memory."""

MAX_PRODUCTS = 200_000
MAX_DENSE_PRODUCTS = 5_000
MAX_SCENARIOS = 100_000
