"""Future results if all goes as expected: alone, beside a what-if, or under two ways of releasing the CSM."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ledger.domain.dates import MONTHS, NO_DATE, Day, iso, period_ends, to_date
from ledger.domain.errors import Refused
from ledger.domain.notices import NoticeCode, warn
from ledger.domain.policies import CsmReleasePolicy
from ledger.domain.terms import Model
from ledger.services.simulate import Shock
from projections.balances import BalanceColumn
from projections.figures import Figures
from projections.income import INCOME_LINES, IncomeLine
from projections.local_gaap import local_gaap_results
from projections.scenario import scenario
from projections.totals import result_and_balances
from reports.amounts import amounts_of, currency_of
from reports.keys import ReportKind
from reports.rows import Cell, Report
from reports.statements import balances as balances_report
from reports.statements.income_statement import income_of
from reports.statements.periods import EVERY_CLOSE, periods

MOST_PERIODS = 1200  # a hundred years of months
_PERIOD_BY_MONTHS = {months: period for period, months in MONTHS.items()}
_WHAT_IF_LINES = (
    *INCOME_LINES,
    BalanceColumn.CSM,
    BalanceColumn.LOSS_COMPONENT,
    BalanceColumn.LRC,
    BalanceColumn.LIC,
    BalanceColumn.TOTAL,
)
_BOW_WAVE_COLUMNS = ("csm_plain", "csm_over_return", "result_plain", "result_over_return", "local_gaap_result")


def future_closes(figures: Figures, to: Day, every: str | None) -> list[Day]:
    """Yearly unless said otherwise; `close` keeps the book's own rhythm."""
    first = figures.first_day_after(figures.book.last_close)
    if to < first:
        raise Refused(f"A forecast starts on {iso(first)}, so it cannot end on {iso(to)}. `income` reports the past.")
    if every == EVERY_CLOSE:
        every = _PERIOD_BY_MONTHS.get(figures.months_between_closes())
    days = sorted({*period_ends(first - 1, to, every or "year"), to})
    if len(days) > MOST_PERIODS:
        raise Refused(f"That is {len(days):,} periods, and a forecast has at most {MOST_PERIODS:,}. Use longer ones.")
    return days


def forecast(figures: Figures, to: Day, every: str | None, balances: bool) -> Report:
    """Without `every`, the years are measured one by one and shown as one period."""
    last_close = figures.book.last_close
    days = future_closes(figures, to, every)
    expected = scenario(figures, last_close, days)
    if balances:
        return balances_report(expected, days if every else [to])
    shown = periods(figures.first_day_after(last_close), to, every and EVERY_CLOSE, days)
    return replace(income_of(expected, shown), title="Forecast income statement")


def what_if(base: Figures, other: Figures, to: Day | None, every: str | None, shock: Shock, rerun: bool) -> Report:
    """The last close, in which a shock first shows, and each future period. `rerun` starts from the first close."""
    book = base.book
    future = [] if to is None or to == book.last_close else future_closes(base, to, every)
    days = [*book.closes[-1:], *future]
    if not days:
        raise Refused("The book has no close yet, so give the date to look ahead to.")
    after = book.close_before(days[0])
    every_close = [*book.closes, *future]
    if rerun and base.under_earlier_rules():  # or the change of rules would pass for an effect of the plan
        warn(NoticeCode.EARLIER_RULES, "Some closes stand under earlier accounting rules. Both cases use today's.")
        base = scenario(base, NO_DATE, every_close)
    else:
        base = scenario(base, after, days)
    other = scenario(other, NO_DATE, every_close, shock) if rerun else scenario(other, after, days, shock)
    rows: list[tuple[Cell, ...]] = []
    for previous, day in zip([after, *days], days, strict=False):
        start = min(base.first_day_after(previous), other.first_day_after(previous), day)
        rows += _compared(base, other, start, day)
    columns = ("from", "to", *base.by, "currency", "line", "base", "what_if", "difference")
    return Report(ReportKind.WHAT_IF, columns, rows)


def _compared(base: Figures, other: Figures, start: Day, end: Day) -> Iterator[tuple[Cell, ...]]:
    base_sums = result_and_balances(base, start, end)
    other_sums = result_and_balances(other, start, end)
    for key in sorted({*base_sums.rows, *other_sums.rows}):
        with_the_currency = other if currency_of(key) in other.decimals else base
        for line in _WHAT_IF_LINES:
            before = base_sums.rows[key][line]
            after = other_sums.rows[key][line]
            if before or after:
                amounts = amounts_of(with_the_currency, key, before, after, after - before)
                yield to_date(start), to_date(end), *key, line, *amounts


def bow_wave(figures: Figures, to: Day | None, every: str | None, shock: Shock) -> Report:
    """Every close of the VFA groups again, under plain units and under the over-return, beside local GAAP."""
    figures = figures.only({name for name, terms in figures.groups.items() if terms.model is Model.VFA})
    days = list(figures.closes)
    if to is not None:
        days += future_closes(figures, to, every)
    rows = list(_under_both_releases(figures, days, shock)) if figures.groups and days else []
    return Report(ReportKind.BOW_WAVE, ("date", *figures.by, "currency", *_BOW_WAVE_COLUMNS), rows)


def _under_both_releases(figures: Figures, days: Sequence[Day], shock: Shock) -> Iterator[tuple[Cell, ...]]:
    over_return = CsmReleasePolicy.OVER_RETURN_SHORT
    if any(terms.release is not over_return for terms in figures.groups.values()):
        over_return = CsmReleasePolicy.OVER_RETURN_LONG
    cases = [
        scenario(figures, NO_DATE, days, shock, release=policy) for policy in (CsmReleasePolicy.PLAIN, over_return)
    ]
    local_gaap = local_gaap_results(figures, days)
    for previous, day in zip([NO_DATE, *days], days, strict=False):
        plain, corrected = (result_and_balances(case, previous + 1, day) for case in cases)
        for key in sorted(plain.rows):
            amounts = [
                sums.rows[key][line]
                for line in (BalanceColumn.CSM, IncomeLine.INSURANCE_SERVICE_RESULT)
                for sums in (plain, corrected)
            ]
            yield to_date(day), *key, *amounts_of(figures, key, *amounts, local_gaap.get((key, day)))
