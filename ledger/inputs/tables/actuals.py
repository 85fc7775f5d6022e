"""The table `actuals`: cash paid and received, and the other figures of a period that are known only afterwards.

One record holds a group's rows of one calendar quarter, and each load adds to it. A row that the book has already is
skipped, so a file that grows through the year can be loaded again and again.
"""

from collections.abc import Iterator

import numpy as np

from ledger.domain import kinds
from ledger.domain.dates import iso
from ledger.domain.errors import Problem
from ledger.domain.formats import FIRST_FORMAT, SECOND_FORMAT
from ledger.domain.records import TableName
from ledger.domain.terms import Model, Terms
from ledger.inputs.drafts import Draft
from ledger.inputs.files.batch import Batch, Reason
from ledger.inputs.files.period_totals import pass_over_period_totals
from ledger.inputs.repeated_actuals import warn_of_overlaps
from ledger.inputs.schema import Column, ColumnType, need
from ledger.inputs.stored_table import StoredTable
from ledger.inputs.tables.common import AMOUNT, GROUP, INCURRED, check_can_be_posted, check_incurred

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


def _check_against_group(draft: Draft, terms: Terms) -> Iterator[Problem]:
    actuals = draft.stacked()
    kind = actuals["kind"]
    date = actuals["date"]
    yield from check_can_be_posted(draft, actuals["amount"], terms)
    if date.min() >= terms.recognition_date:
        return  # nearly always, which spares the searches below
    recognised = iso(terms.recognition_date)
    is_early = date < terms.recognition_date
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
    check_incurred(batch)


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
        GROUP,
        need("date", ColumnType.DATE, "When it happened"),
        need(
            "kind",
            ColumnType.KIND,
            "What the amount is. acquisition_asset_used is the part of the asset for acquisition cash flows that "
            "belongs to the contracts added on that date (B35C); without any, the first contracts take it all. "
            "write_off is premium that will not be received",
            choices=kinds.ACTUAL_KINDS,
            second_format_choices=(kinds.KINDS[kinds.ACQUISITION_ASSET_USED], kinds.KINDS[kinds.WRITE_OFF]),
        ),
        AMOUNT,
        INCURRED,
        Column("reference", ColumnType.TEXT, "Tells apart payments that are otherwise alike"),
    ),
    owner="group",
    identity=("date", "kind", "incurred", "reference"),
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
    warn_of_overlaps=warn_of_overlaps,
    format_under_terms=_format_under_terms,
    is_always_turned=True,
)
