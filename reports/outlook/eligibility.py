"""Eligibility for the premium allocation approach (53): each PAA group's LRC beside what the general model would give.

A group whose contracts cover a year or less is eligible without that comparison (53(b)), and the report says which are.
"""

from collections.abc import Iterator, Mapping

from ledger.domain.dates import Day, to_date
from ledger.domain.errors import listed
from ledger.domain.notices import NoticeCode, warn
from ledger.domain.terms import Model
from projections.eligibility import (
    can_be_compared,
    compare_with_general_model,
    covers_at_most_a_year,
    last_day_of_cover,
)
from projections.figures import Figures
from reports.amounts import amounts_of
from reports.keys import ReportKind
from reports.outlook.forecast import future_closes
from reports.rows import Cell, Report

_COMPARISON = ("lrc_paa", "lrc_general_model", "difference", "share")
_ANSWERS = {True: "yes", False: "no"}


def eligibility(figures: Figures, to: Day | None, every: str | None) -> Report:
    """At every close, and as forecast up to `to`: by default the end of cover."""
    figures = figures.only({name for name, terms in figures.groups.items() if terms.model is Model.PAA})
    comparable = can_be_compared(figures)
    within_a_year = covers_at_most_a_year(figures)
    others = sorted(figures.groups.keys() - comparable)
    if undecided := [name for name in others if not within_a_year[name]]:
        warn(
            NoticeCode.LEFT_OUT,
            f"{listed(undecided)}: cover exceeds a year, and comparing it needs expected claims from recognition.",
        )
    blanks = [None] * len(_COMPARISON)
    rows: list[tuple[Cell, ...]] = [
        (None, name, figures.groups[name].currency, _ANSWERS[within_a_year[name]], *blanks) for name in others
    ]
    if comparable:
        compared = figures.only(comparable)
        rows += _comparisons(compared, _days(compared, to, every), within_a_year)
    return Report(ReportKind.ELIGIBILITY, ("date", "group", "currency", "within_a_year", *_COMPARISON), rows)


def _days(figures: Figures, to: Day | None, every: str | None) -> list[Day]:
    if to is None:
        to = last_day_of_cover(figures)
    days = [close for close in figures.closes if close <= to]
    if to > figures.book.last_close:
        days += future_closes(figures, to, every or "quarter")
    return days or [to]


def _comparisons(figures: Figures, days: list[Day], within_a_year: Mapping[str, bool]) -> Iterator[tuple[Cell, ...]]:
    for lrc in compare_with_general_model(figures, days):
        key = (lrc.group, lrc.currency)
        amounts = amounts_of(figures, key, lrc.premium_allocation, lrc.general_model, lrc.difference)
        yield to_date(lrc.day), *key, _ANSWERS[within_a_year[lrc.group]], *amounts, lrc.share
