"""Machine learning on the chain's own history: forecasts for new products, and corrections to the SQL's."""
