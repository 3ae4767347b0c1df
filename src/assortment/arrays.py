"""Array types, and the checks that turn a caller's arguments into them."""

import math
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]
Records = NDArray[np.void]
Record = Any  # one of those, whose fields compiled code reads as attributes


def per_product(name: str, value: ArrayLike, n: int, minimum: float = -math.inf) -> Floats:
    """A private copy with one finite number a product; a single number stands for all."""
    try:
        array = np.array(value, dtype=np.float64)
    except (TypeError, ValueError):
        raise ValueError(f"{name} must hold numbers") from None
    if array.ndim == 0:
        array = np.full(n, array)
    if array.shape != (n,):
        raise ValueError(f"{name} must have one entry for each of the {n} products, not shape {array.shape}")
    valid = np.isfinite(array) & (array >= minimum)
    if not valid.all():
        at = int(np.argmin(valid))
        limit = "" if minimum == -math.inf else f" and at least {minimum:g}"
        raise ValueError(f"{name} must be finite{limit}, but entry {at} is {array[at]}")
    return array


def whole_per_product(name: str, value: ArrayLike, n: int, minimum: int) -> Ints:
    array = per_product(name, value, n, minimum)
    if (array != np.floor(array)).any() or (array > 1e12).any():
        raise ValueError(f"{name} must hold whole numbers, up to 1e12")
    return array.astype(np.int64)


def durations(name: str, value: ArrayLike, n: int) -> Floats:
    """One length of time a product, above 0. NaN and None are read as inf: there is no end."""
    try:
        array = np.array(value, dtype=np.float64)
    except (TypeError, ValueError):
        raise ValueError(f"{name} must hold numbers") from None
    is_endless = np.isnan(array) | np.isposinf(array)
    lengths = per_product(name, np.where(is_endless, 1.0, array), n, 0.0)
    if (lengths == 0).any():
        raise ValueError(f"{name} must be above 0, but entry {lengths.argmin()} is 0")
    return np.where(is_endless, math.inf, lengths)


def number(name: str, value: Any, minimum: float = 0.0, maximum: float = math.inf) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not minimum <= float(value) <= maximum:
        limits = f"of at least {minimum:g}" if maximum == math.inf else f"from {minimum:g} to {maximum:g}"
        raise ValueError(f"{name} must be a number {limits}, not {value!r}")
    if math.isinf(value):
        raise ValueError(f"{name} must be finite")
    return float(value)


def whole_number(name: str, value: Any, minimum: int = 0, maximum: float = math.inf) -> int:
    checked = number(name, value, minimum, maximum)
    if not checked.is_integer():
        raise ValueError(f"{name} must be a whole number, not {value!r}")
    return int(checked)


def one_of(name: str, value: Any, choices: tuple[str, ...]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(choices)}, not {value!r}")
    return value
