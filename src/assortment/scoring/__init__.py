"""A score for every product on every shelf, learned from a sample of the solved plans."""
