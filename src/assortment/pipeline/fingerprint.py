"""Digests that tell whether solving a shelf again could give another result."""

from collections.abc import Iterable
from functools import cache
from hashlib import blake2b
from pathlib import Path

import numpy as np

import assortment
from assortment.pipeline.batches import Batch
from assortment.pipeline.settings import Recipe


@cache
def library_version() -> str:
    """The version and a digest of the source, since two installs from git can share a version number."""
    files = sorted(Path(assortment.__file__).parent.rglob("*.py"), key=Path.as_posix)
    return f"{assortment.__version__}+{_digest(file.read_text('utf-8').encode() for file in files)[:12]}"


def fingerprints(batch: Batch, recipe: Recipe) -> list[str]:
    """One for each group of the batch."""
    category = batch.category
    patterns = category.alpha.content() + (category.beta.content() if category.beta else [])
    names = (library_version(), recipe, category.name, category.product_ids.to_pylist())
    shared = _digest([repr(names).encode(), *map(_as_bytes, category.columns.values()), *patterns])

    digests = []
    for group in batch.groups:
        parts: list[object] = [shared]
        for shelf in group:
            parts += vars(shelf).values()
            parts += (field for rule in category.rules_for(shelf.store_id) for field in rule)
            parts.append(category.proposals_for(shelf.store_id))
        digests.append(_digest(map(_as_bytes, parts)))
    return digests


def _as_bytes(value: object) -> bytes:
    return value.tobytes() if isinstance(value, np.ndarray) else repr(value).encode()


def _digest(parts: Iterable[bytes]) -> str:
    digest = blake2b(digest_size=16)
    for part in parts:
        digest.update(len(part).to_bytes(8, "little"))
        digest.update(part)
    return digest.hexdigest()
