{% set sales = ref('assortment', 'stg_assortment__sales') %}
{% set catalogue = ref('assortment', 'int_assortment__catalogue') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set parameters = assortment_parameters() %}

-- A large chain is read for one customer in so many.
with sampling as (
    select ceil(sum(shelf_purchases) / {{ parameters.switching_lines }})::ubigint as one_in
    from {{ shelves }}
    where fit = 'plan'
),

trips as (
    select
        customer_id,
        category_number,
        sale_date,
        list(distinct product_number) as bought
    from {{ sales }}
    inner join {{ catalogue }} using (product_id)
    where customer_id is not null and quantity > 0 and hash(customer_id) % (select one_in from sampling) = 0
    group by all
),

-- A switch is a product left and another taken up between one day's purchases in the category and the next.
-- Products bought together are complements, and do not count.
changes as (
    select
        customer_id,
        category_number,
        lag(bought) over (partition by customer_id, category_number order by sale_date) as before,
        list_filter(before, lambda product: not list_contains(bought, product)) as left_behind,
        list_filter(bought, lambda product: not list_contains(before, product)) as taken_up
    from trips
    qualify
        len(left_behind) between 1 and {{ parameters.most_switched }}
        and len(taken_up) between 1 and {{ parameters.most_switched }}
),

-- A customer counts once for a pair, however often she alternates.
switches as (
    select
        category_number,
        from_number,
        to_number,
        count(distinct customer_id) as switchers
    from changes
    cross join unnest(left_behind) as sources (from_number)
    cross join unnest(taken_up) as targets (to_number)
    group by all
),

arrivals as (
    select
        product_number,
        coalesce(sum(switchers), 0) as arriving
    from {{ catalogue }}
    left join switches on product_number = to_number
    group by all
),

products as (
    select
        {% for layer in assortment_layers() %}
            sum(arriving) over (partition by category_number, code_{{ layer }}) - arriving as others_{{ layer }},
        {% endfor %}
        sum(arriving) over (partition by category_number) - arriving as others,
        *
    from {{ catalogue }}
    inner join arrivals using (product_number)
)

select
    source.category,
    source.product_id as from_product_id,
    target.product_id as to_product_id,
    switchers,
    sum(switchers) over (partition by from_number) as leaving,
    target.arriving / source.others as proportional_chance,
    -- The chance of this switch if she keeps to the group of each layer. The only one of its kind has no such choice.
    [
        {% for layer in assortment_layers() %}
            case
                when source.code_{{ layer }} is null or source.others_{{ layer }} = 0 then proportional_chance
                when source.code_{{ layer }} = target.code_{{ layer }} then target.arriving / source.others_{{ layer }}
                else 0
            end,
        {% endfor %}
    ] as layer_chances
from switches
inner join products as source on from_number = source.product_number
inner join products as target on to_number = target.product_number
