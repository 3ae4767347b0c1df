select
    category,
    attribute,
    strength::double as strength,
    if(evidence is null, 'prior', 'estimated') as source,
    evidence
from {{ ref('assortment', 'int_assortment__strengths') }}
semi join {{ ref('assortment', 'int_assortment__deltas') }} using (category)
where {{ assortment_is_chosen() }}
{{ assortment_keep_other_categories() }}
