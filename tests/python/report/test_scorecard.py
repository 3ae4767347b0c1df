"""The demo's assortment__scorecard against the other marts. Its unit test in dbt is worked by hand."""

from pandas.testing import assert_frame_equal


def test_each_attribute_adds_up_to_the_summary(demo):
    expected = demo.query("""
        select
            category, sum(products_now) as listings_now, sum(products_recommended) as listings_planned,
            sum(space_used) filter (gain is not null) as space_planned,
            sum(columns('^current_(sales|revenue|profit)$')) as "\\1_now",
            sum(columns('^expected_(sales|revenue|profit)$')) filter (gain is not null) as "\\1_planned"
        from assortment__summary where expected_profit is not null group by category order by category
    """).set_index("category")
    assert expected.shape == (5, 9)
    scorecard = demo.query("from assortment__scorecard")
    for attribute in ("all", "brand", "segment", "price_tier"):
        totals = scorecard[scorecard.attribute == attribute].groupby("category")[list(expected)].sum()
        assert_frame_equal(totals, expected, check_dtype=False, rtol=1e-6)
