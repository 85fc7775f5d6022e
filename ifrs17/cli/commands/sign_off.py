"""The commands that lock closes, unlock them, and label what was reported."""

from typing import Annotated

from ifrs17.cli.option_groups import BookAndActor
from ifrs17.cli.options import KnownAt, Reason, date_argument

Close = Annotated[str | None, date_argument("A close [the last]")]


def lock(through: Close = None, reason: Reason = "", *, book: BookAndActor) -> None:
    """Sign off the closes up to a date."""
    from ifrs17.services import sign_off
    from ifrs17.services.arguments import optional_day

    with book.open() as store:
        sign_off.lock(store, optional_day(through), reason)


def unlock(reason: Reason, since: Close = None, *, book: BookAndActor) -> None:
    """Allow the closes from a date to be changed again."""
    from ifrs17.services import sign_off
    from ifrs17.services.arguments import optional_day

    with book.open() as store:
        sign_off.unlock(store, optional_day(since), reason)


def label(name: str, *, known_at: KnownAt = None, book: BookAndActor) -> None:
    """Name the latest position, or the one known at a point, for --known-at."""
    from ifrs17.services import sign_off

    with book.open() as store:
        sign_off.label(store, name, known_at)
