"""Notices and progress, on standard error, so that standard output holds only the result.

On a terminal, progress is one line that is drawn over. In a file it is a line now and then.
"""

import logging
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from ledger.domain.notices import log, on_progress
from reports.render.printable import printable

QUIET_SECONDS = 1.0  # work that ends sooner shows no progress
REDRAW_SECONDS = 0.1  # on a terminal: about as fast as a number can be read
LOG_EVERY_SECONDS = 5.0  # in a file, which keeps every line


class _Messages(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self._progress_due: float | None = None
        self._width_to_clear = 0

    def emit(self, record: logging.LogRecord) -> None:
        self.clear_progress()
        prefix = "Warning: " if record.levelno >= logging.WARNING else ""
        print(prefix + printable(record.getMessage()), file=sys.stderr)

    def show_progress(self, task: str, done: int, total: int) -> None:
        now = time.monotonic()
        if self._progress_due is None:
            self._progress_due = now + QUIET_SECONDS
        if now < self._progress_due:
            return
        out_of = f" of {total:,}" if total else ""
        text = printable(f"{task}: {done:,}{out_of}")
        self.clear_progress()
        if sys.stderr.isatty():
            print(text, end="", file=sys.stderr, flush=True)
            self._width_to_clear = len(text)
            self._progress_due = now + REDRAW_SECONDS
        else:
            print(text, file=sys.stderr, flush=True)
            self._progress_due = now + LOG_EVERY_SECONDS

    def clear_progress(self) -> None:
        if self._width_to_clear:
            sys.stderr.write("\r" + " " * self._width_to_clear + "\r")
            self._width_to_clear = 0


@contextmanager
def messages_to_stderr() -> Iterator[None]:
    messages = _Messages()
    earlier_level = log.level
    log.addHandler(messages)
    log.setLevel(logging.INFO)
    listening = on_progress.set(messages.show_progress)
    try:
        yield
    finally:
        messages.clear_progress()
        on_progress.reset(listening)
        log.removeHandler(messages)
        log.setLevel(earlier_level)
