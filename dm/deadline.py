"""A time limit shared by the steps of one solve."""

import math
import time

from dm import fields


class OutOfTimeError(Exception):
    """The deadline passed before a step had anything to show."""


class Deadline:
    """The moment ``seconds`` from now; never, for None."""

    def __init__(self, seconds: float | None = None) -> None:
        span = math.inf if seconds is None else fields.within(seconds, "the time limit", 0)
        self._end = time.monotonic() + span

    @property
    def remaining(self) -> float:
        """Seconds left, at least 0 and possibly infinite."""
        return max(0.0, self._end - time.monotonic())

    def share(self, fraction: float) -> "Deadline":
        """Return the deadline of a step that may use this fraction of the time left."""
        return Deadline(self.remaining * fraction)

    def check(self) -> None:
        """Raise `OutOfTimeError` if no time is left."""
        if not self.remaining:
            raise OutOfTimeError
