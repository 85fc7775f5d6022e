"""The table `actuals`: cash paid and received, and the other figures of a period that are known only afterwards.

A group's rows are stored by calendar quarter, and each load adds to them. A row that the book has already is skipped,
so a file that grows through the year can be loaded again and again. `ledger.services.load.placing_actuals` finds those
rows, and gives the others their groups and booking dates.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ledger.domain import kinds, records
from ledger.domain.dates import NO_DATE, iso
from ledger.domain.errors import Problem
from ledger.domain.formats import FIRST_FORMAT, SECOND_FORMAT
from ledger.domain.records import TableName
from ledger.domain.terms import Model, Terms
from ledger.inputs.drafts import Draft
from ledger.inputs.files.batch import Batch, Reason
from ledger.inputs.files.cells import Text
from ledger.inputs.files.period_totals import pass_over_period_totals
from ledger.inputs.schema import NO, YES, Column, ColumnType, need
from ledger.inputs.stored_table import StoredTable
from ledger.inputs.tables.common import AMOUNT, GROUP, INCURRED, check_can_be_posted, check_incurred
from ledger.valuation.take_on import eve_of

_IS_ONLY_FOR_THE_VFA = kinds.by_kind(kinds.UNDERLYING_RETURN, kinds.UNDERLYING_ITEMS, kinds.UNDERLYING_WITHDRAWAL)
# These concern the asset for acquisition cash flows (28B-28E). Part of it can outlast the group's recognition (B35C).
_OF_THE_ASSET = (kinds.RECOVERABLE_AMOUNT, kinds.ASSET_TAKEN_ON, kinds.ASSET_ACQUIRED)
POSSIBLE_BEFORE_RECOGNITION = (kinds.ACQUISITION, kinds.OTHER_EXPENSE, *_OF_THE_ASSET)
_IS_FOR_THE_OVER_RETURN = kinds.by_kind(kinds.PVFP_REAL_WORLD, kinds.PVFP_RISK_NEUTRAL, kinds.EXCESS_RETURN)
_IS_A_FLOW = kinds.by_kind(
    *kinds.CASH,
    kinds.WRITE_OFF,
    kinds.COVERAGE_UNITS,
    kinds.UNDERLYING_RETURN,
    kinds.INVESTMENT_INCOME,
    kinds.OTHER_EXPENSE,
    kinds.UNDERLYING_WITHDRAWAL,
    kinds.EXCESS_RETURN,
    kinds.LOCAL_GAAP_RESULT,
)
# A level holds only on its day. A period's coverage units take the place of those expected, which a close has used.
CAN_BE_LATE = _IS_A_FLOW & ~kinds.by_kind(kinds.COVERAGE_UNITS)


def _check_against_group(draft: Draft, terms: Terms) -> Iterator[Problem]:
    actuals = draft.stacked()
    kind = actuals["kind"]
    date = actuals["date"]
    yield from check_can_be_posted(draft, actuals["amount"], terms)
    if date.min() > terms.recognition_date:
        return  # nearly always, which spares the searches below
    recognised = iso(terms.recognition_date)
    booked = records.booking_dates(actuals)
    has_given_balances = terms.model is not Model.PAA or terms.opening_unearned_premium is not None
    if terms.is_taken_on and has_given_balances:  # which may hold the cash already
        is_history = (date <= eve_of(terms)) & (booked > date)
        message = f"belongs to the opening balances of {terms.group}, taken on {recognised}, so it cannot be late"
        remedy = "Load it without --late or a booking_date, or use `ifrs17 restate` if the take-on is closed."
        yield from draft.problems_at(is_history, "date", date, message, remedy)
    is_early = booked < terms.recognition_date
    may_be_early = _possible_before_recognition(terms)[kind]
    message = f"is before {terms.group} is recognised, {recognised}"
    remedy = "A group is recognised by its first payment (25), and a take-on leaves earlier cash out."
    yield from draft.problems_at(is_early & ~may_be_early, "date", date, message, remedy)


def _possible_before_recognition(terms: Terms) -> np.ndarray:
    """By kind. A PAA group that is taken on may bring what was received and paid on its contracts until then."""
    if not terms.is_taken_on:
        return kinds.by_kind(*POSSIBLE_BEFORE_RECOGNITION)
    return kinds.by_kind(*kinds.CASH, kinds.WRITE_OFF) if terms.model is Model.PAA else kinds.by_kind()


def _check_on_arrival(draft: Draft, terms: Terms) -> Iterator[Problem]:
    if terms.model is not Model.VFA:
        kind = draft.stacked()["kind"]
        if (needs_vfa := _IS_ONLY_FOR_THE_VFA[kind]).any():
            remedy = "Use investment_income for a group under another model."
            yield from draft.problems_at(needs_vfa, "kind", kind, "applies only to VFA groups", remedy)


def _format_under_terms(draft: Draft, terms: Terms) -> int:
    """The first release would pass over what is said of the asset once the group is recognised.

    Nor does it know of cash from before a take-on.
    """
    actuals = draft.stacked()
    if terms.is_taken_on and actuals["date"].min() < terms.recognition_date:
        return SECOND_FORMAT
    is_of_the_asset = kinds.by_kind(*_OF_THE_ASSET)[actuals["kind"]]
    is_after_recognition = actuals["date"][is_of_the_asset] >= terms.recognition_date
    return SECOND_FORMAT if is_after_recognition.any() else FIRST_FORMAT


def _idle_rows(draft: Draft, terms: Terms) -> Iterator[str]:
    """A group with a CSM may give the over-return's figures under any policy, since a what-if can change that."""
    kind = draft.stacked()["kind"]
    if terms.model is not Model.VFA and _IS_ONLY_FOR_THE_VFA[kind].any():
        yield "the actuals of its underlying items have no effect, since it is no VFA group"
    if terms.model is not Model.PAA and (kind == kinds.WRITE_OFF).any():
        written_off = terms.show(float(draft.stacked()["amount"][kind == kinds.WRITE_OFF].sum()))
        yield (
            f"the write_off of {written_off} has no effect, since it is no PAA group: a premium that does not come is "
            "an experience adjustment when it falls due (B96(a)), and one still to come leaves with a new estimate"
        )
    if terms.model is Model.PAA or terms.is_held:
        for idle in np.unique(kind[_IS_FOR_THE_OVER_RETURN[kind]]).tolist():
            yield f"the actual {kinds.KINDS[idle]} has no effect: it is for contracts issued that have a CSM"


