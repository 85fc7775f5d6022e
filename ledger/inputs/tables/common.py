"""The columns and the checks that several families of tables share."""

from collections.abc import Iterator

import numpy as np

from ledger.domain import kinds
from ledger.domain.dates import LAST_DAY, MONTHS, NO_DATE, add_months, is_month_end, iso
from ledger.domain.errors import Problem
from ledger.domain.kinds import Kind
from ledger.domain.money import LARGEST_MINOR, decimals_of
from ledger.domain.terms import Terms
from ledger.inputs.drafts import Draft
from ledger.inputs.files.batch import Batch
from ledger.inputs.schema import DECIMALS, Column, ColumnType, need
from ledger.valuation.market import LONGEST_TERM

LONGEST_TERM_IN_MONTHS = MONTHS["year"] * LONGEST_TERM
ROUNDING = 1e-9  # what floats may add to a sum of shares or a difference of years

GROUP = need("group", ColumnType.TEXT, "The group's name")
PORTFOLIO = need("portfolio", ColumnType.TEXT, "The portfolio's name")
CURRENCY = need("currency", ColumnType.CURRENCY, "ISO 4217 code; it sets the minor unit")
CURVE = need("curve", ColumnType.TEXT, "A curve's name, or none for no discounting")
VALUATION_DATE = need("valuation_date", ColumnType.DATE, "The date of the estimate")
AMOUNT = need("amount", ColumnType.AMOUNT, "Positive in its natural direction")
INCURRED = Column("incurred", ColumnType.DATE, "When the insured event happens; default: date")


def kind_column(*allowed: Kind, note: str = "What the amount is") -> Column:
    return need("kind", ColumnType.KIND, note, choices=tuple(kinds.KINDS[kind] for kind in allowed))


_CAN_BE_INCURRED = kinds.by_kind(*kinds.HAVE_A_DATE_OF_LOSS)
_IS_POSTED = kinds.by_kind(*kinds.CASH, kinds.WRITE_OFF)


def require_not_before(batch: Batch, name: str, earlier: str, remedy: str = "Correct one of them.") -> None:
    if batch.has(name) and batch.has(earlier):
        batch.report(_out_of_order(batch, earlier, name), name, f"is before its {earlier}", remedy)


def require_not_after(batch: Batch, name: str, later: str, remedy: str = "Correct one of them.") -> None:
    if batch.has(name) and batch.has(later):
        batch.report(_out_of_order(batch, name, later), name, f"is after its {later}", remedy)


def _out_of_order(batch: Batch, earlier: str, later: str) -> np.ndarray:
    return (batch.array(earlier) > batch.array(later)) & batch.given(later)


def counting_from(days: np.ndarray) -> np.ndarray:
    """The day that months are counted from. A month's first day is the same instant as the previous month's last."""
    return days - is_month_end(days - 1)


def fill_dates_from_months(batch: Batch, name: str, origins: np.ndarray) -> None:
    """Replace the column `name`, a count of months, by the `date` that it leads to. A stated date wins."""
    dates = batch.dates("date")
    if batch.has(name):
        months = batch.amounts(name).astype(np.int64)
        batch.report(batch.amounts(name) != months, name, "is not a whole month", "Round it.")
        counted = np.maximum(add_months(counting_from(origins), months), origins)
        batch.report(counted > LAST_DAY, name, "lies beyond 2299", "Shorten the projection.")
        dates = np.where((dates == NO_DATE) & batch.given(name), counted, dates).astype(np.int32)
        del batch.columns[name]
    batch.columns["date"] = dates
    batch.report(dates == NO_DATE, "date", "is blank", "Fill it in, or delete the row.")


def check_incurred(batch: Batch, kept_for: np.ndarray | bool = False) -> None:
    """Keep `incurred` only where it says something, so that spelling out the default changes nothing.

    `kept_for` are the rows in which it does so whatever their kind.
    """
    if not batch.has("incurred"):
        return
    incurred = batch.array("incurred")
    can_be_incurred = _CAN_BE_INCURRED[batch.array("kind")]
    says_something = (can_be_incurred | kept_for) & (incurred != batch.array("date"))
    batch.columns["incurred"] = np.where(says_something, incurred, np.int32(NO_DATE))
    is_too_late = can_be_incurred & _out_of_order(batch, "incurred", "date")
    batch.report(is_too_late, "incurred", "is after its date", "A claim is incurred on or before the day it is paid.")


def add_decimals(batch: Batch, currency_column: str) -> None:
    """They are stored with the currency, so that a later table of currencies cannot change a book."""
    if batch.has(currency_column):
        currencies = batch.text(currency_column)
        batch.columns[DECIMALS] = currencies.as_numbers(lambda code: decimals_of(code) if code else np.nan)


def check_not_before_recognition(draft: Draft, terms: Terms) -> Iterator[Problem]:
    """For a table whose key begins with its date."""
    date = draft.key[0]
    recognised = iso(terms.recognition_date)
    if date < recognised:
        message = f"is before the recognition of {terms.group}, {recognised}"
        yield draft.problem(message, "Correct one of the dates.", column=draft.table.when, value=date)


def check_can_be_posted(draft: Draft, amounts: np.ndarray, terms: Terms) -> Iterator[Problem]:
    largest = LARGEST_MINOR // 10**terms.decimals
    if max(amounts.max(), -amounts.min()) >= largest:
        is_too_large = _IS_POSTED[draft.stacked()["kind"]] & (np.abs(amounts) >= largest)
        message = f"is beyond the largest amount that can be posted, {largest:,}"
        yield from draft.problems_at(is_too_large, "amount", amounts, message, "Correct it.")
