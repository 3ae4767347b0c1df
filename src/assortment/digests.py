"""Digests of the installed code. Two installs from git can share a version number, and differ."""

from collections.abc import Iterable
from functools import cache
from hashlib import blake2b
from pathlib import Path

import assortment

LIBRARY = Path(__file__).parent


@cache
def library_version() -> str:
    return f"{assortment.__version__}+{source_digest(LIBRARY, '**/*.py')}"


def source_digest(folder: Path, *patterns: str) -> str:
    """Of the matching files' names and text. Line endings do not count, since git may change them."""
    names = sorted({path.relative_to(folder).as_posix() for pattern in patterns for path in folder.glob(pattern)})
    texts = ((folder / name).read_bytes().replace(b"\r\n", b"\n") for name in names)
    return digest_of([repr(names).encode(), *texts])[:12]


def digest_of(parts: Iterable[bytes]) -> str:
    digest = blake2b(digest_size=16)
    for part in parts:
        digest.update(len(part).to_bytes(8, "little"))
        digest.update(part)
    return digest.hexdigest()
