{#-
    True of a name that says nothing but postage, a fee, a tip, a voucher or an adjustment. Every word of it must be one
    of these, so "Delivery charge" and "Gift card - $25" match, while "Gift card holder" and "Asparagus tips" do not.
-#}
{% macro assortment_is_charge(name) -%}
    {%- set charges = [
        'postage', 'shipping', 'delivery', 'carriage', 'freight', 'p ?(&|and) ?p', 'fees?', 'charges?', 'surcharges?',
        'commission', 'tips?', 'gratuity', 'gratuities', 'donation', 'vouchers?', 'coupons?',
        '(e ?)?gift ?(cards?|vouchers?|certificates?)', 'store credit', 'adjustments?', 'adjust bad debt', 'manual',
        'discounts?', 'rounding', 'custom amount', 'versand(kosten)?', 'porto', 'trinkgeld', '(geschenk)?gutschein',
        'frais de (port|livraison)', 'pourboire', 'carte cadeau', 'gastos de envío', 'propina', 'tarjeta regalo',
    ] -%}
    {%- set qualifiers = [
        '&', 'and', 'standard', 'express', 'next day', 'same day', 'local', 'home', 'international', 'extra', 'additional',
        'service', 'handling', 'packing', 'packaging', 'booking', 'processing', 'transaction', 'convenience', 'bank', 'card',
        'credit', 'cash', 'bag', 'late', 'restocking', 'amazon', 'dotcom', 'dotcomgiftshop', 'online', 'digital', 'staff',
        'driver', 'price', 'entry', 'order', 'cost', 'costs', 'insurance', 'protection', 'upgrade', 'usd', 'eur', 'gbp',
        '[$£€] ?\\d+( \\d\\d)?', '\\d+( \\d\\d)? ?[$£€%]',
    ] -%}
    {%- set words = "trim(regexp_replace(lower(" ~ name ~ "), '[^\\pL\\d&$£€%]+', ' ', 'g')) || ' '" -%}
    {%- set charge, any_word = charges | join('|'), (charges + qualifiers) | join('|') -%}
    (
        regexp_full_match({{ words }}, '(({{ any_word }}) )*({{ charge }}) (({{ any_word }}) )*')
        -- A bare number may be a voucher's value, but beside "tip" or "manual" it is a model's number.
        or regexp_full_match({{ words }}, '(\d+ )*((e ?)?gift ?(card|voucher|certificate)|voucher) (\d+ )*')
    )
{%- endmacro %}
