"""What is left of a time limit. Without one, effort is counted in work, so that a plan can be repeated."""

import math
import time
from dataclasses import replace

from assortment.options import Options

# A step that starts late still gets long enough to return something.
LEAST_SECONDS = 0.01
# A late plan is better than none, so an integer programme that looks for the first may always take this long.
GRACE_SECONDS = 1.0
# Compiled code cannot read the clock. It counts its work, in units of about a microsecond, and a call may use
# this share of what is left.
WORK_A_SECOND, CALL_SHARE = 1e6, 0.2


class Clock:
    def __init__(self, seconds: float | None) -> None:
        self.end = time.monotonic() + (math.inf if seconds is None else seconds)

    @property
    def left(self) -> float:
        return self.end - time.monotonic()

    @property
    def is_up(self) -> bool:
        return time.monotonic() > self.end

    @property
    def work_for_a_call(self) -> float:
        return max(CALL_SHARE * self.left, LEAST_SECONDS) * WORK_A_SECOND

    def share(self, fraction: float) -> "Clock":
        """A clock for a step that may use this much of what is left."""
        return Clock(self.left * fraction)

    def at_least(self, seconds: float) -> "Clock":
        return Clock(max(self.left, seconds))

    def limit(self, options: Options) -> Options:
        """The options for a step that may use all that is left."""
        return options if math.isinf(self.end) else replace(options, time_limit=max(self.left, LEAST_SECONDS))
