"""Hands a result of any size to dbt without holding it in memory."""

import tempfile
from collections.abc import Iterable, Iterator
from typing import IO

import pyarrow as pa
from duckdb import DuckDBPyConnection, DuckDBPyRelation


def spooled(session: DuckDBPyConnection, schema: pa.Schema, batches: Iterable[pa.RecordBatch]) -> DuckDBPyRelation:
    """A relation that can be read once. The batches are all made first, since making them may query `session`."""
    # The file has no name, so it vanishes however the run ends.
    file = tempfile.TemporaryFile()  # noqa: SIM115
    with pa.ipc.new_stream(file, schema) as writer:
        for batch in batches:
            writer.write_batch(batch)
    return session.from_arrow(pa.RecordBatchReader.from_batches(schema, _replay(file)))


def _replay(file: IO[bytes]) -> Iterator[pa.RecordBatch]:
    with file:
        file.seek(0)
        yield from pa.ipc.open_stream(file)
