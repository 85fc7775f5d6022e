"""Rows of `claims` and `assumptions` that name a portfolio which cannot take them.

A portfolio's groups may still be made from its contracts, so one that has none yet draws only a warning.
"""

from collections.abc import Iterator

import numpy as np

from ledger.domain.dates import iso, parse_day
from ledger.domain.errors import Problem, listed, nearest
from ledger.domain.notices import NoticeCode, warn
from ledger.domain.records import TableName
from ledger.domain.terms import Model, Terms
from ledger.inputs.drafts import Draft
from ledger.inputs.outcome import Outcome
from ledger.inputs.stored_table import BookInputs


def conflicts(outcome: Outcome) -> Iterator[Problem]:
    drafts = [draft for draft in outcome.loaded(TableName.CLAIMS, TableName.ASSUMPTIONS) if draft.portfolio]
    if not drafts:
        return
    book = outcome.after
    known = {terms.portfolio for terms in book.groups.values()}
    known |= {record.key[0] for record in book.view.records([TableName.PORTFOLIOS])}
    for draft in drafts:
        members = [terms for terms in book.groups.values() if terms.portfolio == draft.portfolio]
        if draft.portfolio not in known:
            remedy = f"{nearest(draft.portfolio, known)} A new one needs a row in `portfolios` or `groups`.".strip()
            yield draft.problem("is an unknown portfolio", remedy, column="portfolio", value=draft.portfolio)
        elif draft.table.name == TableName.CLAIMS:
            covered = book.groups_covered(draft.portfolio, parse_day(draft.key[0]))
            yield from _of_review(draft, [book.groups[group] for group in covered], members)
            _warn_of_groups_taken_in(draft, covered, book)
        elif members and all(terms.model is not Model.PAA for terms in members):
            text = f"{draft.portfolio}: `assumptions` have no effect, since they apply only to PAA groups."
            warn(NoticeCode.INPUT_WITHOUT_EFFECT, text)


def _of_review(draft: Draft, covered: list[Terms], members: list[Terms]) -> Iterator[Problem]:
    day = parse_day(draft.key[0])
    is_history = any(terms.is_taken_on and day < terms.recognition_date for terms in members)
    if not covered and not is_history:
        warn(
            NoticeCode.INPUT_WITHOUT_EFFECT,
            f"{draft.portfolio}: its `claims` of {iso(day)} have no effect so far, since it has no group in the book "
            "on that day that lacks `claims` of its own of that date.",
        )
    if len(currencies := sorted({terms.currency for terms in covered})) > 1:
        message = f"has groups in {listed(currencies)}, and its claims can be in only one currency"
        remedy = "Give the groups in the other currencies rows of their own, of the same date."
        yield draft.problem(message, remedy, column="portfolio", value=draft.portfolio)
    risk = draft.stacked().get("risk_adjustment")
    with_formula = [terms.group for terms in covered if terms.has_formula_for_risk]
    if risk is not None and with_formula:
        message = f"stands beside the ra_percent or cost_of_capital of {listed(with_formula)}"
        yield from draft.problems_at(np.nan_to_num(risk) != 0, "risk_adjustment", risk, message, "Keep one.")


def _warn_of_groups_taken_in(draft: Draft, covered: list[str], book: BookInputs) -> None:
    """If the portfolio's figures leave out a group that had a reserve of its own, that reserve is lost."""
    day = parse_day(draft.key[0])
    newly_covered = set(covered) - set(book.groups_covered(draft.portfolio, day - 1))
    taken_in = sorted(group for group in newly_covered if book.groups[group].first_day_in_book < day)
    if taken_in:
        warn(
            NoticeCode.DOUBTFUL_READING,
            f"{draft.portfolio}: its `claims` of {iso(day)} also cover {listed(taken_in)}, and replace what was "
            "reviewed apart until then. If they leave out such a group's claims, give it a row of that date.",
        )
