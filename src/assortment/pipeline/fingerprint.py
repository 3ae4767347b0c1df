"""Digests that tell whether solving a shelf again could give another result."""

import numpy as np

from assortment.digests import digest_of, library_version
from assortment.pipeline.batches import Batch
from assortment.pipeline.settings import Recipe


def fingerprints(batch: Batch, recipe: Recipe) -> list[str]:
    """One for each group of the batch."""
    category = batch.category
    patterns = category.alpha.content() + (category.beta.content() if category.beta else [])
    names = (library_version(), recipe, category.name, category.product_ids.to_pylist(), category.segment_names)
    columns = [*category.columns.values(), category.prices, category.segments]
    shared = digest_of([repr(names).encode(), *map(_as_bytes, columns), *patterns])

    digests = []
    for group in batch.groups:
        parts: list[object] = [shared]
        for shelf in group:
            parts += vars(shelf).values()
            parts += (field for rule in category.rules_for(shelf.store_id) for field in rule)
            parts.append(category.proposals_for(shelf.store_id))
        digests.append(digest_of(map(_as_bytes, parts)))
    return digests


def _as_bytes(value: object) -> bytes:
    return value.tobytes() if isinstance(value, np.ndarray) else repr(value).encode()
