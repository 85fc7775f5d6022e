"""The figures of some groups at any date: what was booked, and beyond the last close before it, what has accrued."""

import copy
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple

from ledger.domain.dates import NO_DATE, Day, iso
from ledger.domain.errors import CannotBeAccrued, Refused, nearest
from ledger.domain.money import to_decimal
from ledger.domain.notices import NoticeCode, warn
from ledger.domain.terms import Terms
from ledger.measurement.currency import rate_on
from ledger.measurement.measure import Outcome
from ledger.measurement.period import Outlook, Period
from ledger.measurement.state import State
from ledger.services.catalogue import Catalogue
from ledger.services.running import Run, old_state, report_warnings
from ledger.storage.bulk import chunks
from ledger.storage.snapshots import CloseSummary as Summary
from ledger.storage.view import BookView
from projections import postings
from projections.postings import Posting

DIMENSIONS = ("group", "portfolio", "cohort", "model", "side", "currency", "profitability", "transition")
Key = tuple[str, ...]


def as_list(value: Any) -> list[Any]:
    if value is None:
        return []
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


@dataclass(frozen=True)
class Selection:
    by: Any = None
    filters: Mapping[str, Any] = field(default_factory=dict)
    booked: bool = False
    translate: bool = False
    strict: bool = True  # a filter that names nothing in the book is refused


class Simulated(NamedTuple):
    """A period that was measured and not stored."""

    states: dict[str, State]
    postings: list[Posting]


def simulate(run: Run, after: Day, day: Day, groups: Iterable[str]) -> tuple[Simulated, list[Outcome]]:
    outcomes = [outcome for batch in run.period(after, day, run.with_underlying(set(groups))) for outcome in batch]
    posted = [
        Posting(day, outcome.group, 0, movement, fact.step, amount, fact.translated.get(movement, amount))
        for outcome in outcomes
        for fact in outcome.facts
        for movement, amount in fact.entries.items()
    ]
    return Simulated({outcome.group: outcome.state for outcome in outcomes}, posted), outcomes


