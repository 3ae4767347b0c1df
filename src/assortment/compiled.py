"""The one way this library compiles a function."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile

from assortment.digests import LIBRARY, source_digest

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Compile on first use, cache on disk, and release the GIL so that threads can share the cores."""
    dispatcher = numba.njit(nogil=True, no_cfunc_wrapper=True, error_model="numpy")(function)
    # numba raises this where it can write to no folder. Each process then compiles for itself.
    with suppress(RuntimeError):
        dispatcher._cache = _LibraryCache(function)
    return cast(Function, dispatcher)


def subroutine(function: Function) -> Function:
    """For a function that only compiled code calls, and that makes no array.

    It needs no way in from Python and counts no references, so it compiles and runs sooner.
    """
    return cast(Function, numba.extending.register_jitable(error_model="numpy", _nrt=False)(function))


@cache
def _solver_digest() -> str:
    """Of every file whose functions and constants compiled code may use."""
    return source_digest(LIBRARY, "*.py", "solvers/**/*.py")


class _LibraryCache(FunctionCache):  # type: ignore[misc]
    """numba's own cache notices a change in a function's file, but none in the functions that it calls."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        # In the name, so that another version's files, which may refer to classes that are gone, are never opened.
        name = f"{self._impl.filename_base}.{_solver_digest()}"
        self._cache_file = IndexDataCacheFile(self.cache_path, name, self._impl.locator.get_source_stamp())

    def save_overload(self, signature: Any, result: Any) -> None:
        # A full disk costs the next run some time, and this one nothing.
        with suppress(OSError):
            super().save_overload(signature, result)
            # pip leaves these behind.
            for path in Path(self.cache_path).glob("*.nb[ic]"):
                if _solver_digest() not in path.name:
                    path.unlink()
