"""What every method of `Book` shares: the store, the actor, the choice of groups, and the notices."""

import functools
import getpass
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, ParamSpec, TypeVar

from ledger.domain.dates import Day, parse_day, to_date
from ledger.domain.errors import Refused
from ledger.domain.notices import collecting
from ledger.storage.store import Store
from projections import PROJECTIONS
from projections.figures import Figures, Selection
from reports import statements
from reports.rows import Rows

P = ParamSpec("P")
R = TypeVar("R")
Path = str | os.PathLike[str]


def command(method: Callable[P, R]) -> Callable[P, R]:
    @functools.wraps(method)
    def with_notices(*args: P.args, **kwargs: P.kwargs) -> R:
        with collecting() as notices:
            result = method(*args, **kwargs)
        if hasattr(result, "attrs"):
            result.attrs["notices"] = [notice.text for notice in notices]
        return result

    return with_notices


def _user() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError):
        return "unknown"


def need_reason(reason: str) -> str:
    if not str(reason or "").strip():
        raise Refused("Give a reason: the trail keeps it for the auditor.")
    return str(reason).strip()


def selection_of(options: dict[str, Any]) -> Selection:
    """`by`, `booked` and `translate`; `tags` and every other option filter on a dimension."""
    filters = {name: value for name, value in options.items() if name not in ("by", "booked", "translate", "tags")}
    filters |= {f"tag.{name.removeprefix('tag.')}": value for name, value in (options.get("tags") or {}).items()}
    return Selection(options.get("by"), filters, bool(options.get("booked")), bool(options.get("translate")))


def span_of(figures: Figures, start: Any, end: Any) -> tuple[Day, Day]:
    """By default, the calendar year up to the last close."""
    last = statements.default_end(figures) if end is None else parse_day(end)
    return parse_day(to_date(last).year if start is None else start, start=True), last


class Base:
    def __init__(self, location: Path | None = None, *, actor: str | None = None) -> None:
        self._store = Store(
            location or os.environ.get("IFRS17_BOOK") or "book.db",
            PROJECTIONS,
            actor or os.environ.get("IFRS17_ACTOR") or _user(),
        )

    @property
    def location(self) -> str:
        """The book's path, or its URL without the password."""
        return self._store.database.name

    def __repr__(self) -> str:
        return f"Book({self.location!r})"

    def _result(self, rows: Rows) -> Any:
        return rows.frame()

    @contextmanager
    def _figures(self, known_at: Any, options: dict[str, Any]) -> Iterator[Figures]:
        with self._store.read(known_at) as view:
            yield Figures(view, selection_of(options))
