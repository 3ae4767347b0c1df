"""What is left of a time limit."""

import math
import time
from dataclasses import replace

from assortment.options import Options

# A step that starts late still gets long enough to return something.
LEAST_SECONDS = 0.01


class Clock:
    def __init__(self, seconds: float | None) -> None:
        self.end = time.monotonic() + (math.inf if seconds is None else seconds)

    @property
    def left(self) -> float:
        return self.end - time.monotonic()

    def share(self, fraction: float) -> "Clock":
        """A clock for a step that may use this much of what is left."""
        return Clock(self.left * fraction)

    def limit(self, options: Options) -> Options:
        return replace(options, time_limit=None if math.isinf(self.left) else max(self.left, LEAST_SECONDS))