class Figures:
    def __init__(self, view: BookView, selection: Selection | None = None, catalogue: Catalogue | None = None) -> None:
        self.view, self.selection = view, selection or Selection()
        self.catalogue = catalogue or Catalogue(view)
        self.closes = list(view.book.closes)
        self.derived: dict[str, bytes] = {}
        self._accrued: dict[Day, Simulated] = {}
        self._balances: dict[Day, dict[str, dict[str, int]]] = {}
        self._totals: dict[tuple[Day, Day, bool], list[Posting]] = {}
        self._booked: dict[Day, dict[str, State]] = {}
        words = [word.strip() for text in as_list(self.selection.by) for word in str(text).split(",")]
        self.by = [name for name in dict.fromkeys(map(self.dimension, filter(None, words))) if name != "currency"]
        self.groups = self._chosen()
        if self.selection.translate and not self.catalogue.settings.reporting_currency:
            raise Refused("The book has no reporting currency. Load `settings` with reporting_currency, and `fx`.")

    def split_by(self, *dimensions: str) -> "Figures":
        """The same figures, with what has been read and accrued so far, split another way."""
        other = copy.copy(self)
        other.by = list(dimensions)
        return other

    def only(self, names: Collection[str]) -> "Figures":
        """The same figures for fewer groups. What was read for the wider choice is not shared."""
        other = copy.copy(self)
        other.groups = {name: terms for name, terms in self.groups.items() if name in names}
        other._balances, other._totals, other._booked = {}, {}, {}
        return other

    @classmethod
    def over(cls, views: list[BookView], selection: Selection) -> list["Figures"]:
        """One selection at several points in the log. What it names need exist at only one of them."""
        try:
            cls(views[-1], selection)
        except Refused:
            cls(views[0], selection)
        return [cls(view, replace(selection, strict=False)) for view in views]

    @cached_property
    def dimension_names(self) -> list[str]:
        return [*DIMENSIONS, *sorted({tag for terms in self.catalogue.groups.values() for tag in terms.tags})]

    def dimension(self, name: str) -> str:
        for candidate in (name.lower(), f"tag.{name.lower()}"):
            if candidate in self.dimension_names:
                return candidate
        raise Refused(f"{name!r} is not a dimension. {nearest(name, self.dimension_names)}")

    def value(self, terms: Terms, dimension: str) -> str:
        if dimension == "profitability" and not terms.profitability:
            return "onerous" if terms.group in self._onerous else "profitable"
        if dimension in ("group", "portfolio", "model", "side", "currency"):
            return str(getattr(terms, dimension))
        return terms.dimensions().get(dimension, "")

    @cached_property
    def _onerous(self) -> set[str]:
        """Groups that were onerous on day one; one that has not been closed yet is measured at its recognition."""
        closings = self.view.closings(self.view.book.last_close)
        states = {name: closed.event.state for name, closed in closings.items() if closed.event.state.recognised}
        new = [terms for terms in self.catalogue.groups.values() if terms.group not in states]
        for day in {terms.first_day_in_book for terms in new}:
            names = [terms.group for terms in new if terms.first_day_in_book == day]
            run = Run(self.catalogue, lambda terms: Outlook(as_expected=True))
            with suppress(Refused):  # one that cannot be measured yet has no figures to sort
                states |= simulate(run, self.view.book.last_close, day, names)[0].states
        return {name for name, state in states.items() if state.onerous_at_recognition}

    def _chosen(self) -> dict[str, Terms]:
        chosen = everything = self.catalogue.groups
        for name, wanted in self.selection.filters.items():
            if wanted := [str(value) for value in as_list(wanted)]:
                dimension = self.dimension(name)
                fold = str.lower if dimension in ("model", "side", "currency") else str
                values = {group: self.value(terms, dimension) for group, terms in everything.items()}
                known = {fold(value) for value in values.values()}
                for value in wanted:
                    if fold(value) not in known and self.selection.strict:
                        hint = nearest(value, sorted(set(values.values()))[:2000])
                        raise Refused(f"There is no {dimension} {value!r} in the book. {hint}".strip())
                keep = set(map(fold, wanted))
                chosen = {group: terms for group, terms in chosen.items() if fold(values[group]) in keep}
        return chosen

    # Keys and units of a report's rows

    def currency(self, terms: Terms) -> str:
        return self.catalogue.settings.reporting_currency if self.selection.translate else terms.currency

    def key(self, terms: Terms, *more: str) -> Key:
        """A report's row for a group. It ends in the currency: different currencies are never added together."""
        return (*[self.value(terms, name) for name in (*self.by, *more)], self.currency(terms))

    @cached_property
    def decimals(self) -> dict[str, int]:
        settings = self.catalogue.settings
        own = {terms.currency: terms.decimals for terms in self.catalogue.groups.values()}
        return own | ({settings.reporting_currency: settings.decimals} if settings.reporting_currency else {})

    def money(self, minor: int, currency: str) -> Decimal:
        return to_decimal(minor, self.decimals[currency])

    def closing_rate(self, period: Period) -> float:
        """From a group's own major units to the report's minor units, for what is not a posting."""
        rate = rate_on(period, period.terms.currency, period.end) if self.selection.translate else 1.0
        return rate * 10 ** self.decimals[self.currency(period.terms)]

    # Figures

    def last_close(self, day: Day) -> Day:
        return max((close for close in self.closes if close <= day), default=NO_DATE)

    def effective(self, day: Day) -> Day:
        """The day whose figures stand for this one."""
        if not self.selection.booked or day in self.closes:
            return day
        close = self.last_close(day)
        if any(terms.first_day_in_book <= day for terms in self.groups.values()):
            warn(
                NoticeCode.SHOWN_AS_BOOKED,
                f"{iso(day)} is shown as booked: "
                + (f"the close of {iso(close)}." if close != NO_DATE else "nothing."),
            )
        return close

    def states(self, day: Day) -> dict[str, State]:
        day = self.effective(day)
        if day not in self.closes:
            return {name: state for name, state in self._accrual(day).states.items() if name in self.groups}
        if day not in self._booked:
            self._booked[day] = {
                name: old_state(closed.event.state) for name, closed in self.view.closings(day, self.groups).items()
            }
        return self._booked[day]

    def summaries(self, day: Day) -> Mapping[str, Summary | State]:
        """As much of the states as most reports need, which is far quicker to read."""
        return self.view.summaries(day, self.groups) if day in self.closes else self.states(day)

    def balances(self, day: Day) -> dict[str, dict[str, int]]:
        """By group and account, for each group that is recognised or has an asset."""
        day = self.effective(day)
        if day not in self._balances:
            self._balances[day] = {
                name: found.translated
                if self.currency(self.groups[name]) != self.groups[name].currency
                else found.balances
                for name, found in self.summaries(day).items()
                if found.recognised or found.balances
            }
        return self._balances[day]

    def movements(self, start: Day, end: Day, by_step: bool = False) -> Iterator[tuple[Terms, str, str, int]]:
        """Group, movement, step and amount: the totals to the end less those to the day before the start."""
        if start > end:
            raise Refused(f"The period ends on {iso(end)}, before it starts on {iso(start)}.")
        before, end = self.effective(start - 1), self.effective(end)
        parts = [(1, self.booked_totals(self.last_close(before), self.last_close(end), by_step))]
        parts += [
            (sign, self._accrual(day).postings) for sign, day in ((1, end), (-1, before)) if day not in self.closes
        ]
        for sign, found in parts:
            for posting in found:
                if terms := self.groups.get(posting.group):
                    amount = posting.translated if self.selection.translate else posting.amount
                    yield terms, posting.movement, posting.step, sign * amount

    def booked_totals(self, after: Day, through: Day, by_step: bool) -> Iterable[Posting]:
        key = after, through, by_step
        if key not in self._totals:
            if len(self._totals) > 3:  # a page or a pack asks for the same few periods again and again
                self._totals.clear()
            self._totals[key] = postings.totals(self.view, after, through, self.groups, by_step)
        return self._totals[key]

    def standing(self, day: Day) -> Iterator[Period]:
        """Each group with the estimates that it carries at a date."""
        states = {name: state for name, state in self.states(day).items() if state.recognised}
        run = Run(self.catalogue, lambda terms: Outlook(), derived=self.derived)
        return run.standing(states, self.effective(day))

    def _accrual(self, day: Day) -> Simulated:
        if day not in self._accrued:
            self._accrued[day] = self._accrue(day) if day != NO_DATE else Simulated({}, [])
        return self._accrued[day]

    def _accrue(self, day: Day) -> Simulated:
        after = self.last_close(day)
        begun = any(terms.first_day_in_book <= day for terms in self.groups.values())
        if after == NO_DATE and not begun and not self.view.has_had_inputs("actuals", day):
            return Simulated({}, [])
        as_expected = not self._has_actuals(after, day)
        run = Run(self.catalogue, lambda terms: Outlook(as_expected=as_expected))
        try:
            accrued, outcomes = simulate(run, after, day, self.groups)
        except Refused as refusal:
            raise CannotBeAccrued(
                f"{iso(day)} is not a close and cannot be accrued (--booked shows the last close). {refusal}"
            ) from None
        self.derived |= run.derived
        if accrued.states:
            since = f"the close of {iso(after)}" if after != NO_DATE else "recognition"
            expected = " There are no actuals since then, so they are taken as expected." * as_expected
            warn(NoticeCode.ACCRUED, f"The figures at {iso(day)} are accrued from {since}, not booked.{expected}")
            serious = ("no_actuals", "not_accrued", "no_return", "shortfall")
            report_warnings(day, ((o.group, *w) for o in outcomes for w in o.warnings if w[0] in serious))
        return accrued

    def _has_actuals(self, after: Day, day: Day) -> bool:
        found = [
            r for r in self.view.records(["actuals", "allocations", "triangles"], after=after) if r.first_day <= day
        ]
        for chunk in chunks(found, 50):
            for _, columns in self.view.contents(chunk):
                if ((columns["date"] > after) & (columns["date"] <= day)).any():
                    return True
        return False


class Sums:
    """Whole numbers by row and column. Python's own, which cannot overflow as an array's would."""

    def __init__(self) -> None:
        self.rows: defaultdict[Any, defaultdict[str, int]] = defaultdict(lambda: defaultdict(int))

    def add(self, key: Any, effects: Mapping[str, int], amount: int = 1) -> None:
        row = self.rows[key]
        for column, sign in effects.items():
            row[column] += sign * amount

    def sorted(self) -> list[tuple[Any, defaultdict[str, int]]]:
        return sorted(self.rows.items(), key=lambda item: item[0])