def _check_rows(batch: Batch) -> None:
    if batch.layout.across:
        _pass_over_empty_cells(batch)
    pass_over_period_totals(batch)
    names_a_contract = batch.given("contract")
    check_incurred(batch, kept_for=names_a_contract)
    batch.columns.pop("by_contract", None)
    if names_a_contract.any():
        batch.columns["by_contract"] = Text(names_a_contract.astype(np.int32), ["", YES])
    if batch.has("booking_date"):
        _check_booking_dates(batch)


def _check_booking_dates(batch: Batch) -> None:
    """No row is booked before it happens, so only a later day says something."""
    is_later = batch.array("booking_date") > batch.array("date")
    batch.columns["booking_date"] = np.where(is_later, batch.array("booking_date"), np.int32(NO_DATE))
    message = "is after its date, but a row of this kind holds only for its own day or period"
    batch.report(is_later & ~CAN_BE_LATE[batch.array("kind")], "booking_date", message, "Leave it blank.")


def _pass_over_empty_cells(batch: Batch) -> None:
    """A dash for a level, such as the underlying items, is no level of nil. Nor is nil in a month to come cash."""
    is_flow = _IS_A_FLOW[batch.array("kind")]
    batch.mark(batch.is_dash("amount") & ~is_flow, Reason.NO_VALUE)
    has_amount = batch.array("amount") != 0
    if batch.layout.across == "date" and has_amount.any():
        is_later = batch.array("date") > batch.array("date")[has_amount].max()
        batch.mark(is_later & is_flow, Reason.AFTER_THE_LAST_AMOUNT)
    batch.pass_over_marked()


ACTUALS = StoredTable(
    TableName.ACTUALS,
    "Cash paid and received, and other figures of the period",
    (
        replace(GROUP, note="The group's name. A row may name a contract instead"),
        Column(
            "contract",
            ColumnType.TEXT,
            "Gives a row without a group that of the contract's term in force on incurred, else of the nearest",
            synonyms="policy no, policy nr, policy ref, contract no, contract nr, no de police, numero de contrat",
            format=SECOND_FORMAT,
        ),
        need("date", ColumnType.DATE, "When it happened"),
        need(
            "kind",
            ColumnType.KIND,
            "What the amount is. acquisition_asset_used is the part of the asset for acquisition cash flows that "
            "belongs to the contracts added on that date (B35C); without any, the first contracts take it all. "
            "write_off is premium that will not be received",
            choices=kinds.ACTUAL_KINDS,
            second_format_choices=kinds.KINDS[kinds.ACQUISITION_ASSET_USED :],
        ),
        AMOUNT,
        INCURRED,
        Column("reference", ColumnType.TEXT, "Tells apart payments that are otherwise alike"),
        Column(
            "booking_date",
            ColumnType.DATE,
            "When it is booked, if that is later than date. Default with --late: the day after the last close",
            format=SECOND_FORMAT,
        ),
        Column(
            "by_contract",
            ColumnType.CHOICE,
            "With yes, a row that names its group is still known by its contract. `ifrs17 inputs` writes it",
            choices=(YES, NO),
            default=NO,
            format=SECOND_FORMAT,
        ),
    ),
    owner="group",
    identity=("date", "kind", "incurred", "reference", "contract", "booking_date"),
    stand_in="contract",
    keeps_stand_in="by_contract",
    when="date",
    by_quarter=True,
    merged=True,
    additive=True,
    across=("kind", "date"),
    synonyms="actual, realise, realises, reel, reels, flux reels",
    telltales=("valuation_date",),  # or a misspelt estimate would pass for cash
    large=True,
    check_rows=_check_rows,
    check_against_group=_check_against_group,
    check_on_arrival=_check_on_arrival,
    idle_rows=_idle_rows,
    format_of_place=lambda key, _order: FIRST_FORMAT if len(key) == 1 else SECOND_FORMAT,
    dated_by=records.booking_dates,
    advise_on_conflict=lambda _rows: "If it is a further payment, give it a reference of its own.",
    format_under_terms=_format_under_terms,
    is_always_turned=True,
)
