{{ config(materialized='ephemeral') }}

with products as (
    select
        products.*,
        count(*) over (partition by products.category) as category_size,
        count(distinct products.category) over (partition by lower(products.category)) as spellings,
        bool_and(list_contains(products.defaults, 'unit_space')) over (partition by products.category) as lacks_sizes
    from {{ ref('assortment', 'stg_assortment__products') }} as products
),

catalogue as (
    select * from {{ ref('assortment', 'stg_assortment__catalogue') }}
),

traits as (
    select
        products.* exclude (product_id),
        product_id,
        catalogue.times_listed,
        catalogue.like_product_id as likeness_given,
        catalogue.price as catalogue_price,
        sold.price as price_paid,
        sold.unit_size,
        sold.categories_named,
        not sold.is_catalogued and count(catalogue.times_listed) over () > 0 as is_missing,
        count(catalogue.times_listed) over (partition by lower(ltrim(product_id, '0'))) > 0 as has_twin
    from catalogue
    full outer join {{ ref('assortment', 'stg_assortment__sold_products') }} as sold using (product_id)
    inner join products using (product_id)
)

{% for condition, issue, severity, treatment in [
    ('is_missing', 'products missing from the catalogue', 'warning',
        'Described from the sales.'),
    ('is_missing and has_twin', 'ids that differ from the catalogue only in leading zeros or case', 'warning',
        'Kept apart, as ids are text. If a spreadsheet dropped the zeros, export the column as text.'),
    ('times_listed > 1', 'products listed twice', 'warning', 'The row with the most cells filled in is used.'),
    ('likeness_given is not null and like_product_id is null', 'unknown like_product_id',
        'warning', 'Not used. Check the spelling, and any leading zeros.'),
    ("category = 'Uncategorised' and has_sales", 'products with no category', 'warning',
        'Planned together, as "Uncategorised". Give categories, so that only like products stand in for one another.'),
    ("category = 'All products'", 'no categories', 'warning',
        'Planned as one category, "All products". Give categories, so that only like products stand in for one another.'),
    ('categories_named > 1', 'products sold under several categories', 'warning',
        "The catalogue's category is used, or else the most frequent."),
    ('spellings > 1', 'categories that differ only in case', 'warning', 'Planned apart. Spell them alike to join them.'),
    ('category_size = 1', 'categories with a single product', 'info', 'Planned with no substitution.'),
    ('unit_size > 1', 'goods counted in grams or the like', 'info',
        'Planned and priced by the thousand: grams as kilograms, millilitres as litres.'),
    ('price not between price_paid / 3 and price_paid * 3', 'prices far from those paid', 'warning',
        "The catalogue's price is used. Check its unit and currency."),
    ('catalogue_price is null and price_paid is not null and is_priced', 'no price', 'info',
        'Revenue / quantity, outside promotions where there are such sales.'),
    ("list_contains(defaults, 'price')", 'no price and no sales', 'info',
        "The cost with the category's margin rate, or else the category's median price."),
    ("cost_source = 'none' and is_priced", 'no cost in the whole category', 'warning', 'Revenue is maximised in place of profit.'),
    ("cost_source = 'category_margin'", 'no cost', 'warning', "The category's margin rate is assumed."),
    ('unit_cost = 0', 'a cost of zero', 'warning', 'Used as given. Leave the cell empty if the cost is not known.'),
    ('margin < 0', 'regular prices below cost', 'warning', 'Planned with their negative margin.'),
    ('lacks_sizes', 'no unit_space in the whole category', 'info', 'Each unit takes a space of 1.'),
    ("list_contains(defaults, 'unit_space') and not lacks_sizes", 'no unit_space', 'warning', "The category's median."),
    ("list_contains(defaults, 'storage_cost')", 'no storage_cost', 'info', 'Taken as 0.'),
    ("list_contains(defaults, 'min_units')", 'no min_units', 'info', 'Taken as 1.'),
    ("list_contains(defaults, 'units_per_facing')", 'no units_per_facing', 'info', 'Taken as 1.'),
    ("list_contains(defaults, 'case_pack')", 'no case_pack', 'info', 'Taken as 1.'),
] %}
    select {{ assortment_input_issue('products', issue, severity, "'product ' || product_id", treatment) }}
    from traits
    where {{ condition }}
    {% if not loop.last %}union all{% endif %}
{% endfor %}
