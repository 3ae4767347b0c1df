"""What every solver shares: limits, stock levels, diverted demand, the clock and the way into HiGHS."""
