"""The tables `contracts` and `portfolios`: PAA contracts listed one by one, and the policies of their groups.

Until `ledger.inputs.extracts` has set them against the book, a load's contracts are kept apart only by portfolio and
by the group that they name. The checks against a group see what comes of that: booked states, term by term.
"""

from collections.abc import Iterator
from enum import StrEnum, auto

import numpy as np

from ledger.domain import kinds
from ledger.domain.dates import FOREVER, MONTHS, add_months, iso
from ledger.domain.errors import Problem
from ledger.domain.formats import FIRST_FORMAT, SECOND_FORMAT
from ledger.domain.policies import AcquisitionPolicy
from ledger.domain.records import Columns, TableName
from ledger.domain.terms import Model, Terms
from ledger.inputs.drafts import Draft
from ledger.inputs.files.batch import Batch
from ledger.inputs.schema import Column, ColumnType, keywords_of, need
from ledger.inputs.stored_table import StoredTable
from ledger.inputs.tables.common import CURRENCY, CURVE, PORTFOLIO, require_not_before
from ledger.inputs.tables.groups import OCI, PAA_POLICIES, RA_INTEREST, complete_policies, warn_of_oci_beyond_the_paa
from ledger.valuation.contract_history import are_last_of_term, booking_dates, with_last_days_of_cover
from ledger.valuation.contract_states import issue_dates, known_from
from ledger.valuation.contracts import beyond_a_year

REVISION = "ledger_revision"  # many policy systems have a column `revision` of their own, which means something else
_MOST_REVISIONS = 100_000


class Profitability(StrEnum):
    REMAINING = auto()  # 16(c)
    ONEROUS = auto()  # 16(a)
    PROFITABLE = auto()  # 16(b): no significant possibility of becoming onerous


def _check_portfolio_rows(batch: Batch) -> None:
    complete_policies(batch)
    warn_of_oci_beyond_the_paa(batch, np.ones(len(batch), bool))


def _check_rows(batch: Batch) -> None:
    require_not_before(batch, "end_date", "start_date")
    revisions = batch.amounts(REVISION)
    batch.report(revisions % 1 != 0, REVISION, "is not a whole number", "Count a term's rows from 1.")


def days_of_recognition(contracts: Columns, is_onerous: bool = False) -> np.ndarray:
    """The day by which each row needs its group: its start, or its issue if it is onerous (25), but not before it is
    booked. A row that another replaces by that day needs none."""
    booked = booking_dates(contracts)
    days = np.maximum(issue_dates(contracts) if is_onerous else contracts["start_date"], booked)
    is_replaced = ~are_last_of_term(contracts) & (np.roll(booked, -1) <= days)
    return np.where(is_replaced, FOREVER, days)


def _check_against_group(draft: Draft, terms: Terms) -> Iterator[Problem]:
    contracts = draft.stacked()
    starts = contracts["start_date"]
    ends = contracts["end_date"]
    is_first = contracts[REVISION] == 1  # 22 and 59(a) go by a contract as it was first recognised
    message = f"is its start_date, so it has no cover where end_date_is first_day_without, as in {terms.group}"
    has_no_cover = with_last_days_of_cover(contracts, terms)["end_date"] < starts
    has_no_cover &= is_first & (contracts["premium"] != 0)
    yield from draft.problems_at(has_no_cover, "end_date", ends, message, "Correct it.")

    if terms.acquisition is AcquisitionPolicy.EXPENSE:
        message = "ends more than a year after its start, so acquisition costs cannot be expensed (59(a))"
        is_too_long = is_first & beyond_a_year(with_last_days_of_cover(contracts, terms))
        yield from draft.problems_at(is_too_long, "end_date", ends, message, "Set acquisition to defer.")

    if not terms.is_taken_on:
        message = f"is before {terms.group} is recognised, {iso(terms.recognition_date)} (25)"
        remedy = "Correct it, or take the group on by giving it a locked_in_date."
        is_early = days_of_recognition(contracts) < terms.recognition_date
        yield from draft.problems_at(is_early, "start_date", starts, message, remedy)

    if not terms.cohort_exemption:
        issued = issue_dates(contracts)
        too_late = is_first & (issued > add_months(issued[is_first].min(initial=issued.max()), MONTHS["year"]))
        message = "is over a year after the group's first (22)"
        yield from draft.problems_at(too_late, "start_date", issued, message, "Use another group.")


