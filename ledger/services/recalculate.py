"""Making closes that stand under earlier accounting rules again under today's, from the inputs as they are.

The user can ask for it. A restatement that reaches such a close also does it first, as a command of its own in the log,
so that what the rules change is never put down to the corrected input.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ledger.domain.book import RECALCULATION
from ledger.domain.dates import NO_DATE, Day, iso
from ledger.domain.errors import BookError, Refused, listed
from ledger.domain.notices import NoticeCode, WarningCode, warn
from ledger.domain.rules import RULES_VERSION
from ledger.services.catalogue import Catalogue
from ledger.services.earlier_closes import EarlierClose, earlier_closes
from ledger.services.measuring import PeriodRunner
from ledger.services.reclosing import close_again
from ledger.services.workers import Mapper
from ledger.storage.earlier_rules import days_of_earlier_rules
from ledger.storage.transaction import Transaction

_AHEAD_OF_A_RESTATEMENT = f"Accounting rules of version {RULES_VERSION}, applied ahead of a restatement"


class LockedCloseWouldChange(Refused):
    def __init__(self, changes: Sequence["_Finding"], not_locked: Sequence["_Finding"]) -> None:
        day = iso(changes[0].day)
        groups = listed(sorted({change.group for change in changes}))
        other_way = "let them stand: the first close under today's rules takes up the difference"
        if not_locked:
            other_way = f"add `--from {iso(not_locked[0].day)}`, which takes their difference up in that close"
        super().__init__(
            f"Today's rules would change locked closes of {groups}, the first on {day}; nothing was stored. "
            f"Run `ifrs17 unlock {day} --reason TEXT` first, or {other_way}."
        )


class _Finding(NamedTuple):
    """As much of an `EarlierClose` as is needed here, since a large book has too many to keep whole."""

    group: str
    day: Day
    differs_in_own_currency: bool
    differs_in_reporting_currency: bool
    refusal: str

    @classmethod
    def of(cls, close: EarlierClose) -> "_Finding":
        past = close.recalculated
        return cls(
            group=close.group,
            day=close.day,
            differs_in_own_currency=any(total.amount for total in past.difference),
            differs_in_reporting_currency=any(total.translated for total in past.difference),
            refusal=past.refusal and f"{iso(past.refused_at)}: {past.refusal}",
        )

    @property
    def differs_in_any_currency(self) -> bool:
        return self.differs_in_own_currency or self.differs_in_reporting_currency


class Recalculation(NamedTuple):
    groups: Sequence[str] = ()  # that were closed again
    differs_in_reporting_currency: bool = False

    @classmethod
    def of(cls, findings: Sequence[_Finding]) -> "Recalculation":
        groups = sorted({finding.group for finding in findings})
        return cls(groups, any(finding.differs_in_reporting_currency for finding in findings))


def recalculate_closes(transaction: Transaction, mapper: Mapper, since: Day) -> Recalculation:
    """Those from a day on, and with them the later ones. A group that today's rules refuse is left as it is."""
    catalogue = Catalogue(transaction)
    book = transaction.book
    findings = _findings(catalogue, dict.fromkeys(catalogue.groups, since), mapper)
    refusals = {finding.group: finding.refusal for finding in findings if finding.refusal}
    findings = [finding for finding in findings if finding.group not in refusals]
    unlocked = [finding for finding in findings if finding.day > book.locked_through]
    locked = [finding for finding in findings if finding.day <= book.locked_through]
    if changes := [finding for finding in locked if finding.differs_in_any_currency]:
        raise LockedCloseWouldChange(changes, unlocked)
    close_again(transaction, PeriodRunner(catalogue, mapper), _first_days(unlocked))
    for group, refusal in refusals.items():
        warn(
            WarningCode.RULES_NOT_TAKEN_UP,
            f"{group} stays as booked, since today's rules cannot measure it at {refusal} "
            "Correct that with `ifrs17 restate PATH`.",
        )
    return Recalculation.of(unlocked)


def recalculate_ahead_of_restatement(
    transaction: Transaction, mapper: Mapper, reached: Mapping[str, Day]
) -> Recalculation:
    """Of the closes that a correction is about to reach, those that today's rules would change anyway."""
    catalogue = Catalogue(transaction)
    findings = _findings(catalogue, {group: reached[group] for group in reached.keys() & catalogue.groups}, mapper)
    refused = {finding.group for finding in findings if finding.refusal}
    changing = {finding.group for finding in findings if finding.differs_in_any_currency} | refused
    if not changing:
        return Recalculation()
    first_days = _first_days([finding for finding in findings if finding.group in changing])
    transaction.book.require_unlocked(min(first_days.values()))
    # A history may be refused at a close before those that are reached, which can then still be made from the booked.
    done: set[str] = set()
    if _try_to_close_again(transaction, mapper, first_days, changing):
        done = changing
    elif refused and _try_to_close_again(transaction, mapper, first_days, changing - refused):
        done = changing - refused
    transaction.end_command(RECALCULATION, _AHEAD_OF_A_RESTATEMENT)
    _warn_of_recalculation(done, not_done=changing - done)
    return Recalculation.of([finding for finding in findings if finding.group in done])


def _warn_of_recalculation(done: set[str], not_done: set[str]) -> None:
    if done:
        warn(
            NoticeCode.EARLIER_RULES,
            f"The correction reaches closes of {listed(sorted(done))} that were made under earlier accounting rules. "
            "What today's rules change in them is shown and recorded first, apart from what the inputs change.",
        )
    if not_done:
        warn(
            NoticeCode.EARLIER_RULES,
            f"Today's accounting rules cannot measure {listed(sorted(not_done))} on the inputs as they were, "
            "so what is shown for the correction also holds what the change of rules does.",
        )


def _try_to_close_again(
    transaction: Transaction, mapper: Mapper, first_days: Mapping[str, Day], groups: set[str]
) -> bool:
    """Returns whether they were. No warning is given, since it would concern inputs that are about to change."""
    try:
        with transaction.undone_if_refused():
            runner = PeriodRunner(Catalogue(transaction), mapper)
            close_again(transaction, runner, {group: first_days[group] for group in groups}, warn_of=())
    except BookError:
        raise  # no correction would mend a damaged book
    except Refused:
        return False
    return True


def _findings(catalogue: Catalogue, since: Mapping[str, Day], mapper: Mapper) -> list[_Finding]:
    last_day = max(days_of_earlier_rules(catalogue.view), default=NO_DATE)
    closes = earlier_closes(catalogue, [group for group, day in since.items() if day <= last_day], mapper)
    return [_Finding.of(close) for close in closes if close.day >= since[close.group]]


def _first_days(findings: Sequence[_Finding]) -> dict[str, Day]:
    return {finding.group: finding.day for finding in reversed(findings)}
