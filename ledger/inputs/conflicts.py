"""Inputs that cannot stand together, so that no close could measure their group.

A close would refuse them too, but it would stop the whole book, and perhaps months later. Each is therefore refused by
whichever load completes it. What is merely missing, such as a curve or an estimate, can still be loaded and is no
conflict. Nor is a load refused for a conflict that the book had before and that it does not touch.
"""

from collections.abc import Iterator

import numpy as np

from ledger.domain import kinds
from ledger.domain.dates import FOREVER, iso, parse_day
from ledger.domain.errors import Problem, Refused
from ledger.domain.input_scope import curves_read_by
from ledger.domain.records import TableName
from ledger.inputs import accident_period_conflicts, claims_before_take_on, pattern_conflicts, portfolio_conflicts
from ledger.inputs.drafts import Draft
from ledger.inputs.outcome import TABLES_OF_TERMS, Outcome
from ledger.inputs.tables import TABLES

_CHECKED_AGAINST_TERMS = [name for name, table in TABLES.items() if table.check_against_group]
_ESTIMATES = (TableName.CASHFLOWS, TableName.CLAIMS)
_POSTED_ON_THEIR_DATES = (TableName.CASHFLOWS, TableName.VALUATIONS, TableName.ACTUALS, TableName.TRIANGLES)


def conflicts(outcome: Outcome) -> Iterator[Problem]:
    yield from _with_new_terms(outcome)
    yield from _after_derecognition(outcome)
    yield from _estimates_beside_valuations(outcome)
    yield from _premiums_of_derived_treaties(outcome)
    yield from _kinds_of_treaties_in_other_groups(outcome)
    yield from _ultimates_beside_allocated_claims(outcome)
    yield from _curves_that_cannot_be_fitted(outcome)
    yield from accident_period_conflicts.conflicts(outcome)
    yield from pattern_conflicts.conflicts(outcome)
    yield from portfolio_conflicts.conflicts(outcome)
    yield from claims_before_take_on.conflicts(outcome)


def _with_new_terms(outcome: Outcome) -> Iterator[Problem]:
    """What a group already has must pass the checks that it would meet if it were loaded now."""
    for draft in outcome.stored(_CHECKED_AGAINST_TERMS, outcome.with_other_terms()):
        check = TABLES[draft.table.name].check_against_group
        if check and (problems := list(check(draft, outcome.after.groups[draft.owner]))):
            known = set(check(draft, outcome.before.groups[draft.owner]))
            yield from (problem for problem in problems if problem not in known)


def days_of_rows(draft: Draft) -> np.ndarray:
    """The day from which each of a draft's rows counts. Where the key has the date, one day stands for them all."""
    table = TABLES[draft.table.name]
    if table.merged:
        return table.row_days(draft.stacked())
    return np.array([parse_day(draft.key[table.key.index(table.when)])])


def _after_derecognition(outcome: Outcome) -> Iterator[Problem]:
    derecognised = outcome.after.derecognised
    leaving = {draft.owner: draft for draft in outcome.loaded(TableName.DERECOGNITIONS)}
    for draft in outcome.loaded_and_stored(_POSTED_ON_THEIR_DATES, leaving):
        if draft.owner in derecognised:
            last_day = derecognised[draft.owner]
            days = days_of_rows(draft)
            message = f"is after the derecognition of {draft.owner}, {iso(last_day)}"
            remedy = "Nothing is posted to a group that has left the book: correct one of the dates."
            yield from draft.problems_at(days > last_day, draft.table.when, days, message, remedy)


def _estimates_beside_valuations(outcome: Outcome) -> Iterator[Problem]:
    if not outcome.loaded(*_ESTIMATES, TableName.VALUATIONS):
        return
    with_valuations = outcome.owners_of(TableName.VALUATIONS)
    if not with_valuations:
        return
    with_estimates = {record.owner: record.table for record in outcome.after.view.records(_ESTIMATES, with_valuations)}
    blamed = {draft.owner: draft for draft in outcome.loaded(*_ESTIMATES, TableName.VALUATIONS)}
    for group in sorted(with_estimates.keys() & blamed.keys()):
        message = f"{group} would have both `{with_estimates[group]}` and `valuations`"
        yield blamed[group].problem(message, "A group is measured from one or the other.")


