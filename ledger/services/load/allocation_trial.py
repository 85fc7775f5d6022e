"""Sharing out the portfolios' amounts of the open period on trial, so that a load finds what would stop the close.

An amount is refused if it could not be posted to the groups that would share it. One that lacks only its weights gets
a warning, since they can still be loaded.
"""

from collections.abc import Iterator

from ledger.domain import kinds
from ledger.domain.dates import iso
from ledger.domain.errors import Problem, Refused, listed, nearest
from ledger.domain.input_scope import SCOPES
from ledger.domain.notices import NoticeCode, warn
from ledger.domain.records import TableName
from ledger.domain.terms import Model
from ledger.inputs.drafts import Draft
from ledger.inputs.outcome import Outcome
from ledger.inputs.tables.common import has_formula_for_risk
from ledger.services.allocating import sharing_of
from ledger.services.catalogue import Catalogue
from ledger.valuation.allocations import CannotBeShared, NoWeights
from ledger.valuation.period import PortfolioAmount

_BEARING_ON_A_PART = (
    *(table for table, scope in SCOPES.items() if scope.drives_allocations and table != TableName.ACTUALS),
    TableName.VALUATIONS,
    TableName.REINSURANCE,
)


def try_allocations(outcome: Outcome, book: Catalogue) -> Iterator[Problem]:
    if not book.allocations:
        return
    known = {terms.portfolio for terms in book.groups.values()}
    for portfolio, cause in _portfolios_changed(outcome).items():
        if portfolio in known and portfolio in book.allocations:
            yield from _try_portfolio(outcome, book, portfolio, cause)
        elif portfolio in book.allocations:
            yield _without_groups(portfolio, cause, known)


def _portfolios_changed(outcome: Outcome) -> dict[str, Draft | None]:
    causes: dict[str, Draft | None] = {}
    for change in outcome.changes(*_BEARING_ON_A_PART):
        for book in (outcome.before, outcome.after):
            if terms := book.groups.get(change.record.owner):
                causes[terms.portfolio] = change.draft or causes.get(terms.portfolio)
    return causes | {draft.key[0]: draft for draft in outcome.loaded(TableName.ALLOCATIONS)}


def _without_groups(portfolio: str, cause: Draft | None, known: set[str]) -> Problem:
    if cause and cause.table.name == TableName.ALLOCATIONS:
        return cause.problem("is an unknown portfolio", nearest(portfolio, known), column="portfolio", value=portfolio)
    message = f"the portfolio {portfolio!r} would have `allocations` and no group"
    return cause.problem(message, "Withdraw them too.") if cause else Problem(message, "Withdraw them too.")


def _try_portfolio(outcome: Outcome, book: Catalogue, portfolio: str, cause: Draft | None) -> Iterator[Problem]:
    last_close = book.view.book.last_close
    last_day = int(book.allocations[portfolio]["date"].max())
    if last_day <= last_close:
        return
    sharing = sharing_of(book, portfolio, last_close, last_day, opening={})
    from_valuations = outcome.owners_of(TableName.VALUATIONS)
    waiting = []
    left_out: dict[str, None] = {}
    for amount in sharing.amounts_in_period():
        source = amount.source
        try:
            takers = [group for group, part in sharing.parts_of(amount) if part.workings.weight]
            faults = [fault for group in takers for fault in _faults_of_a_part(book, group, source, from_valuations)]
        except NoWeights:
            waiting.append(f"the {kinds.KINDS[source.kind]} of {iso(source.date)} by {source.driver!r}")
            continue
        except CannotBeShared as refusal:
            faults = [refusal.reason]
        except Refused:
            continue  # a weight needs an input that is still to come, such as a pattern
        left_out |= dict.fromkeys(sharing.left_out_of(source))
        for fault in faults[:1]:
            yield _problem(outcome, portfolio, source, fault, cause)
    if waiting:
        text = f"{portfolio}: no group has a weight yet for {listed(waiting, 3)}. Load them before the close."
        warn(NoticeCode.WEIGHTS_MISSING, text)
    if left_out and outcome.loaded(TableName.ALLOCATIONS, TableName.DRIVERS):
        text = f"{listed(left_out)}: its driver has no effect on the amounts that are dated before it is in the book."
        warn(NoticeCode.INPUT_WITHOUT_EFFECT, text)


def _faults_of_a_part(book: Catalogue, group: str, source: PortfolioAmount, from_valuations: set[str]) -> Iterator[str]:
    terms = book.groups[group]
    if source.kind == kinds.RISK_ADJUSTMENT and has_formula_for_risk(terms) and source.amount:
        yield f"{group} would take a part, and has ra_percent or cost_of_capital"
    if source.kind == kinds.RISK_ADJUSTMENT and group in from_valuations:
        yield f"{group} would take a part, and is measured from `valuations`"
    if source.kind == kinds.UNDERLYING_RETURN and terms.model is not Model.VFA:
        yield f"{group} would take a part, and is no VFA group"
    if source.kind == kinds.PREMIUM and any(cession.derive for cession in book.cessions.get(group, {}).values()):
        yield f"{group} would take a part, and derives its premiums"


def _problem(outcome: Outcome, portfolio: str, source: PortfolioAmount, fault: str, cause: Draft | None) -> Problem:
    """At the amount's own row, if the load has it."""
    message = f"the {kinds.KINDS[source.kind]} of {portfolio} on {iso(source.date)} cannot be allocated: {fault}"
    remedy = "Correct it, or give a weight in `drivers` only to the groups that it concerns."
    for draft in outcome.loaded(TableName.ALLOCATIONS):
        rows = draft.stacked()
        is_its_row = (rows["date"] == source.date) & (rows["kind"] == source.kind) & (rows["driver"] == source.driver)
        if draft.key[0] == portfolio and is_its_row.any():
            return draft.problem(message, remedy, int(is_its_row.argmax()))
    return cause.problem(message, remedy) if cause else Problem(message, remedy)
