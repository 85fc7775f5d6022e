"""Future results if all goes as expected, alone or beside a what-if."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ledger.domain.dates import NO_DATE, Day, iso, period_ends, to_date
from ledger.domain.errors import Refused
from ledger.domain.kinds import LOCAL_GAAP_RESULT
from ledger.domain.money import round_to_minor
from projections.accounts import INCOME_LINES
from projections.figures import Figures, Sums
from projections.scenario import Scenario, Shock
from reports import statements
from reports.audit.status import months_between_closes
from reports.rows import frame

if TYPE_CHECKING:
    import pandas as pd

MOST_PERIODS = 1200
_BALANCES = ("csm", "loss_component", "lrc", "lic", "total")


def _first_day(figures: Figures, after: Day) -> Day:
    return after + 1 if after != NO_DATE else figures.catalogue.first_day()


def future_closes(figures: Figures, to: Day, every: str | None) -> list[Day]:
    """Yearly unless said otherwise; `close` keeps the book's own rhythm."""
    first = _first_day(figures, figures.view.book.last_close)
    if to < first:
        raise Refused(f"A forecast starts on {iso(first)}, so it cannot end on {iso(to)}. `income` reports the past.")
    if every == "close":
        every = {1: "month", 3: "quarter"}.get(months_between_closes(figures), "year")
    days = sorted({*period_ends(first - 1, to, every or "year"), to})
    if len(days) > MOST_PERIODS:
        raise Refused(f"That is {len(days):,} periods, and a forecast has at most {MOST_PERIODS:,}. Use longer ones.")
    return days


def forecast(figures: Figures, to: Day, every: str | None, balances: bool) -> pd.DataFrame:
    last, days = figures.view.book.last_close, future_closes(figures, to, every)
    scenario = Scenario(figures, last, days)
    if balances:
        return statements.balances(scenario, days if every else [to]).frame()
    scenario.closes = days
    result = statements.income(scenario, _first_day(figures, last), to, every and "close").frame()
    result.attrs["title"] = "Forecast income statement"
    return result


def _lines(scenario: Scenario, start: Day, end: Day) -> Sums:
    sums = statements.income_sums(scenario, start, end)
    for key, row in statements.balance_sums(scenario, end).rows.items():
        sums.add(key, row)
    return sums


def what_if(
    base: Figures, other: Figures, to: Day | None, every: str | None, shock: Shock, rerun: bool
) -> pd.DataFrame:
    """The last close, in which a shock first shows, and each future period. `rerun` starts from the first close."""
    book = base.view.book
    future = [] if to is None or to == book.last_close else future_closes(base, to, every)
    days = [*book.closes[-1:], *future]
    if not days:
        raise Refused("The book has no close yet, so give the date to look ahead to.")
    after = book.close_before(days[0])
    cases = [
        Scenario(base, after, days),
        Scenario(other, *((NO_DATE, [*book.closes, *future]) if rerun else (after, days)), shock),
    ]
    rows = []
    for before, day in zip([after, *days], days, strict=False):
        start = min(_first_day(base, before), _first_day(other, before), day)
        was, now = (_lines(case, start, day) for case in cases)
        for key in sorted({*was.rows, *now.rows}):
            for line in (*INCOME_LINES, *_BALANCES):
                amounts = was.rows[key][line], now.rows[key][line]
                if any(amounts):
                    money = (other if key[-1] in other.decimals else base).money
                    figures = (money(x, key[-1]) for x in (*amounts, amounts[1] - amounts[0]))
                    rows.append((to_date(start), to_date(day), *key, line, *figures))
    return frame(rows, ("from", "to", *base.by, "currency", "line", "base", "what_if", "difference"), "what-if")


def bow_wave(figures: Figures, to: Day | None, every: str | None, shock: Shock) -> pd.DataFrame:
    """Every close again under plain units and under the over-return, beside the local-GAAP result."""
    figures = figures.only({name for name, terms in figures.groups.items() if terms.model == "VFA"})
    days = figures.closes + ([] if to is None else future_closes(figures, to, every))
    columns = ("date", *figures.by, "currency", "csm_plain", "csm_over_return", "result_plain", "result_over_return")
    rows = []
    if figures.groups and days:
        short = all(terms.release == "over_return_short" for terms in figures.groups.values())
        cases = [
            Scenario(figures, NO_DATE, days, shock, release=x)
            for x in ("plain", "over_return_short" if short else "over_return_long")
        ]
        local = _local_results(figures, days)
        for before, day in zip([NO_DATE, *days], days, strict=False):
            plain, corrected = (_lines(case, before + 1, day) for case in cases)
            for key in sorted(plain.rows):
                amounts = [
                    sums.rows[key][line] for line in ("csm", "insurance_service_result") for sums in (plain, corrected)
                ]
                known = local.rows[key].get(str(day))
                rows.append(
                    (to_date(day), *key, *(x if x is None else figures.money(x, key[-1]) for x in (*amounts, known)))
                )
    return frame(rows, (*columns, "local_gaap_result"), "bow-wave")


def _local_results(figures: Figures, days: list[Day]) -> Sums:
    sums = Sums()
    for record, columns in figures.view.contents(figures.view.records(["actuals"], figures.groups)):
        terms, rows = figures.groups[record.owner], columns["kind"] == LOCAL_GAAP_RESULT
        for day, amount in zip(columns["date"][rows].tolist(), columns["amount"][rows].tolist(), strict=True):
            if day <= days[-1] and figures.currency(terms) == terms.currency:
                sums.rows[figures.key(terms)][str(min(x for x in days if x >= day))] += round_to_minor(
                    amount * 10**terms.decimals
                )
    return sums
