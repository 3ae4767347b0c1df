"""Whether any plan obeys a shelf's rules; if none does, which rules clash; and why a shelf is left empty."""
