"""Measuring periods without storing them: an accrual between closes, a forecast, or a what-if.

Each goes through the same measuring as a close and gives the same `Measurement`s. An `Outlook` says how it departs from
one: cash may be taken as expected, and the estimates may be shocked. Reinsurance held is measured with its underlying
groups, so the measurements can be of more groups than were asked for.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from ledger.domain import kinds
from ledger.domain.dates import NO_DATE, Day, iso
from ledger.domain.errors import CannotBeAccrued, Refused, listed
from ledger.domain.input_scope import SCOPES, is_known_by
from ledger.domain.measurement import Measurement
from ledger.domain.notices import NoticeCode, WarningCode, warn
from ledger.domain.records import TableName, booking_dates
from ledger.domain.terms import Model, Terms
from ledger.services.allocating import allocated_parts
from ledger.services.catalogue import Catalogue
from ledger.services.close_warnings import Warnings
from ledger.services.large_claims import has_new_recoveries
from ledger.services.measuring import PeriodRunner, amounts_on_trial
from ledger.services.period_inputs import OutlookOf
from ledger.storage.view import BookView
from ledger.valuation.market import RateShift
from ledger.valuation.outlook import CashFlowShock, Outlook, UnderlyingChange

_BASIS_POINTS = 10_000  # in a rate of 100%
# Wider than any regulatory stress, yet narrow enough to catch 10 written for 10%.
_LARGEST_RATE_SHOCK = 2000
_LEAST_CHANGE = -1
_LARGEST_CHANGE = 2

_TABLES_OF_ACTUALS = [table for table, scope in SCOPES.items() if scope.holds_actuals]
_IS_EXPECTED_ACTUAL = kinds.by_kind(*kinds.CASH, kinds.COVERAGE_UNITS)
_RECORDS_READ_TOGETHER = 500  # bounds the blobs in memory
_WARNINGS_OF_NEW_RULES = (WarningCode.RULES_TAKEN_UP, WarningCode.RULES_NOT_TAKEN_UP)
# These say that accrued figures are incomplete. The others can wait for the close.
_WARNINGS_OF_AN_ACCRUAL = (
    WarningCode.NO_ACTUALS,
    WarningCode.NOT_ACCRUED,
    WarningCode.NO_UNDERLYING_RETURN,
    WarningCode.PREMIUM_SHORTFALL,
    *_WARNINGS_OF_NEW_RULES,
)


@dataclass(frozen=True)
class Shock:
    """`rates` is in basis points. The others are relative changes: 0.1 for 10% more."""

    rates: float = 0.0
    claims: float = 0.0
    expenses: float = 0.0
    premiums: float = 0.0
    underlying: float = 0.0

    def __post_init__(self) -> None:
        changes = (self.claims, self.expenses, self.premiums, self.underlying)
        is_plausible = abs(self.rates) <= _LARGEST_RATE_SHOCK and all(
            _LEAST_CHANGE <= change <= _LARGEST_CHANGE for change in changes
        )
        if not is_plausible:
            raise Refused(
                "Rates move by at most 2,000 basis points; other changes lie from -100% to 200% (0.1 or 10%)."
            )

    def rate_shift(self, day: Day) -> RateShift | None:
        return RateShift(day, self.rates / _BASIS_POINTS) if self.rates else None

    def outlook(self, terms: Terms, day: Day, is_future: bool) -> Outlook:
        """For one group and period, where the shock comes on `day`."""
        factors = self._factors_by_kind(terms)
        changes_cash_flows = any(factor != 1 for factor in factors)
        return Outlook(
            as_expected=is_future,
            forecast=is_future,
            shock=CashFlowShock(day, factors) if changes_cash_flows else None,
            underlying_change=UnderlyingChange(day, self.underlying) if self.underlying else None,
        )

    def _factors_by_kind(self, terms: Terms) -> tuple[float, ...]:
        changes = {
            kinds.CLAIM: self.claims,
            kinds.EXPENSE: self.expenses,
            kinds.PREMIUM: self.premiums,
            kinds.CEDING_COMMISSION: self.premiums,
        }
        if terms.model is Model.VFA:
            changes[kinds.INVESTMENT_COMPONENT] = self.underlying  # what policyholders get follows the items
        return tuple(1 + changes.get(kind, 0.0) for kind in range(len(kinds.KINDS)))


NO_SHOCK = Shock()


def accrue(catalogue: Catalogue, groups: Mapping[str, Terms], day: Day) -> list[Measurement]:
    """Measure from the last close up to a day that is not one. A group without cash since has what was expected."""
    view = catalogue.view
    last_close = view.book.close_on_or_before(day)
    if last_close == NO_DATE and not _has_anything_begun(view, groups.values(), day):
        return []
    runner = PeriodRunner(catalogue)
    try:
        with_cash = _groups_with_cash(catalogue, runner.with_underlying(groups), last_close, day)
        measurements = _measure(
            runner, groups, last_close, day, lambda terms: Outlook(as_expected=terms.group not in with_cash)
        )
    except Refused as refusal:
        raise CannotBeAccrued(
            f"{iso(day)} is not a close and cannot be accrued (--booked shows the last close). {refusal}"
        ) from None
    if measurements:
        in_force = [each.group for each in measurements if each.group in groups and each.events]
        _warn_of_accrual(last_close, day, [group for group in in_force if group not in with_cash], bool(with_cash))
        _report_warnings(measurements, day, _WARNINGS_OF_AN_ACCRUAL)
    return measurements


def project(
    catalogue: Catalogue, groups: Mapping[str, Terms], after: Day, days: Sequence[Day], shock: Shock = NO_SHOCK
) -> Iterator[tuple[Day, list[Measurement]]]:
    """Close some groups, under the terms given, on each day in turn: from the booked close `after`, or from NO_DATE.

    Days up to the book's last close use their actuals, and later ones are taken as expected. The shock comes on the
    last booked day among them, or else on the first day.
    """
    last_close = catalogue.view.book.last_close
    if days[-1] > last_close or shock != NO_SHOCK:
        _require_cash_flows(catalogue, groups)
    day_of_shock = max((day for day in days if day <= last_close), default=days[0])
    shocked = catalogue.under(groups, shock.rate_shift(day_of_shock))
    runner = PeriodRunner(shocked, from_the_start=after == NO_DATE)
    previous = after
    for day in days:
        outlook = partial(shock.outlook, day=day_of_shock, is_future=day > last_close)
        measurements = _measure(runner, groups, previous, day, outlook)
        _report_warnings(measurements, day, _WARNINGS_OF_NEW_RULES)
        if day <= last_close:  # under another policy, the past may lack an input that its close did not need
            _report_warnings(measurements, day, [WarningCode.NO_OVER_RETURN])
        yield day, measurements
        previous = day


def measure_first_days(catalogue: Catalogue, groups: Collection[Terms]) -> list[Measurement]:
    """Measure groups that no close has recognised, each up to its first day. Any that cannot be yet are left out."""
    last_close = catalogue.view.book.last_close
    outlook = Outlook(as_expected=True)
    measurements = []
    for day in {terms.first_day_in_book for terms in groups}:
        names = [terms.group for terms in groups if terms.first_day_in_book == day]
        with suppress(Refused):
            measurements += _measure(PeriodRunner(catalogue), names, last_close, day, lambda terms: outlook)
    return measurements


def measured_from_valuations(catalogue: Catalogue, groups: Collection[str]) -> set[str]:
    """The groups whose present values come from the user's own model, so that the book has no cash flows of theirs."""
    return {record.owner for record in catalogue.view.records([TableName.VALUATIONS]) if record.owner in groups}


