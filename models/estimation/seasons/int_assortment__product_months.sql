{% set fits = ref('assortment', 'int_assortment__fits') %}
{% set fit_sales = ref('assortment', 'int_assortment__fit_sales') %}
{% set parameters = assortment_parameters() %}

with sales as not materialized (
    select
        *,
        (last_week - week) // month_weeks as months_ago
    from {{ fit_sales }}
    inner join {{ fits }} using (fit)
    where months_known >= year_months and months_ago < months_known
),

-- Stores open and close, which is no season.
store_weeks as (
    select
        fit,
        week,
        avg(sum(base_units)) over (partition by store_key) as store_size
    from sales
    group by fit, store_key, week
),

open_shares as (
    select
        fit,
        week,
        sum(store_size) / max(sum(store_size)) over (partition by fit) as open_share
    from store_weeks
    group by fit, week
),

weeks as (
    select
        fit,
        category_key,
        product_number,
        months_ago,
        sum(base_units) / open_share as units,
        sum(purchases) as purchases,
        sum(least(purchases, week_days / 7)) as selling_weeks
    from sales
    inner join open_shares using (fit, week)
    where base_units > 0
    group by fit, category_key, product_number, months_ago, week, open_share
),

-- How a month's weeks differ shows how much of its total is chance.
months as (
    select
        fit,
        category_key,
        product_number,
        months_ago,
        sum(units) as month_units,
        coalesce((month_weeks * sum(units * units) - pow(month_units, 2)) / nullif(month_weeks - 1, 0), month_units)
            as noise,
        sum(purchases) as purchases,
        sum(selling_weeks) as selling_weeks,
        count(*) / month_weeks as share_on_sale
    from weeks
    inner join {{ fits }} using (fit)
    group by fit, category_key, product_number, months_ago, month_weeks
),

-- A slow seller's silences are chance. A product that comes and goes was there, out of season, before its first sale.
lives as (
    select
        category_key,
        product_number,
        year_months,
        sum(purchases) as life_purchases,
        max(months_ago) + 1 as age,
        -ln({{ parameters.inner_gap_chance }}) / greatest(avg(selling_weeks) - 1, 1e-9) as chance_months,
        least(age, year_months) - count(*) filter (where months_ago < year_months)
        >= greatest(chance_months, {{ parameters.off_months }}) as is_part_year,
        case
            when months_known - age < chance_months then months_known
            when is_part_year then least(months_known, ceil(age / year_months) * year_months)
            else age
        end::integer as life
    from months
    inner join {{ fits }} using (fit)
    group by category_key, product_number, year_months, months_known
    having life >= year_months and min(months_ago) < year_months
),

every_month as (
    select
        *,
        unnest(range(life))::integer as months_ago
    from lives
),

series as (
    select
        every_month.*,
        coalesce(month_units, 0) as units,
        coalesce(noise, 0) as noise,
        share_on_sale,
        list(units) over (
            partition by category_key, product_number order by months_ago
            rows between unbounded preceding and unbounded following
        ) as all_units
    from every_month
    left join months using (category_key, product_number, months_ago)
),

-- The trend is the mean of the year around a month. Near either end it is the nearest whole year's, carried on at the
-- rate that the months seen twice show.
years as (
    select
        *,
        {{ assortment_clip('months_ago - year_months // 2', 0, 'life - year_months') }} as year_start,
        list_avg(all_units[year_start + 1:year_start + year_months]) as year_mean,
        months_ago - year_start - (year_months - 1) / 2 as months_off_centre,
        least(life - year_months, year_months) as overlap,
        if(months_off_centre < 0, 0, life - year_months - overlap) as overlap_start,
        list_sum(all_units[overlap_start + 1:overlap_start + overlap]) as later_units,
        list_sum(all_units[overlap_start + year_months + 1:overlap_start + year_months + overlap]) as earlier_units,
        {{ parameters.steady_months }} * year_mean + 1 as steady_units,
        coalesce((later_units + steady_units) / (earlier_units + steady_units), 1) as yearly_growth
    from series
)

select
    category_key,
    product_number,
    year_months,
    months_ago,
    months_ago % year_months as month,
    is_part_year,
    life_purchases,
    units,
    noise,
    if(is_part_year, coalesce(share_on_sale, 0), null) as share_on_sale,
    year_mean * pow(
        {{ assortment_clip('yearly_growth', 1 / parameters.most_yearly_growth, parameters.most_yearly_growth) }},
        -months_off_centre / year_months
    ) as trend
from years
where year_mean > 0
