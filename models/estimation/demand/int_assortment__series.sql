{% set expected_weeks = ref('assortment', 'int_assortment__expected_weeks') %}

with members as (
    {% for kind, member in {'shelf': 'shelf_key', 'product': 'product_number'}.items() %}
        select
            '{{ kind }}' as kind,
            category_key,
            {{ member }} as member,
            week,
            sum(units) as units,
            sum(expected) as expected
        from {{ expected_weeks }}
        where expected > 0
        group by all
        {{ '' if loop.last else 'union all' }}
    {% endfor %}
),

sums as (
    select * from members
    union all
    select
        'category' as kind,
        category_key,
        0 as member,
        week,
        sum(units) as units,
        sum(expected) as expected
    from members
    where members.kind = 'shelf'
    group by category_key, week
),

categories as (
    select
        category_key,
        week,
        units / expected as category_index
    from sums
    where kind = 'category'
)

-- Shelves and products are measured against their category, so that its good and bad weeks count once.
select
    kind,
    category_key,
    member,
    week,
    units,
    expected,
    units / expected as index,
    expected * if(kind = 'category', 1, category_index) as par
from sums
inner join categories using (category_key, week)
