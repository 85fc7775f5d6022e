"""Reviews from before a take-on are history. Without one of the day of the take-on, that was probably not meant."""

from collections.abc import Iterator

from ledger.domain.dates import iso, parse_day
from ledger.domain.errors import Problem, listed
from ledger.domain.notices import NoticeCode, warn
from ledger.domain.records import BOOK_WIDE, TableName, portfolio_named_by
from ledger.domain.terms import Terms
from ledger.inputs.outcome import Outcome
from ledger.inputs.stored_table import BookInputs


def conflicts(outcome: Outcome) -> Iterator[Problem]:
    book = outcome.after
    taken_on = [terms for terms in book.groups.values() if terms.is_taken_on] if _may_matter(outcome) else []
    if not taken_on:
        return
    without_opening: dict[str, None] = {}
    for draft in outcome.loaded_and_stored([TableName.CLAIMS], outcome.with_other_terms()):
        day = parse_day(draft.key[0])
        for terms in taken_on:
            is_its_own = draft.owner == terms.group or (draft.portfolio == terms.portfolio and not terms.is_held)
            if not is_its_own or day >= terms.recognition_date or _has_opening_claims(terms, book):
                continue
            if day == terms.recognition_date - 1:
                message = f"is the day before {terms.group} is taken on, so it would not be its opening liability"
                remedy = f"Date it {iso(terms.recognition_date)}, or take the group on a day earlier."
                yield draft.problem(message, remedy, column="valuation_date", value=iso(day))
            else:
                without_opening[terms.group] = None
    if without_opening:
        warn(
            NoticeCode.INPUT_WITHOUT_EFFECT,
            f"{listed(without_opening)}: `claims` from before the take-on are only history, and post nothing. The "
            "opening liability for incurred claims needs `claims` of the day of the take-on.",
        )


def _may_matter(outcome: Outcome) -> bool:
    return bool(outcome.loaded(TableName.CLAIMS) or outcome.with_other_terms())


def _has_opening_claims(terms: Terms, book: BookInputs) -> bool:
    of_day = [
        record
        for record in book.view.records([TableName.CLAIMS], [terms.group, BOOK_WIDE])
        if record.first_day == terms.recognition_date
    ]
    return any(record.owner or portfolio_named_by(record) == terms.portfolio for record in of_day)
