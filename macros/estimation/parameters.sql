{#- Every threshold and prior of estimation. A "week" is a month where the sales are monthly totals.
    Variances are relative: 0.04 is a standard deviation of 20%. -#}
{% macro assortment_parameters() %}
    {% set parameters = {} %}

    {# Trading. A week's silence in which ten purchases were due is a closure. A shelf needs a purchase in four
       weeks. #}
    {% do parameters.update(closure_days=7, closure_purchases=10, days_per_purchase=28) %}

    {# Earlier fits. Each holds back eight weeks more, and needs twelve before its cut. Above the budget of
       product-weeks it takes a sample of the stores, as substitution and dispersion do of the shelves. #}
    {% do parameters.update(test_days=56, training_fits=3, training_days=84, fit_stores=20) %}
    {% do parameters.update(training_rows=1500000, backtest_rows=400000, sampled_shelves=200) %}
    {% do parameters.update(studied_shelves=3, studied_rows=400000) %}

    {# Price cuts. The regular price is the highest within six weeks, on both sides. Smaller cuts are lost in rounding
       and weighing. Lifts start from a textbook elasticity, and each level leans on the one above as on 20 units. #}
    {% do parameters.update(price_days=42, least_cut=0.08, prior_elasticity=2, prior_flag_lift=1.5, lift_units=20) %}
    {% do parameters.update(steady_share=0.75, always_promoted_weeks=8) %}

    {# A week is flagged if this share of its units is. Rates and variances are measured within quarters. #}
    {% do parameters.update(flagged_share=0.25, quarter_weeks=13) %}

    {# Stock-outs. The share of its time in stock for a day that closes empty: stock that was running down goes at any
       hour, and stock delivered that morning was meant to last the day. #}
    {% do parameters.update(run_down_share=0.5, refilled_share=0.8, least_in_stock=0.1) %}
    {% do parameters.update(daily_seller_days=5, daily_seller_share=0.8) %}

    {# Silences. One is a gap in the range if its chance is under these; at the end, 14 days make it a delisting. A
       quiet week of the category still counts for a fifth of a usual one. #}
    {% do parameters.update(edge_gap_chance=0.005, inner_gap_chance=0.001, end_gap_days=14, least_clock=0.2) %}
    {% do parameters.update(closing_days=28, fading_share=0.1, fading_purchases=10, off_season=0.2) %}

    {# Sales come in bursts, so a week holds at most so many independent occasions. A product that never sells fewer
       than a dozen may sell by the dozen. #}
    {% do parameters.update(shelf_occasions=3, product_occasions=10, largest_pack=12, least_seen_ratio=0.05) %}

    {# Seasons. How much of one year's pattern comes again, until a second year shows it; less where no week was seen
       twice, since growth then looks like season. #}
    {% do parameters.update(season_repeats={'category': 0.75, 'segment': 0.7, 'product': 0}) %}
    {% do parameters.update(single_year_discount=0.7) %}
    {% do parameters.update(season_purchases=30, least_season=0.01) %}
    {% do parameters.update(most_yearly_growth=3, unknown_season_variance=0.02) %}

    {# Three silent months make a product come and go. Growth is shrunk by a tenth of a month that had none. #}
    {% do parameters.update(off_months=3, steady_months=0.1) %}

    {# Trends. Drift is the variance between consecutive blocks of eight weeks. The last week never has more than a
       third of the weight. A trend or a fall must stand this many standard errors clear, and half a trend carries on.
       Half of any other move is taken to pass, by a memory twelve times as long, unless the weeks lie on a straight
       line. #}
    {% do parameters.update(drift_days=56, prior_drift={'category': 0.003, 'shelf': 0.001, 'product': 0.01}) %}
    {% do parameters.update(most_weekly_gain=0.33, trend_days=182, trend_errors=3, fall_errors=4, trend_damping=0.5) %}
    {% do parameters.update(fall_share=0.5, passing_share=0.5, long_memory=12, most_growth=0.4, straightness_power=4) %}

    {# Tastes. Prior variances between stores, between clusters and between a store's attribute values; of a store's own
       drift; and how a cluster's demand goes with the share of its stores that list the product. #}
    {% do parameters.update(prior_store_variance=0.09, prior_cluster_variance=0.04, prior_attribute_variance=0.01) %}
    {% do parameters.update(prior_store_drift=0.005, recent_days=91, prior_listing_slope=0.3, prior_add_ratio=0.8) %}
    {% do parameters.update(dispersion_weeks=30, dispersion_units=10, counting_units=25) %}

    {# A prior counts for so many weeks, adds or units of precision. Limits keep one odd figure from ruling. #}
    {% do parameters.update(noise_weeks=5, traffic_weeks=20, prior_adds=20, listing_slope_precision=20) %}
    {% do parameters.update(least_noise=0.05, most_selection=0.5, least_first_choice=0.2) %}

    {# Adds. The evidence that one needs, and how many a shelf is given a forecast for, and offered. #}
    {% do parameters.update(add_purchases=10, add_stores=3, add_expected_purchases=3) %}
    {% do parameters.update(add_chain_share=0.1, add_cluster_share=0.2, add_carriers_short=4) %}
    {% do parameters.update(forecast_units=0.25, forecast_limit=400) %}
    {% do parameters.update(forecast_limit_ratio=3, add_limit=10, add_limit_ratio=2) %}

    {# Attributes: how many a category may have; the prior share of switching that stays within each, and its standard
       deviation. Nobody switches across a threefold gap in prices, or to a product twenty times dearer. #}
    {% do parameters.update(attributes=6, price_level_ratio=1.6, price_step=3, price_reach=20) %}
    {% do parameters.update(common_word_share=0.8) %}
    {% do parameters.update(prior_strengths={'segment': 0.35, 'brand': 0.15, 'price': 0.15, 'other': 0.08}) %}
    {% do parameters.update(strength_spread=0.2, least_strength_error=0.03, least_strength=0.02, most_strength=0.95) %}

    {# A missing product keeps a third of its weight as a second choice, and whoever draws it leaves. That is about what
       a nested logit gives: nothing for the only one of its kind, and three quarters for one of twins. #}
    {% do parameters.update(own_weight=1 / 3, least_uplift=0.3, affinities={'segment': 6, 'brand': 2, 'price': 1}) %}

    {# Customers: the lines that are read; and for a pair, the switchers and standard errors that it needs. #}
    {% do parameters.update(switching_lines=2000000, switching_pairs=20, pair_switchers=3, pair_errors=2.5) %}
    {% do parameters.update(prior_switchers=20, most_switched=10) %}

    {# δ has a Beta(a, b) prior, with this mean and 90% interval. Each kind of evidence may be off by so much however
       much there is of it: promotions also draw purchases forward, and stores differ in more than their ranges. #}
    {% do parameters.update(prior_delta={'mean': 0.4, 'low': 0.048, 'high': 0.834, 'a': 1.2, 'b': 1.8}) %}
    {% do parameters.update(evidence_errors={'range': 0.02, 'promotions': 0.15, 'stores': 0.12}) %}
    {% do parameters.update(max_delta_error=0.2, most_tries=2) %}
    {% do parameters.update(cluster_delta_spread=0.05, weekly_shock_variance=0.0025) %}
    {% do parameters.update(readable_purchases=10, readable_share=0.7, lasting_share=0.8, max_gamma=0.25) %}
    {% do parameters.update(block_weeks=8, least_freedom=10) %}

    {# Clusters. #}
    {% do parameters.update(cluster_sample=300, cluster_stores=3, max_clusters=8, min_silhouette=0.1) %}
    {% do parameters.update(tiny_store_share=0.1, trait_products=200, trait_categories=30, trait_purchases=5) %}
    {% do parameters.update(feature_weights={'product': 0.45, 'store': 0.25, 'category': 0.15, 'size': 0.15}) %}

    {{ return(parameters) }}
{% endmacro %}
