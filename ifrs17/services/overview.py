"""A first look at a book or at one group, and the outline from which a reader chooses dates and filters."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from ifrs17.services.arguments import DateLike
from ifrs17.services.figures import DIMENSIONS, Figures, Period, period_of
from ledger.domain.book import BookOfAccounts
from ledger.domain.dates import Day, iso
from ledger.domain.terms import TAG_PREFIX, Terms
from reports import overview as overview_reports
from reports.rows import Report
from reports.statements.balance_tables import MAIN_RESULTS

# The columns of amounts in `results` and `groups`, which a page links to their entries.
RESULT_COLUMNS = MAIN_RESULTS
GROUP_COLUMNS = overview_reports.GROUP_BALANCES


class BookOutline(NamedTuple):
    """What there is to choose from. It covers every group, whichever are selected."""

    entity: str
    book: BookOfAccounts
    dimensions: Mapping[str, Sequence[str]]  # the values that groups state, in order
    tags: Mapping[str, Sequence[str]]  # the same for the user's own dimensions, named without their prefix
    can_translate: bool


def outline(figures: Figures) -> BookOutline:
    settings = figures.catalogue.settings
    stated = [terms.dimensions() for terms in figures.catalogue.groups.values()]
    return BookOutline(
        entity=settings.entity,
        book=figures.book,
        dimensions={name: _values_of(name, stated) for name in DIMENSIONS},
        tags={tag.removeprefix(TAG_PREFIX): _values_of(tag, stated) for tag in figures.dimensions.tags},
        can_translate=bool(settings.reporting_currency) and len(figures.decimals) > 1,
    )


def _values_of(dimension: str, groups: Iterable[Mapping[str, str]]) -> list[str]:
    return sorted({stated[dimension] for stated in groups if stated.get(dimension)})


def period_to_browse(figures: Figures, start: DateLike | None, end: DateLike | None) -> Period:
    """A book that has no close yet is shown at its first day, where a command would ask for a date."""
    if end is None and not figures.closes:
        end = iso(figures.catalogue.first_day())
    return period_of(figures, start, end)


def balances_over_time(figures: Figures, end: Day) -> Report:
    return overview_reports.over_time(figures, end)


def csm_walk(figures: Figures, period: Period) -> Report:
    return overview_reports.csm_walk(figures, period.start, period.end)


def results_by_portfolio(figures: Figures, period: Period) -> Report:
    return overview_reports.results(figures, period.start, period.end, "portfolio")


def largest_movements(figures: Figures, period: Period) -> Report:
    return overview_reports.largest_movements(figures, period.start, period.end)


def groups(figures: Figures, day: Day, search: str | None) -> Report:
    return overview_reports.groups(figures, day, search)


def onerous_groups(figures: Figures, day: Day) -> Report:
    return overview_reports.onerous(figures, day)


def warnings(figures: Figures, day: Day) -> Report:
    return overview_reports.warnings(figures, day)


def terms_of(figures: Figures, group: str) -> Terms:
    return figures.catalogue.terms(group)


def policies(terms: Terms) -> Report:
    return overview_reports.policies(terms)
