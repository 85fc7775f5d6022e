"""The tables of the view: for each, the service that gives it, and the parts of the query that it takes.

The pages show them, and the API gives each under its name. A new table needs a function, and a line in `TABLES`.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from ifrs17.services import audit, drill_down, general_ledger, integrity, outlook, overview, statements
from ifrs17.services.arguments import optional_day
from ifrs17.web.context import RequestContext
from ifrs17.web.query import ROWS_IN_A_PAGE
from ledger.domain.dates import parse_day
from ledger.domain.errors import Refused
from ledger.domain.events.base import Event, RecordedEvent
from ledger.domain.terms import Terms
from reports.keys import parse_key
from reports.rows import Report


class NotOneGroup(Refused):
    def __init__(self) -> None:
        super().__init__("Name one group.")


# What the address names


def chosen_figure(context: RequestContext) -> drill_down.Figure:
    query = context.query
    period = context.period
    return drill_down.Figure(query.report, parse_key(query.line), parse_key(query.column), period.start, period.end)


def chosen_position(context: RequestContext) -> int:
    """No event is at position 0, so an address that names none is refused like any other that is wrong."""
    return context.query.position or 0


def chosen_event(context: RequestContext) -> RecordedEvent[Event]:
    return drill_down.event_at(context.figures, chosen_position(context))


def chosen_group(context: RequestContext) -> Terms:
    if len(context.query.group) != 1:
        raise NotOneGroup
    return overview.terms_of(context.figures, context.query.group[0])


def _is_download(context: RequestContext) -> bool:
    """A download is whole, where a page or JSON has one page of a long list."""
    return context.query.format != "json"


# Statements and notes


def balances(context: RequestContext) -> Report:
    return statements.balances(context.figures, [context.period.end])


def income(context: RequestContext) -> Report:
    return statements.income(context.figures, context.period, context.query.every)


def ratios(context: RequestContext) -> Report:
    return statements.ratios(context.figures, context.period, context.query.every)


def premiums_due(context: RequestContext) -> Report:
    return statements.premiums_due(context.figures, [context.period.end])


def reinsurers(context: RequestContext) -> Report:
    return statements.reinsurers(context.figures, [context.period.end])


def primary_statements(context: RequestContext) -> Report:
    return statements.primary_statements(context.figures, context.period)


def trial_balance(context: RequestContext) -> Report:
    return statements.trial_balance(context.figures, context.period.end, context.period.start)


def note(context: RequestContext, name: str) -> Report:
    return statements.disclose(context.figures, name, context.period)


def journal(context: RequestContext) -> Report:
    return general_ledger.journal(context.figures, context.period)


# Overview


def over_time(context: RequestContext) -> Report:
    return overview.balances_over_time(context.figures, context.period.end)


def csm_walk(context: RequestContext) -> Report:
    return overview.csm_walk(context.figures, context.period)


def results(context: RequestContext) -> Report:
    return overview.results_by_portfolio(context.figures, context.period)


def onerous(context: RequestContext) -> Report:
    return overview.onerous_groups(context.figures, context.period.end)


def movements(context: RequestContext) -> Report:
    return overview.largest_movements(context.figures, context.period)


def warnings(context: RequestContext) -> Report:
    return overview.warnings(context.figures, context.period.end)


def groups(context: RequestContext) -> Report:
    return overview.groups(context.figures, context.period.end, context.query.search)


def policies(context: RequestContext) -> Report:
    return overview.policies(chosen_group(context))


# From a figure to its evidence


def figure(context: RequestContext) -> Report:
    return drill_down.by_group(context.figures, chosen_figure(context))


def entries(context: RequestContext) -> Report:
    return drill_down.entries(context.figures, chosen_figure(context))


def event(context: RequestContext) -> Report:
    return drill_down.event_entries(context.figures, chosen_event(context))


def input_rows(context: RequestContext) -> Report:
    received = drill_down.input_at(context.figures, chosen_position(context))
    rows = slice(0, None) if _is_download(context) else context.query.rows_of_page
    return drill_down.input_rows(context.figures, received, rows)


# Audit


def trail(context: RequestContext) -> Report:
    wanted = audit.TrailFilter(search=context.query.search, load=context.query.position)
    if _is_download(context):
        return audit.trail(context.figures, wanted)
    return audit.trail(context.figures, wanted, limit=ROWS_IN_A_PAGE, offset=context.query.rows_of_page.start)


def history(context: RequestContext) -> Report:
    oldest_first = audit.history(context.figures)
    return replace(oldest_first, rows=oldest_first.rows[::-1])


def diff(context: RequestContext) -> Report:
    change = drill_down.change_at(context.figures, chosen_position(context))
    return drill_down.differences_of(context.figures, change)


def verify(context: RequestContext) -> Report:
    return integrity.verify(context.store)


# Looking ahead


def forecast(context: RequestContext) -> Report:
    query = context.query
    to = parse_day(query.to) if query.to else outlook.default_horizon(context.figures, context.period.end)
    return outlook.forecast(context.figures, to, query.every or "year")


def bow_wave(context: RequestContext) -> Report:
    return outlook.bow_wave(context.figures, optional_day(context.query.to), context.query.every or "close")


class TableRoute(NamedTuple):
    draw: Callable[[RequestContext], Report]
    summary: str  # in `/openapi.json`


TABLES = {
    "balances": TableRoute(balances, "The LRC, the LIC and their parts"),
    "income": TableRoute(income, "The income statement"),
    "ratios": TableRoute(ratios, "Loss, expense and combined ratios, with their amounts"),
    "premiums-due": TableRoute(premiums_due, "Premiums due and not received, by group"),
    "reinsurers": TableRoute(reinsurers, "The balances with reinsurers, by treaty"),
    "statements": TableRoute(primary_statements, "The primary statements"),
    "trial-balance": TableRoute(trial_balance, "The trial balance"),
    "over-time": TableRoute(over_time, "Balances at the latest closes"),
    "csm-walk": TableRoute(csm_walk, "The CSM from opening to closing"),
    "results": TableRoute(results, "The result by portfolio"),
    "onerous": TableRoute(onerous, "Groups with a loss component"),
    "movements": TableRoute(movements, "The largest changes"),
    "warnings": TableRoute(warnings, "The warnings of the last close"),
    "figure": TableRoute(figure, "One figure, by group"),
    "entries": TableRoute(entries, "The entries behind one figure"),
    "event": TableRoute(event, "One event's entries and formulas"),
    "history": TableRoute(history, "Every command that was stored, latest first"),
    "verify": TableRoute(verify, "The book's checks and seal"),
    "forecast": TableRoute(forecast, "Future income statements, by default for five years"),
    "bow-wave": TableRoute(bow_wave, "VFA groups under plain units and under the over-return"),
    **{
        f"notes/{name}": TableRoute(partial(note, name=name), f"The note of paragraphs {paragraphs}")
        for name, paragraphs in statements.paragraphs_by_note().items()
    },
    "groups": TableRoute(groups, "Every group, with its balances"),
    "policies": TableRoute(policies, "One group's terms"),
    "journal": TableRoute(journal, "The booked entries"),
    "trail": TableRoute(trail, "The events, oldest first, a page at a time"),
    "input": TableRoute(input_rows, "The rows of one input, a page at a time"),
    "diff": TableRoute(diff, "What one command changed"),
}
