"""Notices and progress: what a command says beside its result."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

log = logging.getLogger("ifrs17")
_collected: ContextVar[list[str] | None] = ContextVar("notices", default=None)
on_progress: ContextVar[Callable[[str, int, int], None] | None] = ContextVar("progress", default=None)


def notify(text: str, level: int = logging.INFO) -> None:
    collected = _collected.get()
    if collected is not None:
        if text in collected:
            return
        collected.append(text)
    log.log(level, "%s", text)


def warn(text: str) -> None:
    notify(text, logging.WARNING)


def progress(task: str, done: int, total: int) -> None:
    if listener := on_progress.get():
        listener(task, done, total)


@contextmanager
def collecting() -> Iterator[list[str]]:
    """Gather the notices of one command, each once. A nested command shares its caller's list."""
    outer = _collected.get()
    notices = [] if outer is None else outer
    token = _collected.set(notices)
    try:
        yield notices
    finally:
        _collected.reset(token)
