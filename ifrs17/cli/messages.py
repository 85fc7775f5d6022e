"""Notices and progress, on standard error."""

import logging
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from ifrs17.cli.app import printable
from ledger.domain.notices import log, on_progress

QUIET_SECONDS = 1.0  # work that ends sooner shows no progress
LOG_EVERY_SECONDS = 5.0  # where standard error is a file


class _Messages(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self.next, self.width = 0.0, 0

    def clear(self) -> None:
        if self.width:
            sys.stderr.write("\r" + " " * self.width + "\r")
            self.width = 0

    def emit(self, record: logging.LogRecord) -> None:
        self.clear()
        print("Warning: " * (record.levelno >= logging.WARNING) + printable(record.getMessage()), file=sys.stderr)

    def progress(self, task: str, done: int, total: int) -> None:
        self.next = self.next or time.monotonic() + QUIET_SECONDS
        if time.monotonic() < self.next:
            return
        text = printable(f"{task}: {done:,}" + (f" of {total:,}" if total else ""))
        live = sys.stderr.isatty()
        self.clear()
        print(text, end="" if live else "\n", file=sys.stderr, flush=True)
        self.next, self.width = time.monotonic() + (0.1 if live else LOG_EVERY_SECONDS), len(text) * live


@contextmanager
def messages_to_stderr() -> Iterator[None]:
    handler, level = _Messages(), log.level
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    token = on_progress.set(handler.progress)
    try:
        yield
    finally:
        handler.clear()
        on_progress.reset(token)
        log.removeHandler(handler)
        log.setLevel(level)