def _kinds_of_treaties_in_other_groups(outcome: Outcome) -> Iterator[Problem]:
    is_of_a_treaty = kinds.by_kind(*kinds.CONTINGENT)
    remedy = "For contracts issued, give it as a premium, a claim or an acquisition cost."
    for draft in outcome.loaded_and_stored([TableName.CASHFLOWS, TableName.ACTUALS], outcome.with_other_terms()):
        has_any = any(is_of_a_treaty[part.columns["kind"]].any() for part in draft.parts)
        if has_any and not outcome.after.groups[draft.owner].is_held:
            kind = draft.stacked()["kind"]
            yield from draft.problems_at(is_of_a_treaty[kind], "kind", kind, "applies only to reinsurance held", remedy)


def _premiums_of_derived_treaties(outcome: Outcome) -> Iterator[Problem]:
    if not outcome.loaded(TableName.ACTUALS, TableName.REINSURANCE) and not outcome.changes(TableName.TREATY_TERMS):
        return
    cessions = outcome.after.cessions
    deriving = {treaty for treaty in cessions if any(cession.derive for cession in cessions[treaty].values())}
    deriving -= {name for name, treaty in outcome.after.treaties.items() if treaty.settlements}
    linked = {draft.owner: draft for draft in outcome.loaded(TableName.REINSURANCE) if draft.owner in deriving}
    linked |= {
        name: cause for name, cause in outcome.causes(TableName.TREATY_TERMS).items() if cause and name in deriving
    }
    for draft in outcome.loaded_and_stored([TableName.ACTUALS], linked):
        if draft.owner in deriving:
            kind = draft.stacked()["kind"]
            message = f"would count twice, since {draft.owner} derives its premiums from its underlying groups"
            yield from draft.problems_at(
                kind == kinds.PREMIUM,
                "kind",
                kind,
                message,
                "Leave it out, or do not derive. If it is a settlement, say so in `treaty_terms`.",
            )


def _ultimates_beside_allocated_claims(outcome: Outcome) -> Iterator[Problem]:
    """What was paid by a whole portfolio cannot be told from a group's own actuals."""
    if not outcome.changes(TableName.CLAIMS, TableName.ALLOCATIONS, TableName.GROUPS):
        return
    groups = outcome.after.groups
    since = outcome.after.claims_allocated_since
    earlier = outcome.before.claims_allocated_since
    allocating = {
        draft.key[0]: draft
        for draft in outcome.loaded(TableName.ALLOCATIONS)
        if since.get(draft.key[0], FOREVER) < earlier.get(draft.key[0], FOREVER)
    }
    causes = {group: allocating[terms.portfolio] for group, terms in groups.items() if terms.portfolio in allocating}
    for draft in outcome.loaded_and_stored([TableName.CLAIMS], outcome.with_other_terms() | causes):
        if draft.portfolio:
            continue  # its roll-forward counts what is allocated
        portfolio = groups[draft.owner].portfolio
        rows = draft.stacked()
        if "ultimate" in rows and since.get(portfolio, FOREVER) <= parse_day(draft.key[0]):
            lacks_paid = ~np.isnan(rows["ultimate"]) & np.isnan(rows.get("paid", np.nan))
            message = f"does not say what is left to pay, since the claims of {portfolio} are allocated"
            yield from draft.problems_at(
                lacks_paid, "ultimate", rows["ultimate"], message, "Give paid, or outstanding."
            )


def _curves_that_cannot_be_fitted(outcome: Outcome) -> Iterator[Problem]:
    """Of the curves that a group uses, on the dates that the load bears on and that are not superseded by then."""
    if not outcome.loaded(TableName.CURVES, TableName.CURVE_RULES, *TABLES_OF_TERMS):
        return
    if not outcome.after.view.records([TableName.CURVE_RULES]):
        return
    market = outcome.after.market
    groups = outcome.after.groups.values()
    used = {name for terms in groups for name in curves_read_by(terms)}
    used_before = {name for terms in outcome.before.groups.values() for name in curves_read_by(terms)}
    rules = {draft.key[0]: draft for draft in outcome.loaded(TableName.CURVE_RULES)}
    rates = {draft.key: draft for draft in outcome.loaded(TableName.CURVES)}
    for name in sorted(used & market.rules.keys()):
        dates = market.curve_dates(name)
        first_needed = min(terms.first_locked_in for terms in groups if name in curves_read_by(terms))
        superseded = [day for day in dates if day <= first_needed][:-1]
        for day in dates[len(superseded) :]:
            cause = rules.get(name) or rates.get((market.base_of(name), iso(day)))
            if cause or name not in used_before:
                try:
                    market.curve(name, day)
                except Refused as refusal:
                    message = f"the rule for {name!r} fails on {iso(day)}"
                    yield cause.problem(message, str(refusal)) if cause else Problem(message, str(refusal))
                    break
