"""The figures of a book at any date: what was booked up to the last close before it, and what has accrued since.

An accrual measures the stretch from that close to the date as a close would, and stores nothing. The movements of any
period are then the totals to its end less the totals to the day before its start.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ledger.domain.accounts import Balances
from ledger.domain.dates import FOREVER, NO_DATE, Day, iso
from ledger.domain.errors import Refused
from ledger.domain.measurement import Measurement
from ledger.domain.movements import MOVEMENTS
from ledger.domain.notices import NoticeCode, warn
from ledger.domain.rules import RULES_VERSION
from ledger.domain.terms import Terms
from ledger.services import simulate
from ledger.services.catalogue import Catalogue
from ledger.storage.earlier_rules import closed_by_rules, rules_first_closed_under
from projections import postings
from projections.balances import booked_balances
from projections.groups import Selection
from projections.simulated import SimulatedPeriod, fold_period
from projections.source import MovementTotal

_PERIODS_KEPT = 4  # a page or a pack asks for the same few again and again, and each can have a million totals


class Accrual(NamedTuple):
    measurements: list[Measurement]
    figures: SimulatedPeriod


def require_in_order(start: Day, end: Day) -> None:
    if start > end:
        raise Refused(f"The period ends on {iso(end)}, before it starts on {iso(start)}.")


class BookedFigures:
    """It keeps what it has read and accrued, which stays true since a view of a book never changes."""

    def __init__(self, catalogue: Catalogue, groups: Mapping[str, Terms], selection: Selection) -> None:
        self._catalogue = catalogue
        self._view = catalogue.view
        self._book = catalogue.view.book
        self._groups = groups
        self._selection = selection
        self._balances: dict[Day, dict[str, Balances]] = {}
        self._accruals: dict[Day, Accrual] = {}
        self._posted: dict[tuple[Day, Day, bool], list[MovementTotal]] = {}

    def effective(self, day: Day) -> Day:
        """The day whose figures stand for this one: itself, unless only booked figures are wanted."""
        if not self._selection.booked or day in self._book.closes:
            return day
        close = self._book.close_on_or_before(day)
        if any(terms.first_day_in_book <= day for terms in self._groups.values()):
            shown = "nothing" if close == NO_DATE else f"the close of {iso(close)}"
            warn(NoticeCode.SHOWN_AS_BOOKED, f"{iso(day)} is shown as booked: {shown}.")
        return close

    def balances(self, day: Day) -> Mapping[str, Balances]:
        day = self.effective(day)
        if day in self._book.closes:
            return self.balances_at_close(day)
        return self.accrual(day).figures.balances

    def movements(self, start: Day, end: Day, by_step: bool = False) -> Iterator[MovementTotal]:
        require_in_order(start, end)
        eve = self.effective(start - 1)
        end = self.effective(end)
        posted = self._posted_between(self._book.close_on_or_before(eve), self._book.close_on_or_before(end), by_step)
        accrued_at_end = self._accrued_movements(end)
        accrued_at_eve = self._accrued_movements(eve)
        yield from posted
        yield from accrued_at_end
        for total in accrued_at_eve:
            yield total._replace(amount=-total.amount)

    def balances_at_close(self, close: Day) -> Mapping[str, Balances]:
        """NO_DATE stands for the time before the first close, when there are none."""
        if close == NO_DATE:
            return {}
        if close not in self._balances:
            self._balances[close] = self._read_balances(close)
        return self._balances[close]

    def accrual(self, day: Day) -> Accrual:
        """For a day that is not a close."""
        if day not in self._accruals:
            measurements = simulate.accrue(self._catalogue, self._groups, day)
            opening = self.balances_at_close(self._book.close_on_or_before(day))
            figures = fold_period(opening, measurements, self._groups, self._selection.translate)
            self._accruals[day] = Accrual(measurements, figures)
            if measurements and day < self._book.last_close:
                self._warn_if_closed_under_earlier_rules(day)
        return self._accruals[day]

    def _warn_if_closed_under_earlier_rules(self, day: Day) -> None:
        close = self._book.close_after(day)
        if rules_first_closed_under(self._view, close) == RULES_VERSION:
            return
        under_earlier_rules, _ = closed_by_rules(self._view, close)
        if under_earlier_rules & self._groups.keys():
            warn(
                NoticeCode.EARLIER_RULES,
                f"The close of {iso(close)} stands under earlier accounting rules. The accrual up to {iso(day)} "
                "follows today's, so it may hold amounts that the close does not.",
            )

    def _read_balances(self, close: Day) -> dict[str, Balances]:
        found = booked_balances(self._view, close, self._groups, translated=self._selection.translate)
        recognised = {name for name, terms in self._groups.items() if self._is_recognised(terms, close)}
        shown = recognised | self._with_an_asset(found, recognised, close)
        return {name: found.get(name, {}) for name in sorted(shown)}

    def _is_recognised(self, terms: Terms, close: Day) -> bool:
        """A group never is if a correction has moved its recognition beyond its derecognition."""
        derecognition = self._catalogue.derecognised.get(terms.group, FOREVER)
        return terms.first_day_in_book <= close and terms.recognition_date <= derecognition

    def _with_an_asset(self, found: Mapping[str, Balances], recognised: set[str], close: Day) -> set[str]:
        """By their own currency, since a small asset can be nil in the reporting currency."""
        unrecognised = found.keys() - recognised
        if unrecognised and self._selection.translate:
            found = booked_balances(self._view, close, unrecognised, translated=False)
        return {name for name in unrecognised if found.get(name)}

    def _accrued_movements(self, day: Day) -> list[MovementTotal]:
        if day == NO_DATE or day in self._book.closes:
            return []
        return self.accrual(day).figures.movements

    def _posted_between(self, after: Day, through: Day, by_step: bool) -> list[MovementTotal]:
        key = (after, through, by_step)
        if key not in self._posted:
            if len(self._posted) >= _PERIODS_KEPT:
                self._posted.clear()
            closes = [close for close in self._book.closes if after < close <= through]
            translated = self._selection.translate
            totals = postings.totals(self._view, closes, self._groups, by_step=by_step, translated=translated)
            self._posted[key] = [
                MovementTotal(self._groups[group], MOVEMENTS[movement], step, amount)
                for group, movement, step, amount in totals
            ]
        return self._posted[key]
