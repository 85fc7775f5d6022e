"""Looking ahead from the book: forecasts, what-ifs, and the tests that need them. Nothing here is stored."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from ifrs17.services.figures import Figures, Selection, read_figures
from ledger.domain.dates import Day, parse_day, to_date
from ledger.domain.errors import Refused
from ledger.domain.known_at import Point
from ledger.inputs.options import ReadOptions, Source, is_frame
from ledger.services.catalogue import Catalogue
from ledger.services.load import read_sources, refuse_closed_periods, store_reading
from ledger.services.simulate import Shock
from ledger.storage.store import Store
from projections.stored_inputs import rows_of_groups
from reports.outlook import eligibility as eligibility_report
from reports.outlook import forecast as forecast_reports
from reports.outlook.loss_ratio import expected_loss_ratio
from reports.rows import Report

__all__ = [
    "Shock",
    "bow_wave",
    "default_horizon",
    "eligibility",
    "forecast",
    "loss_ratio",
    "plan_of",
    "read_planned_figures",
    "what_if",
]

_YEARS_AHEAD = 5  # the usual length of a business plan


class Plan(NamedTuple):
    """Further inputs, and other accounting policies for the selected groups, that are tried and not kept."""

    sources: Sequence[Source]
    policy: Mapping[str, object] | None = None

    @property
    def is_empty(self) -> bool:
        return not self.sources and not self.policy


def plan_of(given: Source | None, policy: Mapping[str, object] | None = None) -> Plan:
    """From one source or several. A DataFrame and a mapping of tables can be iterated, yet each is one source."""
    if given is None:
        return Plan([], policy)
    if isinstance(given, str | Mapping) or is_frame(given) or not isinstance(given, Iterable):
        return Plan([given], policy)
    return Plan(list(given), policy)


@contextmanager
def read_planned_figures(store: Store, selection: Selection, plan: Plan, known_at: Point | None) -> Iterator[Figures]:
    """The figures to forecast from. A forecast starts at the last close, so its plan may not reach behind that."""
    with _without_and_with(store, selection, plan, known_at, may_change_past=False) as (_, planned):
        yield planned


def default_horizon(figures: Figures, day: Day) -> Day:
    """The last day of the years that a plan usually covers, counted from the day or from a later close."""
    first_year = to_date(max(figures.book.last_close, day) + 1).year
    return parse_day(first_year + _YEARS_AHEAD - 1)


def forecast(figures: Figures, to: Day, every: str | None, balances: bool = False) -> Report:
    return forecast_reports.forecast(figures, to, every, balances)


def what_if(
    store: Store,
    selection: Selection,
    shock: Shock,
    plan: Plan,
    *,
    to: Day | None,
    every: str | None,
    known_at: Point | None,
) -> Report:
    with _without_and_with(store, selection, plan, known_at, may_change_past=True) as (base, planned):
        if shock == Shock() and plan.is_empty:
            raise Refused("Give something to change: a shock, a plan or a policy.")
        return forecast_reports.what_if(base, planned, to, every, shock, rerun=not plan.is_empty)


def bow_wave(figures: Figures, to: Day | None, every: str | None, rates: float = 0.0) -> Report:
    """`rates` shifts every curve, in basis points."""
    return forecast_reports.bow_wave(figures, to, every, Shock(rates))


def eligibility(figures: Figures, to: Day | None, every: str | None) -> Report:
    return eligibility_report.eligibility(figures, to, every)


def loss_ratio(figures: Figures, day: Day) -> Report:
    return expected_loss_ratio(figures, day)


@contextmanager
def _without_and_with(
    store: Store, selection: Selection, plan: Plan, known_at: Point | None, may_change_past: bool
) -> Iterator[tuple[Figures, Figures]]:
    """The book as it is, and with the plan. The plan is really loaded, and then rolled back."""
    if plan.is_empty:
        with read_figures(store, selection, known_at) as figures:
            yield figures, figures
        return
    if known_at is not None:
        raise Refused("Further inputs and policies apply to the book as it is now, so leave known_at out.")
    with store.write("plan", dry_run=True) as transaction:
        before = transaction.before()
        sources = list(plan.sources)
        if plan.policy:
            sources.append({"groups": _groups_under_policy(Figures.of(Catalogue(transaction), selection), plan.policy)})
        stored = store_reading(transaction, read_sources(sources, ReadOptions()), replace=True)
        if not may_change_past:
            refuse_closed_periods(stored)
        base, planned = Figures.over([before, transaction], selection)
        yield base, planned


def _groups_under_policy(figures: Figures, policy: Mapping[str, object]) -> Source:
    """The selected groups' rows of the table `groups`, to be loaded again with the policy's columns changed."""
    from pandas import DataFrame  # only a change of policy waits for it to be imported

    table = rows_of_groups(figures.view, figures.groups)
    return DataFrame(table.rows, columns=table.columns, dtype=object).assign(**policy)
