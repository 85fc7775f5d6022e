"""The tables `contracts` and `portfolios`: PAA contracts listed one by one, and the policies of their groups.

One record holds all the contracts of a group, and each load adds to it. Until `ledger.inputs.aggregation` has given
them their groups, the rows are kept apart by portfolio and year of issue.
"""

from collections.abc import Iterator
from enum import StrEnum, auto

import numpy as np

from ledger.domain import kinds
from ledger.domain.dates import MONTHS, add_months, iso, year_of
from ledger.domain.errors import Problem
from ledger.domain.notices import NoticeCode, warn
from ledger.domain.policies import AcquisitionPolicy
from ledger.domain.records import TableName
from ledger.domain.terms import Model, Terms
from ledger.inputs.drafts import MOST_ROWS_BLAMED, Draft, Reading
from ledger.inputs.files.batch import Batch
from ledger.inputs.files.cells import Text
from ledger.inputs.schema import Column, ColumnType, keywords_of, need
from ledger.inputs.stored_table import BookInputs, StoredTable
from ledger.inputs.tables.common import CURRENCY, CURVE, PORTFOLIO, require_not_before
from ledger.inputs.tables.groups import OCI, PAA_POLICIES, RA_INTEREST, complete_policies, warn_of_oci_beyond_the_paa
from ledger.valuation.contracts import beyond_a_year, issue_dates


class Profitability(StrEnum):
    REMAINING = auto()  # 16(c)
    ONEROUS = auto()  # 16(a)
    PROFITABLE = auto()  # 16(b): no significant possibility of becoming onerous


def _check_portfolio_rows(batch: Batch) -> None:
    complete_policies(batch)
    warn_of_oci_beyond_the_paa(batch, np.ones(len(batch), bool))


def _check_rows(batch: Batch) -> None:
    require_not_before(batch, "end_date", "start_date")
    issued = issue_dates({name: batch.dates(name) for name in ("issue_date", "start_date")})
    # A contract that is cancelled from the outset has the day before as its last day of cover.
    too_early = batch.given("cancellation_date") & (batch.dates("cancellation_date") < issued - 1)
    batch.report(too_early, "cancellation_date", "is before the contract was issued", "Correct it.")
    cohorts, codes = np.unique(year_of(issued), return_inverse=True)
    batch.columns["cohort"] = Text(codes, [str(year) for year in cohorts.tolist()])


def _check_against_group(draft: Draft, terms: Terms) -> Iterator[Problem]:
    contracts = draft.stacked()
    if terms.is_taken_on:
        message = "is taken on, so it cannot earn contract by contract"
        yield draft.problem(message, "Use another group.", value=terms.group)

    if terms.acquisition is AcquisitionPolicy.EXPENSE:
        message = "ends more than a year after its start, so acquisition costs cannot be expensed (59(a))"
        ends = contracts["end_date"]
        yield from draft.problems_at(beyond_a_year(contracts), "end_date", ends, message, "Set acquisition to defer.")

    starts = contracts["start_date"]
    message = f"is before {terms.group} is recognised, {iso(terms.recognition_date)} (25)"
    yield from draft.problems_at(starts < terms.recognition_date, "start_date", starts, message, "Correct it.")

    if not terms.cohort_exemption:
        issued = issue_dates(contracts)
        too_late = issued > add_months(issued.min(), MONTHS["year"])
        message = "is over a year after the group's first (22)"
        yield from draft.problems_at(too_late, "start_date", issued, message, "Use another group.")


def _idle_rows(draft: Draft, terms: Terms) -> Iterator[str]:
    if terms.model is not Model.PAA:
        yield "`contracts` have no effect on its revenue, since it is no PAA group"


def _warn_of_long_cohorts(reading: Reading, book: BookInputs) -> None:
    """Each load may lie within a year, and all of them together not."""
    named = {group for group in reading.owners(TableName.CONTRACTS) if group in book.groups}
    without_exemption = {group for group in named if not book.groups[group].cohort_exemption}
    for record, contracts in book.view.contents_in_turn(book.view.records([TableName.CONTRACTS], without_exemption), 1):
        issued = issue_dates(contracts)
        if issued.max() > add_months(issued.min(), MONTHS["year"]):
            warn(
                NoticeCode.COHORT_BEYOND_A_YEAR,
                f"{record.owner}: its contracts were issued more than a year apart (22). Put the later ones in "
                "another group, or set cohort_exemption.",
            )


def _check_membership(reading: Reading, book: BookInputs) -> Iterator[Problem]:
    """The composition of a group is never reassessed (24), so a contract is in one group only."""
    if not reading.has_any(TableName.CONTRACTS):
        return
    group_of: dict[str, str] = {}
    for record in book.view.records([TableName.CONTRACTS]):
        [(_, contracts)] = book.view.contents([record])  # one at a time, since each may be large
        numbers = contracts["contract"].tolist()
        for number in sorted(group_of.keys() & numbers)[:MOST_ROWS_BLAMED]:
            yield from _in_two_groups(reading, number, group_of[number], record.owner)
        group_of |= dict.fromkeys(numbers, record.owner)


def _in_two_groups(reading: Reading, number: str, first: str, second: str) -> Iterator[Problem]:
    draft = reading.find(TableName.CONTRACTS, second) or reading.find(TableName.CONTRACTS, first)
    if draft:
        index = int(np.argmax(draft.stacked()["contract"] == number))
        message = f"would be in both {first} and {second}"
        yield draft.problem(message, "A contract never changes group (24).", index, column="contract", value=number)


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
        need("contract", ColumnType.TEXT, "Its number, unique in the book"),
        PORTFOLIO,
        Column("group", ColumnType.TEXT, "Default: by portfolio, year of issue and profitability"),
        Column("issue_date", ColumnType.DATE, "Default: the start date"),
        need("start_date", ColumnType.DATE, "The first day of cover", synonyms="coverage start"),
        need("end_date", ColumnType.DATE, "The last day of cover", synonyms="coverage end"),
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
    ),
    owner="group",
    provisional_key=("portfolio", "cohort"),
    identity=("contract",),
    merged=True,
    synonyms="policies, contrats, polices",
    large=True,
    check_rows=_check_rows,
    check_against_group=_check_against_group,
    idle_rows=_idle_rows,
    check_against_book=_check_membership,
    warn_against_book=_warn_of_long_cohorts,
    listed=("premium", "commission"),
    totalled=("premium", "commission"),
    dated_by=issue_dates,
    filled_in_later="cancellation_date",
)