def _format_under_terms(draft: Draft, terms: Terms) -> int:
    """The first release would close a group that is taken on without the opening balances that its contracts give."""
    return SECOND_FORMAT if terms.is_taken_on else FIRST_FORMAT


def _idle_rows(draft: Draft, terms: Terms) -> Iterator[str]:
    if terms.model is not Model.PAA:
        yield "`contracts` have no effect on its revenue, since it is no PAA group"


PORTFOLIOS = StoredTable(
    TableName.PORTFOLIOS,
    "The policies of the PAA groups that contracts are sorted into",
    (
        PORTFOLIO,
        CURRENCY,
        CURVE,
        Column(
            "profitable_below",
            ColumnType.RATE,
            "A combined ratio below this has no significant possibility of becoming onerous (16(b))",
            low=0,
            high=1,
            least_percentage=1,
            blank_is_nil=True,
        ),
        Column(
            "take_on_date",
            ColumnType.DATE,
            "The groups whose contracts have begun by this day are taken on at it",
            format=SECOND_FORMAT,
        ),
        *PAA_POLICIES,
        RA_INTEREST,
        OCI,
    ),
    key=("portfolio",),
    tags=True,
    synonyms="portefeuilles",
    check_rows=_check_portfolio_rows,
)

CONTRACTS = StoredTable(
    TableName.CONTRACTS,
    "PAA contracts, earned one by one",
    (
        need("contract", ColumnType.TEXT, "Its number, which a renewal may keep"),
        PORTFOLIO,
        Column("group", ColumnType.TEXT, "Default: by portfolio, year of issue and profitability"),
        Column("issue_date", ColumnType.DATE, "Default: the start date"),
        need("start_date", ColumnType.DATE, "The first day of cover", synonyms="coverage start"),
        need(
            "end_date",
            ColumnType.DATE,
            "The last day of cover, unless end_date_is says otherwise",
            synonyms="coverage end",
        ),
        need(
            "premium",
            ColumnType.AMOUNT,
            "For the whole cover",
            synonyms="prime, written premium",
            signed_as=kinds.PREMIUM,
        ),
        Column(
            "commission",
            ColumnType.AMOUNT,
            "Acquisition costs of the contract",
            blank_is_nil=True,
            signed_as=kinds.ACQUISITION,
        ),
        Column("cancellation_date", ColumnType.DATE, "The last day of cover, if it was cancelled"),
        Column(
            "profitability",
            ColumnType.CHOICE,
            "Default: from combined_ratio, else remaining (18)",
            choices=keywords_of(Profitability),
        ),
        Column(
            "combined_ratio",
            ColumnType.RATE,
            "Expected at issue; above 1 is onerous",
            low=0,
            high=10,
            least_percentage=3,
        ),
        Column(
            "effective_date",
            ColumnType.DATE,
            "From when a change in the premium or commission is earned; default: the start of the open period",
            read_as_if_lacking="start_date",
            format=SECOND_FORMAT,
        ),
        Column(
            "booking_date",
            ColumnType.DATE,
            "No earlier close sees the row; default: the day after the last close",
            format=SECOND_FORMAT,
        ),
        Column(
            REVISION,
            ColumnType.NUMBER,
            "Numbers the rows of one term from 1, where they are its successive totals and not its parts",
            low=1,
            high=_MOST_REVISIONS,
            format=SECOND_FORMAT,
        ),
    ),
    owner="group",
    provisional_key=("portfolio",),
    identity=("contract",),
    merged=True,
    synonyms="policies, contrats, polices",
    large=True,
    check_rows=_check_rows,
    check_against_group=_check_against_group,
    format_under_terms=_format_under_terms,
    idle_rows=_idle_rows,
    listed=("premium", "commission"),
    totalled=("premium", "commission"),
    dated_by=known_from,
)
