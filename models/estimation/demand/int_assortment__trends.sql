{% set fits = ref('assortment', 'int_assortment__fits') %}
{% set series = ref('assortment', 'int_assortment__series') %}
{% set series_drift = ref('assortment', 'int_assortment__series_drift') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set parameters = assortment_parameters() %}

with categories as (
    select distinct
        category_key,
        fits.*
    from {{ shelves }}
    inner join {{ fits }} as fits using (fit)
),

-- Exponential smoothing, with the gain that a Kalman filter settles on: quick for a big seller that drifts, and slow
-- where the weeks are mostly noise.
gains as (
    select
        kind,
        category_key,
        member,
        noise,
        weekly_drift,
        max(week) as latest_week,
        weekly_drift * avg(units) / noise as signal_to_noise,
        (sqrt(signal_to_noise * (signal_to_noise + 4)) - signal_to_noise) / 2 as best_gain
    from {{ series }}
    inner join {{ series_drift }} using (kind, category_key, member)
    group by kind, category_key, member, noise, weekly_drift
),

weeks as (
    select
        *,
        latest_week - week as age,
        age * week_days < {{ parameters.closing_days }} as is_closing,
        if(age * week_days < {{ parameters.trend_days }}, par, 0) as trend_par,
        pow(greatest(1 - best_gain, pow(1 - {{ parameters.most_weekly_gain }}, week_days / 7)), age) as weight,
        pow(weight, 1 / {{ parameters.long_memory }}) as long_weight
    from {{ series }}
    inner join gains using (kind, category_key, member)
    inner join categories using (category_key)
),

levels as (
    select
        kind,
        category_key,
        member,
        noise,
        weekly_drift,
        horizon + last_week - latest_week as weeks_ahead,
        least(horizon * week_days, {{ parameters.recent_days }}) / week_days as trend_ahead,
        sum(weight * units) / sum(weight * par) as level,
        sum(long_weight * units) / sum(long_weight * par) as long_level,
        sum(weight * par * age) / sum(weight * par) as level_age,
        noise * sum(pow(weight, 2) * par) / sum(weight * par) / greatest(sum(weight * units), 1e-9) as level_variance,
        -- The last four weeks, beside what the weeks before them promised.
        sum(units) filter (where is_closing) as closing_units,
        sum(par) filter (where is_closing) as closing_par,
        closing_par * sum(weight * units) filter (where not is_closing)
        / nullif(sum(weight * par) filter (where not is_closing), 0) as closing_promise,
        -- A straight line through the last half year.
        sum(trend_par * age) / sum(trend_par) as mean_age,
        sum(trend_par * pow(age, 2)) / sum(trend_par) - pow(mean_age, 2) as age_variance,
        sum(units) filter (where trend_par > 0) as trend_units,
        sum(pow(units, 2) / par) filter (where trend_par > 0) * sum(trend_par) / nullif(pow(trend_units, 2), 0) - 1
            as weekly_variance,
        (mean_age - sum(units * age) filter (where trend_par > 0) / nullif(trend_units, 0))
        / if(age_variance > 1, age_variance, null) as growth
    from weeks
    group by kind, category_key, member, noise, weekly_drift, weeks_ahead, trend_ahead
    having sum(weight * par) > 0
),

judged as (
    select
        *,
        coalesce(
            closing_promise - closing_units > {{ parameters.fall_errors }} * sqrt(noise * closing_promise)
            and closing_units < {{ parameters.fall_share }} * closing_promise,
            false
        ) as has_fallen,
        -- A slope can be noise, or a random walk's own doing.
        noise / (trend_units * age_variance) + 1.2 * weekly_drift / sqrt(12 * age_variance) as growth_variance,
        greatest(1 - pow({{ parameters.trend_errors }}, 2) * growth_variance / nullif(pow(growth, 2), 0), 0)
            as growth_credibility,
        -- Part of a move is a passing one, so a longer memory has a say: the less, the better the line fits the weeks.
        least(coalesce({{ assortment_ratio('pow(growth, 2) * age_variance', 'weekly_variance') }}, 0), 1) as r_squared,
        {{ parameters.passing_share }} * (1 - pow(r_squared, {{ parameters.straightness_power }})) as passing_share,
        coalesce(growth * growth_credibility, 0) * {{ parameters.trend_damping }} * (level_age + trend_ahead)
            as growth_ahead
    from levels
)

select
    kind,
    category_key,
    member,
    if(
        has_fallen,
        -- It is dying, or out of stock for a while.
        sqrt(level * (closing_units + noise) / (closing_par + noise / level)),
        pow(level, 1 - passing_share) * pow(long_level, passing_share)
        * exp({{ assortment_clip('growth_ahead', -parameters.most_growth, parameters.most_growth) }})
    ) as trend,
    least(level_variance, 1) as sampling_variance,
    least(weekly_drift * (level_age / 2 + weeks_ahead), 1) as drift_variance
from judged
