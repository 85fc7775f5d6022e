"""The table `transition`: how a group's opening margin is found at transition (C3-C24B), or when acquired (B93-B95A).

A group has at most one row, which becomes part of its `Terms`. Each approach needs its own columns, and must agree with
the group's row of `groups`.
"""

from collections.abc import Iterator

from ledger.domain import kinds
from ledger.domain.errors import Problem
from ledger.domain.records import TableName
from ledger.domain.terms import Approach, Model, Terms
from ledger.inputs.drafts import Draft, Reading
from ledger.inputs.files.batch import Batch
from ledger.inputs.schema import Column, ColumnType, keywords_of, need, share
from ledger.inputs.stored_table import BookInputs, StoredTable
from ledger.inputs.tables.common import GROUP

_COLUMN_NEEDED = {
    Approach.FULL_RETROSPECTIVE: "date",
    Approach.FAIR_VALUE: "fair_value",
    Approach.PORTFOLIO_TRANSFER: "consideration",
    Approach.BUSINESS_COMBINATION: "consideration",
}

_OF_THE_MODIFIED_APPROACH = ("past_risk_release", "earned", "earned_share")
_OF_THE_GENERAL_MODEL = ("past_net_cash", "past_discounting", "past_interest")  # C11-C16
_OF_THE_VARIABLE_FEE = ("past_charges", "past_payments")  # C17


def idle_columns(terms: Terms) -> Iterator[str]:
    """What a group's row of `transition`, or of `groups`, states and its approach does not read."""
    if terms.approach is None:
        return
    read = {"approach", _COLUMN_NEEDED.get(terms.approach)}
    if terms.model is Model.VFA:
        read.add("underlying_items")  # their roll-forward opens from it
    if terms.approach is Approach.MODIFIED_RETROSPECTIVE:
        read.update(_OF_THE_MODIFIED_APPROACH)
        read.update(_OF_THE_VARIABLE_FEE if terms.model is Model.VFA else _OF_THE_GENERAL_MODEL)
    for name, value in terms.transition.stated().items():
        if value and name not in read:
            yield f"{name} in `transition` has no effect on a {terms.model} group under {terms.approach}"
    if terms.opening_loss_component and not terms.is_held and terms.model is not Model.PAA:
        yield "opening_loss_component has no effect, since its row in `transition` finds the margin"
    if terms.opening_underlying_items is not None and terms.transition.underlying_items is not None:
        yield "opening_underlying_items has no effect beside underlying_items in `transition`"


def _check_rows(batch: Batch) -> None:
    for approach, name in _COLUMN_NEEDED.items():
        missing = batch.is_one_of("approach", approach) & ~batch.given(name)
        batch.report(missing, name, f"is blank, and {approach} needs it", "Fill it in.")
    modified = batch.is_one_of("approach", Approach.MODIFIED_RETROSPECTIVE)
    both_or_neither = batch.given("earned") == batch.given("earned_share")
    batch.report(modified & both_or_neither, "earned_share", "or earned is needed", "Give one.")


def _check_against_book(reading: Reading, book: BookInputs) -> Iterator[Problem]:
    """Either of a group's two rows may be the one that has changed."""
    drafts = reading.drafts[TableName.GROUPS] | reading.drafts[TableName.TRANSITION]
    for draft in drafts.values():
        terms = book.groups.get(draft.owner)
        if terms and terms.approach:
            yield from _check_approach(draft, terms)


def _check_approach(draft: Draft, terms: Terms) -> Iterator[Problem]:
    approach = terms.approach
    if approach in (Approach.MODIFIED_RETROSPECTIVE, Approach.FAIR_VALUE) and terms.model is Model.PAA:
        message = f"{terms.group} is a PAA group and has no CSM to find"
        yield draft.problem(message, "Take it on with opening_unearned_premium.")
    elif terms.opening_csm is not None:
        yield draft.problem(f"{terms.group} has both an opening_csm and a row in transition", "Keep one.")
    elif approach is Approach.FULL_RETROSPECTIVE:
        if terms.first_day_in_book <= terms.recognition_date or terms.is_taken_on:
            yield draft.problem(f"{terms.group} is replayed from its recognition, so the transition date must be later")
    elif approach is Approach.MODIFIED_RETROSPECTIVE:
        if terms.model is Model.VFA:
            yield from _require_column(draft, terms, "underlying_items", instead_of="past_net_cash")  # C17
        else:
            yield from _require_column(draft, terms, "past_net_cash", instead_of="underlying_items")  # C12


def _require_column(draft: Draft, terms: Terms, name: str, instead_of: str) -> Iterator[Problem]:
    stated = terms.transition.stated()
    if name not in stated or instead_of in stated:
        yield draft.problem(f"{terms.group} is a {terms.model} group and needs {name}, not {instead_of}", column=name)


def _amount(name: str, note: str, signed_as: kinds.Kind | None = None, has_either_sign: bool = False) -> Column:
    return Column(name, ColumnType.AMOUNT, note, signed_as=signed_as, has_either_sign=has_either_sign)


TRANSITION = StoredTable(
    TableName.TRANSITION,
    "How a group's opening margin is found at transition, or when it is acquired",
    (
        GROUP,
        need("approach", ColumnType.CHOICE, "The approach", choices=keywords_of(Approach)),
        Column("date", ColumnType.DATE, "Full retrospective: the transition date, its first day in the book"),
        _amount(
            "past_net_cash",
            "Modified, GMM: cash in less cash out before transition (C12); if held, premiums less recoveries",
        ),
        _amount("past_discounting", "Modified, GMM: the fall in present value on discounting to inception"),
        _amount("past_interest", "Modified, GMM: interest accreted on the CSM (C15(a))"),
        _amount("past_risk_release", "Modified: risk adjustment released before transition (C14, C17)"),
        _amount("underlying_items", "Modified, VFA: their fair value at transition (C17(a))"),
        _amount("past_charges", "Modified, VFA: charged to policyholders before transition", kinds.PREMIUM),
        _amount("past_payments", "Modified, VFA: paid before transition without varying with the items", kinds.CLAIM),
        share("earned_share", "Modified: the share of the coverage units provided before transition"),
        Column("earned", ColumnType.AMOUNT, "Modified: instead of the share, the amount", low=0),
        _amount(
            "fair_value",
            "Fair value: that of the remaining coverage (C20); positive is a liability if issued, and an asset if held",
        ),
        _amount("consideration", "Acquired: received for the contracts (B94)", kinds.PREMIUM, has_either_sign=True),
    ),
    owner="group",
    synonyms="acquired",
    check_rows=_check_rows,
    check_against_book=_check_against_book,
)
