"""The group of an actual that names a contract: that of the term in force on `incurred`, else of the nearest term."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple, TypeAlias

import numpy as np

from ledger.domain import kinds, records
from ledger.domain.dates import NO_DATE
from ledger.domain.errors import Problem, counted, listed
from ledger.domain.notices import NoticeCode, warn
from ledger.domain.records import Columns, TableName
from ledger.inputs.drafts import Reading
from ledger.inputs.extracts.lookup import FoundTerms
from ledger.inputs.files.batch import StatedCurrency
from ledger.inputs.listing import Listing, distinct

TermsOf: TypeAlias = Callable[[np.ndarray], FoundTerms]  # for some distinct contract numbers

_MOST_DIGITS = 20  # of a contract number
_NUMBERS_TRIED = 100  # enough to learn how many digits the book's numbers have
_DAYS_IN_ADVANCE = 92  # a renewal is offered no sooner than about three months before its cover


class Placed(NamedTuple):
    """By row."""

    groups: np.ndarray  # blank where the number is unknown
    may_be_for_a_renewal: np.ndarray  # it is the whole premium of a term that is about to begin in another group
    awaits_a_renewal: np.ndarray  # it is a premium paid in advance for a day after the last term


def groups_of(actuals: Columns, terms_of: TermsOf) -> Placed:
    """Of two terms that are as near, the earlier is taken."""
    numbers = actuals["contract"]
    days = records.incurred_dates(actuals)
    is_undated_premium = (actuals["kind"] == kinds.PREMIUM) & (actuals.get("incurred", NO_DATE) == NO_DATE)
    asked = distinct(numbers)
    terms = terms_of(numbers[asked.firsts])
    in_order = np.lexsort((terms.first_day, terms.asked))
    counts = np.bincount(terms.asked, minlength=len(asked.firsts))
    first_terms = (np.cumsum(counts) - counts)[asked.of_row]
    counts = counts[asked.of_row]

    groups = np.full(len(numbers), "", object)
    least_distance = np.full(len(numbers), np.inf)
    may_be_for_a_renewal = np.zeros(len(numbers), bool)
    awaits_a_renewal = (actuals["kind"] == kinds.PREMIUM) & (days > actuals["date"])
    for renewals in range(counts.max(initial=0)):
        rows = np.flatnonzero(counts > renewals)
        term = in_order[first_terms[rows] + renewals]
        distance = np.maximum(terms.first_day[term] - days[rows], days[rows] - terms.last_day[term]).clip(0)
        is_better = (distance < least_distance[rows]) | (distance == 0)
        groups[rows[is_better]] = terms.group[term[is_better]]
        least_distance[rows[is_better]] = distance[is_better]
        is_to_begin = (days[rows] < terms.first_day[term]) & (distance <= _DAYS_IN_ADVANCE)
        is_its_premium = is_undated_premium[rows] & (np.abs(actuals["amount"][rows]) == terms.premium[term])
        may_be_for_a_renewal[rows] |= is_to_begin & is_its_premium & (terms.group[term] != groups[rows])
        awaits_a_renewal[rows] &= days[rows] > terms.last_day[term]
    return Placed(groups, may_be_for_a_renewal, awaits_a_renewal)


def warn_of_renewal_premiums(listing: Listing, placed: Placed) -> None:
    _warn_of_the_ending_term(
        listing,
        placed.may_be_for_a_renewal,
        "has paid the premium of its renewal before that begins",
        "If it is for the renewal, withdraw it and load it with the renewal's first day as incurred.",
    )
    _warn_of_the_ending_term(
        listing,
        placed.awaits_a_renewal,
        "has paid in advance for a day after its cover, but no renewal is known",
        "Withdraw it before the close, and load it again with the renewal, if need be with --late.",
    )


def _warn_of_the_ending_term(listing: Listing, rows: np.ndarray, found: str, remedy: str) -> None:
    if rows.any():
        total = np.abs(listing.columns["amount"][rows]).sum()
        message = (
            f"{found}, and the payment goes to the term that is ending "
            f"({counted(rows.sum(), 'such row')}, {total:,.2f})"
        )
        warn(NoticeCode.DOUBTFUL_READING, str(listing.problems_at(rows, "contract", message, remedy)[0]))


def with_the_books_zeros(unknown: np.ndarray, terms_of: TermsOf) -> dict[str, str]:
    """A spreadsheet makes 123 of 00123. For unknown numbers, the one contract that differs only in leading zeros."""
    numbers = [number for number in dict.fromkeys(unknown.tolist()) if number.isdecimal()]
    spread = numbers[:: max(len(numbers) // _NUMBERS_TRIED, 1)]
    widths = {len(known) for known in _known_spellings(spread, set(range(1, _MOST_DIGITS + 1)), terms_of)}
    by_value: dict[str, list[str]] = {}
    for known in _known_spellings(numbers, widths, terms_of):
        by_value.setdefault(known.lstrip("0"), []).append(known)
    return {number: found[0] for number in numbers if len(found := by_value.get(number.lstrip("0"), [])) == 1}


def _known_spellings(numbers: list[str], widths: set[int], terms_of: TermsOf) -> list[str]:
    spellings = np.array(sorted({number.lstrip("0").zfill(width) for number in numbers for width in widths}), object)
    return spellings[np.unique(terms_of(spellings).asked)].tolist() if len(spellings) else []


def unknown_contracts(listing: Listing, rows: np.ndarray) -> Iterator[Problem]:
    remedy = (
        "Load its row of `contracts` first, or in the same load. If that is not to be had yet, give this row a group, "
        "or load it later with --late."
    )
    blamed = listing.problems_at(rows, "contract", "is no contract of the book or of this load", remedy)
    yield from blamed
    if others := int(rows.sum()) - len(blamed):
        numbers = listed(dict.fromkeys(listing.columns["contract"][rows][len(blamed) :].tolist()))
        yield Problem(f"{counted(others, 'more row')} of actuals with an unknown contract: {numbers}")


def give_groups_to_currencies(reading: Reading) -> None:
    """What a sheet says of the currency of rows without a group is now said of each of their groups."""
    statements = reading.currencies[TableName.ACTUALS]
    statements += [
        of_group for stated in statements if stated.rows is not None for of_group in _for_each_group(stated, reading)
    ]


def _for_each_group(stated: StatedCurrency, reading: Reading) -> Iterator[StatedCurrency]:
    assert stated.rows is not None
    for draft in reading.of(TableName.ACTUALS):
        for part in draft.parts:
            if (part.origin.file, part.origin.sheet) == (stated.fault.file, stated.fault.sheet):
                rows = np.intersect1d(part.row_numbers, stated.rows)
                if len(rows):
                    is_of_a_row = stated.fault.row == stated.rows[0]  # and not of a title or a header
                    fault = replace(stated.fault, row=int(rows[0])) if is_of_a_row else stated.fault
                    yield stated._replace(group=draft.owner, fault=fault, rows=None)
