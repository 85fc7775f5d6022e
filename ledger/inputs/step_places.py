"""The place of each estimate among those of its group and date, once a load has brought some of them.

Estimates apply in the order of their rows. Those that the book has keep their order unless the user asks to replace it.
The first release took no notice of where new business stood, so a file that differs only in that is never refused.

New business with the place nil stands where it arrived, as `ledger.services.step_order` explains. So it is given that
place only when it is the first to arrive.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ledger.domain.dates import Day, parse_day
from ledger.domain.errors import listed
from ledger.domain.estimates import Cause
from ledger.domain.notices import NoticeCode, warn
from ledger.domain.records import Record
from ledger.inputs.drafts import Address, Draft


class Place(NamedTuple):
    order: int = 0
    conflict: str = ""  # where the load has the book's estimates in another order


def places_of(drafts: Sequence[Draft], stored: Mapping[Address, Record], movable_after: Day) -> dict[Address, Place]:
    """Of every estimate of the drafts' groups and dates. The stored ones come in their order.

    Stored new business can change its place only if it is dated after `movable_after`.
    """
    stored_by_date = _by_date(list(stored))
    places: dict[Address, Place] = {}
    not_as_loaded = []
    for (group, date), loaded in _by_date([draft.address for draft in drafts]).items():
        known = stored_by_date.get((group, date), [])
        wanted = _sequence(known, loaded, may_move=parse_day(date) > movable_after)
        if [step for step in wanted if step in loaded] != loaded:
            not_as_loaded.append(f"{group} {date}")
        places |= _numbered(wanted, {step: stored[step].order for step in known})
    if not_as_loaded:
        warn(
            NoticeCode.STEP_ORDER_KEPT,
            f"{listed(not_as_loaded)}: the estimates keep the order that the book has, which is not the load's. To "
            "change it, load all of that date with --replace, or use `ifrs17 restate` if it is closed.",
        )
    return places


def _by_date(addresses: Sequence[Address]) -> dict[tuple[str, str], list[Address]]:
    steps: dict[tuple[str, str], list[Address]] = {}
    for group, key in addresses:
        valuation_date, _, _ = key
        steps.setdefault((group, valuation_date), []).append((group, key))
    return steps


def _is_new_business(step: Address) -> bool:
    _, (_, cause, _) = step
    return cause == Cause.NEW_BUSINESS


def _revisions(steps: Sequence[Address]) -> list[Address]:
    return [step for step in steps if not _is_new_business(step)]


def _sequence(known: list[Address], loaded: list[Address], may_move: bool) -> list[Address]:
    if may_move and set(known) <= set(loaded):
        return loaded
    sequence = list(known)
    has_every_revision = set(_revisions(known)) <= set(loaded)
    if has_every_revision:  # which then take each other's places, in the order of their rows
        in_load_order = (step for step in _revisions(loaded) if step in known)
        sequence = [step if _is_new_business(step) else next(in_load_order) for step in known]
    for index, step in enumerate(loaded):
        if step not in known:
            following = [sequence.index(other) for other in loaded[index:] if other in known]
            place = min(following, default=len(sequence))
            if not (_is_new_business(step) or has_every_revision) and _revisions(sequence[place:]):
                place = len(sequence)  # a load with only some revisions adds to the end of them
            sequence.insert(place, step)
    return sequence


def _numbered(wanted: list[Address], known: Mapping[Address, int]) -> dict[Address, Place]:
    if wanted[: len(known)] == list(known):
        further = enumerate(wanted[len(known) :], max(known.values(), default=-1) + 1)
        return {step: Place(order) for step, order in known.items()} | {step: Place(order) for order, step in further}
    first = 1 if _is_new_business(wanted[0]) else 0
    moved = _moved(wanted, list(known))
    return {step: Place(order, moved.get(step, "")) for order, step in enumerate(wanted, first)}


def _moved(wanted: list[Address], known: list[Address]) -> dict[Address, str]:
    """To make room for new business, or for a revision just ahead of that, is no change of order."""
    revisions = _revisions(known)
    if [step for step in wanted if step in known] == known and _revisions(wanted)[: len(revisions)] == revisions:
        return {}
    return {
        step: f"the book has it as step {was + 1} of its date; the load, as step {wanted.index(step) + 1}"
        for was, step in enumerate(known)
        if wanted.index(step) != was
    }
