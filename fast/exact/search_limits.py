"""The limits on a search's time and memory, and its progress."""

from __future__ import annotations

import math
import sys
import time
from typing import Literal

from ...model import Progress

DEFAULT_MEMORY = 2 * 2**30


class Stopped(Exception):
    """A limit was reached. Whoever catches this still has the best design and bound so far."""

    def __init__(self, cause: Literal["time", "memory"]) -> None:
        super().__init__(cause)
        self.cause = cause


class SearchLimits:
    def __init__(
        self, seconds: float | None, memory: int | None, progress: Progress | None = None
    ) -> None:
        self.deadline = math.inf if seconds is None else time.monotonic() + seconds
        self.memory = DEFAULT_MEMORY if memory is None else memory
        self.progress = progress
        self.label = "Searching"
        self.most_width = sys.maxsize  # of a round, beside what the memory allows

    def check_time(self, done: float = 0, total: float | None = None, grace: float = 0) -> None:
        if self.progress:
            self.progress(self.label, done, total)
        if time.monotonic() > self.deadline + grace:
            raise Stopped("time")

    def check_memory(self, size: float) -> None:
        """Called before arrays of about this many bytes are made."""
        if size > self.memory:
            raise Stopped("memory")

    def part(self, share: float, most_width: int) -> SearchLimits:
        """For a smaller search, which may take this share of the time that is left."""
        limits = SearchLimits(
            share * (self.deadline - time.monotonic()), self.memory, self.progress
        )
        limits.most_width = most_width
        return limits

    def end_now(self) -> None:
        self.deadline = time.monotonic()

    def extend_for_bound(self) -> None:
        """Allows the short work that turns a stopped search into a bound."""
        self.deadline = time.monotonic() + 5
        self.memory = max(self.memory, DEFAULT_MEMORY // 4)
