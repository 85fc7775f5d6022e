"""What a close or an accrual says of its claims beyond its entries: their prior years' part, and their discounting.

Where figures are translated, these are at the period's average rate, like the entries that they analyse. So a change
in exchange rates is never development. Two kinds of close have no such analysis, and theirs is estimated: those of the
first release, and those of a group whose incurred claims come as present values.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from enum import Enum, auto
from typing import NamedTuple

from ledger.accounting.exchange_rates import ExchangeRates
from ledger.domain import movements
from ledger.domain.accident_periods import accident_year
from ledger.domain.accounts import LIC_ACCOUNTS, Account
from ledger.domain.dates import Day, to_date
from ledger.domain.events.rules import TAKE_UP_STEP
from ledger.domain.money import MinorUnits, round_to_minor
from ledger.domain.movement import Movement
from ledger.domain.rules import FIRST_RULES
from ledger.domain.state import ClaimsAnalysis, GroupState, from_stored
from ledger.domain.terms import NO_CURVE, Terms
from ledger.storage.snapshots import CloseSummary
from projections.figures import Figures
from projections.source import MovementTotal

Posted = Counter[Movement]  # as presented, and signed as if issued
_LIC_TAKEN_ON = [movements.TAKE_ON[account] for account in LIC_ACCOUNTS]


class Estimated(Enum):
    FIRST_RELEASE = auto()
    PRESENT_VALUES = auto()


class _Closed(NamedTuple):
    state: GroupState
    is_of_first_release: bool = False


def claims_analyses(
    figures: Figures, day: Day, posted: Iterable[MovementTotal]
) -> tuple[dict[str, ClaimsAnalysis], dict[str, Estimated]]:
    """By group, as presented. With those that had to be estimated, and why."""
    previous_close = figures.book.close_before(day)
    opening = figures.view.summaries(previous_close, figures.groups)
    on_claims = _posted_on_claims(posted)
    had_claims = {group for group, summary in opening.items() if _has_claims(summary.balances)}
    had_claims |= {group for group, amounts in on_claims.items() if any(amounts[each] for each in _LIC_TAKEN_ON)}

    analyses = {}
    estimated = {}
    for group, (state, is_of_first_release) in _closed_with_claims(figures, day, had_claims).items():
        terms = figures.groups[group]
        first_day = previous_close + 1 if group in opening else min(terms.first_day_in_book, day)
        if state.valuation.given_closing and (group in had_claims or any(map(state.balances.get, LIC_ACCOUNTS))):
            analyses[group] = _past_service(on_claims[group])
            estimated[group] = Estimated.PRESENT_VALUES
        elif is_of_first_release:
            rate = average_rate(figures, terms, first_day, day)
            year = to_date(first_day).year
            analyses[group] = _from_claims_by_year(terms, opening.get(group), state, year, rate, on_claims[group])
            estimated[group] = Estimated.FIRST_RELEASE
        elif any(state.claims_analysis):
            rate = average_rate(figures, terms, first_day, day)
            analyses[group] = _translated(state.claims_analysis, rate)
    return analyses, estimated


def _posted_on_claims(posted: Iterable[MovementTotal]) -> defaultdict[str, Posted]:
    by_group: defaultdict[str, Posted] = defaultdict(Counter)
    for terms, movement, step, amount in posted:
        if step != TAKE_UP_STEP and movement.touches(*LIC_ACCOUNTS):
            by_group[terms.group][movement] += amount * terms.sign
    return by_group


def _has_claims(balances: Mapping[str, MinorUnits]) -> bool:
    return any(balances.get(account) for account in LIC_ACCOUNTS)


def _closed_with_claims(figures: Figures, day: Day, had_claims: set[str]) -> dict[str, _Closed]:
    """Reading a whole close is slow, so it is left unread where its summary shows that there is nothing to analyse."""
    if day not in figures.closes:
        measurements = figures.booked.accrual(day).measurements
        return {each.group: _Closed(each.state) for each in measurements if each.group in figures.groups}
    year = accident_year(day, figures.catalogue.settings.year_end)
    with_claims = {
        group
        for group, summary in figures.view.summaries(day, figures.groups).items()
        if group in had_claims or _has_claims(summary.balances) or any(int(paid) < year for paid in summary.claims_paid)
    }
    return {
        group: _Closed(from_stored(closing.event.state), closing.event.rules == FIRST_RULES)
        for group, closing in figures.view.closings(day, with_claims).items()
    }


def average_rate(figures: Figures, terms: Terms, first_day: Day, last_day: Day) -> float:
    """From the group's minor units to those that it is presented in."""
    currency = figures.currency(terms)
    if currency == terms.currency:
        return 1.0
    rates = ExchangeRates(currency, figures.catalogue.market.fx, first_day, last_day, accepts_latest=True)
    return rates.average(terms.currency) * 10.0 ** (figures.decimals[currency] - terms.decimals)


def _translated(analysis: ClaimsAnalysis, rate: float) -> ClaimsAnalysis:
    return ClaimsAnalysis._make(round_to_minor(amount * rate) for amount in analysis)


def _past_service(posted: Posted) -> ClaimsAnalysis:
    """All that is known of claims without accident years."""
    return ClaimsAnalysis(prior_claims=posted[movements.PAST_CLAIMS], prior_risk=posted[movements.PAST_RISK])


def _from_claims_by_year(
    terms: Terms, opening: CloseSummary | None, closing: GroupState, year: int, rate: float, posted: Posted
) -> ClaimsAnalysis:
    """The first release stored undiscounted claims by accident year, though not those that came or left as a whole."""
    if closing.is_derecognised or any(posted[movement] for movement in _LIC_TAKEN_ON):
        return _past_service(posted)
    incurred = Counter(closing.claims_paid)
    incurred.update(closing.claims_outstanding)
    rise_in_discount = sum(closing.claims_outstanding.values())
    rise_in_discount -= closing.balances.get(Account.PV_INCURRED, 0) * terms.sign
    if opening is not None:
        incurred.subtract({int(began): amount for began, amount in opening.claims_outstanding.items()})
        rise_in_discount -= sum(opening.claims_outstanding.values())
        rise_in_discount += opening.balances.get(Account.PV_INCURRED, 0) * terms.sign

    discounting = 0
    if terms.discount_claims and terms.curve != NO_CURVE:
        finance = posted[movements.CLAIMS_INTEREST] + posted[movements.CLAIMS_FINANCE]
        discounting = -round_to_minor(rise_in_discount * rate) - finance
    return ClaimsAnalysis(
        prior_claims=round_to_minor(sum(amount for began, amount in incurred.items() if began < year) * rate),
        prior_risk=posted[movements.PAST_RISK],
        current_discounting=discounting,
    )
