"""A progress bar on standard error, for long work in a terminal."""

from __future__ import annotations

import contextlib
import sys
import time
from collections.abc import Iterator
from typing import TYPE_CHECKING

from ..model import Progress
from ..model.errors import printable

if TYPE_CHECKING:
    import rich.live
    import rich.table

DELAY = 0.5  # seconds; shorter work shows no bar, and does not pay for importing Rich


@contextlib.contextmanager
def progress_bar() -> Iterator[Progress | None]:
    """The callback for the engines, or None off a terminal. The bar is gone after the block."""
    if not sys.stderr.isatty():
        yield None
        return
    import threading

    bar = _Bar()
    # A timer, since some work is long and silent, such as checking a certificate.
    timer = threading.Timer(DELAY, bar.show)
    timer.daemon = True
    timer.start()
    try:
        yield bar.update
    finally:
        timer.cancel()
        try:
            timer.join()
        finally:
            bar.hide()


class _Bar:
    def __init__(self) -> None:
        self.started = time.monotonic()
        self.state: tuple[str, float, float | None] = ("working", 0, None)
        self.live: rich.live.Live | None = None

    def update(self, label: str, done: float, total: float | None) -> None:
        self.state = (label, done, total)

    def show(self) -> None:
        from rich.console import Console
        from rich.live import Live

        console = Console(stderr=True, markup=False, emoji=False, highlight=False)
        if console.is_interactive:
            self.live = Live(
                console=console, get_renderable=self.line, transient=True, redirect_stdout=False
            )
            self.live.start()

    def hide(self) -> None:
        if self.live is not None:
            self.live.stop()

    def line(self) -> rich.table.Table:
        from rich.progress_bar import ProgressBar
        from rich.table import Table
        from rich.text import Text

        label, done, total = self.state
        minutes, seconds = divmod(int(time.monotonic() - self.started), 60)
        share = f"{int(100 * min(done / total, 1)):3d} %  " if total else ""
        row = Table.grid(padding=(0, 2))
        row.add_row(
            Text(printable(label), no_wrap=True, overflow="crop"),
            ProgressBar(total=total or None, completed=done, width=30),
            Text(f"{share}{minutes}:{seconds:02d}", no_wrap=True),
        )
        return row
