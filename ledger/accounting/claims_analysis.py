"""How much of a period's expense for incurred claims is prior-year development, and how much is discounting.

It is worked out as the expense itself is: what was paid, plus the rise in the liability that finance does not explain.
Each term is rounded as the entries round it, so that the booked expense less its discounting is the undiscounted one to
the cent. The close stores the result for the ratios.
"""

from collections.abc import Iterable, Mapping

from ledger.accounting.currency import Currency, currency_of
from ledger.accounting.entries import posted
from ledger.accounting.period_accounts import PeriodAccounts
from ledger.domain.events.accounting import AccountingEvent, Derecognised
from ledger.domain.kinds import CLAIM, EXPENSE, RISK_ADJUSTMENT, Kind
from ledger.domain.money import MinorUnits, round_to_minor
from ledger.domain.movements import PAST_CLAIMS
from ledger.domain.state import ClaimsAnalysis
from ledger.valuation.actuals import by_accident_year
from ledger.valuation.claims_course import NO_CLAIMS, ClaimsCourse, ClaimsCourses, current_accident_year
from ledger.valuation.period import PeriodInputs
from ledger.valuation.result import Valuation


def of_period(accounts: PeriodAccounts, paid: Mapping[int, MinorUnits], has_left: bool) -> ClaimsAnalysis:
    """`paid` is by accident year."""
    if accounts.valuation is None:
        return ClaimsAnalysis()
    courses = accounts.valuation.claims_courses
    currency = currency_of(accounts.inputs.terms)
    analysis = _analysis(courses, paid, current_accident_year(accounts.inputs), currency)
    for alone in accounts.contingent.values():
        analysis = _without(analysis, alone, accounts.inputs, currency)
    if has_left:
        return _after_leaving(analysis, courses, accounts.position.events, currency)
    return analysis


def _analysis(
    courses: ClaimsCourses, paid: Mapping[int, MinorUnits], current_year: int, currency: Currency
) -> ClaimsAnalysis:
    all_years, prior_years = courses
    paid_for_prior_years = sum(amount for year, amount in paid.items() if year < current_year)
    if courses is NO_CLAIMS:  # most life groups, which are spared the arithmetic
        return ClaimsAnalysis(prior_claims=paid_for_prior_years)
    prior_discounting = _discounting(prior_years, CLAIM, currency)
    return ClaimsAnalysis(
        prior_claims=paid_for_prior_years + _rise_beyond_finance(prior_years, CLAIM, currency),
        prior_risk=_rise_beyond_finance(prior_years, RISK_ADJUSTMENT, currency),
        prior_discounting=prior_discounting,
        current_discounting=_discounting(all_years, CLAIM, currency) - prior_discounting,
        handling_discounting=_discounting(all_years, EXPENSE, currency),
    )


def _without(analysis: ClaimsAnalysis, alone: Valuation, inputs: PeriodInputs, currency: Currency) -> ClaimsAnalysis:
    """A treaty's commissions and reinstatement premiums are measured as claims, and have their own line (86(a))."""
    by_year = by_accident_year(alone.actuals.incurred, alone.actuals.amount, inputs.market.settings.year_end)
    paid = {year: currency.to_minor(amount) for year, amount in by_year.items()}
    apart = _analysis(alone.claims_courses, paid, current_accident_year(inputs), currency)
    return ClaimsAnalysis._make(whole - part for whole, part in zip(analysis, apart, strict=True))


def _after_leaving(
    analysis: ClaimsAnalysis, courses: ClaimsCourses, events: Iterable[AccountingEvent], currency: Currency
) -> ClaimsAnalysis:
    """The claims turn out to cost their price, discounted or not. Accident years share the result by value."""
    all_years, prior_years = courses
    result = posted(PAST_CLAIMS, *(event for event in events if isinstance(event, Derecognised)))
    value = all_years.closing.item(CLAIM)
    prior_share = prior_years.closing.item(CLAIM) / value if value else 0.0
    prior_discount = _closing_discount(prior_years, CLAIM, currency)
    current_discount = _closing_discount(all_years, CLAIM, currency) - prior_discount
    return ClaimsAnalysis(
        prior_claims=analysis.prior_claims + round_to_minor(result * prior_share),
        prior_risk=analysis.prior_risk - currency.to_minor(prior_years.closing.item(RISK_ADJUSTMENT)),
        prior_discounting=analysis.prior_discounting + prior_discount,
        current_discounting=analysis.current_discounting + current_discount,
        handling_discounting=analysis.handling_discounting + _closing_discount(all_years, EXPENSE, currency),
    )


def _rise_beyond_finance(course: ClaimsCourse, kind: Kind, currency: Currency) -> MinorUnits:
    explained = (course.opening, course.interest, course.financial, course.curve)
    return currency.to_minor(course.closing.item(kind)) - sum(currency.to_minor(line.item(kind)) for line in explained)


def _discounting(course: ClaimsCourse, kind: Kind, currency: Currency) -> MinorUnits:
    """The expense, less what it would be without discounting. Payments are the same in both."""
    undiscounted = ClaimsCourse(
        opening=course.undiscounted_opening,
        financial=course.undiscounted_financial,
        closing=course.undiscounted_closing,
    )
    return _rise_beyond_finance(course, kind, currency) - _rise_beyond_finance(undiscounted, kind, currency)


def _closing_discount(course: ClaimsCourse, kind: Kind, currency: Currency) -> MinorUnits:
    return currency.to_minor(course.undiscounted_closing.item(kind)) - currency.to_minor(course.closing.item(kind))
