"""The sentence on how much of the sales the plans cover."""

from assortment.report.marts import Marts


def coverage(marts: Marts) -> str | None:
    """None for a database that was built without assortment__input_summary."""
    if "assortment__input_summary" not in marts.tables:
        return None
    for row in marts.rows("select * from assortment__input_summary where units_used > 0"):
        dates = f"from {row['first_date']} to {row['last_date']}"
        layout = "" if row["layout"] == "none" else f" The sales are in the {row['layout']} layout."
        planned, used, read = row["revenue_planned"], row["revenue_used"], row["revenue_read"]
        if not used or not read:
            share = row["units_planned"] / row["units_used"]
            return f"The plans cover {share:.1%} of the {row['units_used']:,.0f} units sold {dates}.{layout}"
        shares = f"{planned / used:.1%} of the revenue used"
        if abs(read - used) >= 0.005:
            shares += f", and {planned / read:.1%} of the {read:,.2f} in the whole input"
        return f"The plans cover revenue of {planned:,.2f} {dates}: {shares}.{layout}"
    return None
