"""Sharing out the portfolios' amounts of the open period on trial, so that a load finds what would stop the close.

Who shares an amount depends on groups and weights that a later load can still bring, so all that it finds is a
warning. Only an amount for a portfolio that the book does not know is refused.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ledger.domain import kinds
from ledger.domain.dates import iso
from ledger.domain.errors import Problem, Refused, listed, nearest
from ledger.domain.input_scope import SCOPES
from ledger.domain.notices import NoticeCode, WarningCode, warn
from ledger.domain.records import TableName
from ledger.domain.terms import Model
from ledger.inputs.outcome import Outcome
from ledger.services.catalogue import Catalogue
from ledger.services.measuring import amounts_on_trial
from ledger.valuation.allocations import CannotBeShared, NoWeights, Sharing
from ledger.valuation.period import PortfolioAmount

_BEARING_ON_A_PART = (
    *(table for table, scope in SCOPES.items() if scope.drives_allocations and table != TableName.ACTUALS),
    TableName.VALUATIONS,
    TableName.REINSURANCE,
)


def unknown_portfolios(outcome: Outcome) -> Iterator[Problem]:
    drafts = outcome.loaded(TableName.ALLOCATIONS)
    known = {terms.portfolio for terms in outcome.after.groups.values()} if drafts else set()
    for draft in drafts:
        if (name := draft.key[0]) not in known:
            yield draft.problem("is an unknown portfolio", nearest(name, known), column="portfolio", value=name)


def try_allocations(outcome: Outcome, book: Catalogue) -> None:
    if not book.allocations:
        return
    changed = _portfolios_changed(outcome) & book.allocations.keys()
    known = {terms.portfolio for terms in book.groups.values()}
    if without_groups := sorted(changed - known):
        text = f"{listed(without_groups)}: has `allocations` and no group, so they are not posted."
        warn(NoticeCode.INPUT_WITHOUT_EFFECT, f"{text} Load its groups, or withdraw them too.")
    last_close = book.view.book.last_close
    last_days = {portfolio: int(book.allocations[portfolio]["date"].max()) for portfolio in changed & known}
    with_open_amounts = sorted(portfolio for portfolio, day in last_days.items() if day > last_close)
    if not with_open_amounts:
        return
    amounts = amounts_on_trial(book, last_close, max(last_days.values()))
    from_valuations = outcome.owners_of(TableName.VALUATIONS)
    for portfolio in with_open_amounts:
        sharing = amounts.sharing(portfolio)
        _warn_of_obstacles(portfolio, _try_amounts(sharing, book, from_valuations))
        if outcome.loaded(TableName.ALLOCATIONS, TableName.DRIVERS):
            _warn_of_groups_left_out(sharing)


def _portfolios_changed(outcome: Outcome) -> set[str]:
    owners = {change.record.owner for change in outcome.changes(*_BEARING_ON_A_PART)}
    books = (outcome.before, outcome.after) if owners else ()
    of_groups = {book.groups[owner].portfolio for book in books for owner in owners & book.groups.keys()}
    return of_groups | {draft.key[0] for draft in outcome.loaded(TableName.ALLOCATIONS)}


class _Obstacles(NamedTuple):
    """Each amount is given in words."""

    without_weights: list[str]
    by_fault: dict[str, list[str]]


def _try_amounts(sharing: Sharing, book: Catalogue, from_valuations: set[str]) -> _Obstacles:
    obstacles = _Obstacles(without_weights=[], by_fault=defaultdict(list))
    for amount in sharing.amounts_in_period():
        source = amount.source
        label = f"the {kinds.KINDS[source.kind]} of {iso(source.date)}"
        try:
            takers = [group for group, part in sharing.parts_of(amount) if part.workings.weight]
        except NoWeights:
            obstacles.without_weights.append(f"{label} by {source.driver!r}")
        except CannotBeShared as refusal:
            obstacles.by_fault[refusal.reason].append(label)
        except Refused:
            continue  # a weight needs an input that is still to come, such as a pattern
        else:
            faults = [fault for group in takers for fault in _faults_of_a_part(book, group, source, from_valuations)]
            if faults:
                obstacles.by_fault[faults[0]].append(label)
    return obstacles


def _warn_of_obstacles(portfolio: str, obstacles: _Obstacles) -> None:
    if waiting := obstacles.without_weights:
        text = f"{portfolio}: no group has a weight yet for {listed(waiting, 3)}. Load them before the close."
        warn(NoticeCode.WEIGHTS_MISSING, text)
    for fault, amounts in obstacles.by_fault.items():
        warn(
            WarningCode.ALLOCATION_DOUBTFUL,
            f"{portfolio}: {listed(amounts, 3)} cannot be allocated as the book stands: {fault}. Before the close, "
            "correct it, load the groups that it concerns, or give a weight in `drivers` only to those.",
        )


def _warn_of_groups_left_out(sharing: Sharing) -> None:
    left_out = {group for amount in sharing.amounts_in_period() for group in sharing.left_out_of(amount.source)}
    if left_out:
        text = "its driver has no effect on the amounts that are dated before it is in the book"
        warn(NoticeCode.INPUT_WITHOUT_EFFECT, f"{listed(sorted(left_out))}: {text}.")


def _faults_of_a_part(book: Catalogue, group: str, source: PortfolioAmount, from_valuations: set[str]) -> Iterator[str]:
    terms = book.groups[group]
    if source.kind == kinds.RISK_ADJUSTMENT and terms.has_formula_for_risk and source.amount:
        yield f"{group} would take a part, and has ra_percent or cost_of_capital"
    if source.kind == kinds.RISK_ADJUSTMENT and group in from_valuations:
        yield f"{group} would take a part, and is measured from `valuations`"
    if source.kind == kinds.UNDERLYING_RETURN and terms.model is not Model.VFA:
        yield f"{group} would take a part, and is no VFA group"
    if source.kind == kinds.PREMIUM and any(cession.derive for cession in book.cessions.get(group, {}).values()):
        yield f"{group} would take a part, and derives its premiums"
