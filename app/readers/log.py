"""What a reader has to tell its user beside the problem itself."""

from __future__ import annotations

from collections.abc import Callable

Notify = Callable[[str], None]


class ReadingLog:
    """Notices go out at once. Assumptions stay with the problem, and so reach every result."""

    def __init__(self, notice: Notify, mention: Notify) -> None:
        self.notice = notice  # something was left out or converted: a warning in Python
        self.mention = mention  # worth a line in a terminal, but no warning
        self.assumptions: dict[str, None] = {}

    def assume(self, sentence: str) -> None:
        """Records a guess, as a whole sentence with the flag that would settle it."""
        self.assumptions[sentence] = None