def _require_cash_flows(catalogue: Catalogue, groups: Collection[str]) -> None:
    if names := sorted(measured_from_valuations(catalogue, groups)):
        raise Refused(
            f"{listed(names)}: measured from valuations, which cannot be projected or shocked. Filter them out."
        )


def _measure(
    runner: PeriodRunner, groups: Collection[str], after: Day, day: Day, outlook: OutlookOf
) -> list[Measurement]:
    batches = runner.measure(after, day, runner.with_underlying(groups), outlook)
    return [measurement for batch in batches for measurement in batch]


def _has_anything_begun(view: BookView, groups: Iterable[Terms], day: Day) -> bool:
    """Acquisition cash flows can be paid before any group is recognised (28B)."""
    if day == NO_DATE:
        return False
    if any(terms.first_day_in_book <= day for terms in groups):
        return True
    return view.has_had_inputs(TableName.ACTUALS, day) or view.has_had_inputs(TableName.ALLOCATIONS, day)


def _groups_with_cash(catalogue: Catalogue, groups: Collection[str], after: Day, through: Day) -> set[str]:
    """Those with an actual of a kind that estimates expect: their own, allocated to them, or derived by a treaty."""
    view = catalogue.view
    with_cash = set()
    found = [record for record in view.records(_TABLES_OF_ACTUALS, groups, after) if is_known_by(record, through)]
    for record, rows in view.contents_in_turn(found, _RECORDS_READ_TOGETHER):
        booked = booking_dates(rows)
        is_in_period = (booked > after) & (booked <= through)
        if (is_in_period & _IS_EXPECTED_ACTUAL[rows.get("kind", kinds.CLAIM)]).any():  # a triangle holds only claims
            with_cash.add(record.owner)
    for group, parts in allocated_parts(catalogue, groups, amounts_on_trial(catalogue, after, through)).items():
        if group in groups and any(part.workings.weight and _IS_EXPECTED_ACTUAL[part.source.kind] for part in parts):
            with_cash.add(group)
    for portfolio in catalogue.portfolio_rows.portfolios:  # claims that are shared cannot be paid partly as expected
        for together in catalogue.portfolio_rows.rolled_together(portfolio, after, through):
            if not with_cash.isdisjoint(together):
                with_cash.update(together)
    for treaty in catalogue.cessions.keys() & groups:
        if any(cession.derive and group in with_cash for group, cession in catalogue.cessions[treaty].items()):
            with_cash.add(treaty)
        if has_new_recoveries(catalogue, treaty, after, through):
            with_cash.add(treaty)
    return with_cash


def _warn_of_accrual(last_close: Day, day: Day, as_expected: list[str], have_others_cash: bool) -> None:
    since = "recognition" if last_close == NO_DATE else f"the close of {iso(last_close)}"
    text = f"The figures at {iso(day)} are accrued from {since}, not booked."
    if not have_others_cash:
        text += " There are no actuals since then, so they are taken as expected."
    elif as_expected:
        text += f" There are no actuals since then for {listed(as_expected)}, so those are taken as expected."
    warn(NoticeCode.ACCRUED, text)


def _report_warnings(measurements: Iterable[Measurement], day: Day, codes: Collection[WarningCode]) -> None:
    warnings = Warnings(only=codes)
    for measurement in measurements:
        warnings.add(measurement)
    warnings.report(day)
