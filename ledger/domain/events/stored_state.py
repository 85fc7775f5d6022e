"""What a close stores for the next one to open from.

These models are the stored schema and nothing else: the accounting works on `ledger.domain.state`, which may be renamed
and rearranged freely, and converts to and from them. Here no name, order or default may change, and
tests/compatibility pins them. Amounts are minor units, and days are counted from 1970-01-01.
"""

from typing import ClassVar

from pydantic import Field

from ledger.domain.events.base import StoredModel


class StoredEstimate(StoredModel):
    digest: str = Field(description="The blob that holds the estimate's rows")
    date: int = Field(description="Its valuation date")
    position: int = Field(description="The event of the input that it came from; 0 if it follows from assumptions")
    origin: str = Field("", description="The underlying group, where a quota share derives its cash flows")
    cuts: tuple[tuple[int, int, int], ...] = Field(
        (),
        description="A kind's number and two days: only its rows incurred after one, up to the other, apply",
    )
    guarantee: float = Field(0.0, description="The value of guarantees that it still carries, in major units")
    scale: tuple[float, ...] = Field((), description="Factors by kind in a what-if, so never in a book")


class StoredAccidentPeriod(StoredModel):
    FORMAT: ClassVar[int] = 2

    period: tuple[int, int] = Field(description="Its first and last day")
    pattern: str = Field(description="Its payment pattern, if it has one")
    outstanding: float = Field(0.0, description="Undiscounted, in major units like the other amounts")
    excess: float = Field(0.0, description="Paid since the review beyond what was outstanding")
    risk: float | None = Field(None, description="The risk adjustment, if anything has given one")
    risk_ratio: float | None = Field(None, description="Its ratio to what was outstanding at the review")
    incurred: tuple[tuple[int, float], ...] = Field((), description="The days whose curves it has, with their shares")
    is_reviewed_as_outstanding: bool = Field(False, description="Whether the review gave outstanding")
    paid_ahead: float = Field(0.0, description="In a review's paid, and not in the ledger yet")
    paid_before_take_on: float = Field(0.0, description="In the take-on's paid, and in no triangle yet")
    lacks_earlier_payments: bool = Field(False, description="Whether the take-on gave only what was outstanding")


class StoredReserve(StoredModel):
    FORMAT: ClassVar[int] = 2

    kept_since: int = Field(description="The close from which the claims have been rolled forward")
    reviewed: int = Field(description="The day of the latest review")
    review_position: int = Field(0, description="The event of that input")
    periods: tuple[StoredAccidentPeriod, ...] = Field(
        (), description="The group's own, or its shares of its portfolio's"
    )
    paid: tuple[tuple[int, float], ...] = Field((), description="So far, by month of accident from January 1970")
    premiums: tuple[tuple[int, int, float], ...] = Field(
        (), description="An accident period's two days, and the premium earned in it: the basis of the shares"
    )
    expected_claims: tuple[tuple[int, int, float], ...] = Field(
        (), description="Likewise what the loss ratio expects of that premium: the basis once a group has its own"
    )
    is_superseded: bool = Field(
        False, description="Whether `cashflows` have given the incurred claims since the review"
    )
    has_other_risk: bool = Field(False, description="Whether another table has given their risk adjustment since")


class StoredPart(StoredModel):
    premium: float = Field(0.0, description="The group's premium for cover in the treaty's term, before the share")
    earned: float = Field(0.0, description="How much of that has been earned")
    received: float = Field(0.0, description="How much of it has been received")
    acquisition_paid: float = Field(0.0, description="The same part of the acquisition cash flows paid")
    loss_component: int = Field(0, description="The part of the group's loss component on that cover (B119E)")
    claims_paid: tuple[tuple[int, float, float], ...] = Field(
        (), description="By the month of loss: its first day, all claims paid, and those covered, in major units"
    )


class StoredTreaty(StoredModel):
    parts: dict[str, StoredPart] = Field({}, description="What falls in its term, by underlying group")
    claims_paid: float = Field(0.0, description="For its commissions: the claims ceded and paid so far, in major units")
    sliding_commission: int = Field(0, description="The commission above the minimum so far")
    provisional_commission: int = Field(0, description="The same at the provisional rate")
    profit_commission: int = Field(0, description="The profit commission so far")
    investment_component: int = Field(0, description="What it repays in any event beyond the minimum, so far")
    unsettled: dict[str, int] = Field({}, description="What has fallen due and is not settled, by movement of cash")
    uncollected: dict[str, int] = Field({}, description="The same on uncollected or overdue premium")
    waiting_since: int = Field(-(2**30), description="The close at which it was last settled, or first had a balance")


class StoredState(StoredModel):
    closed: int = Field(-(2**30), description="The day of the close")
    recognised: bool = Field(False, description="Whether the group has been recognised")
    balances: dict[str, int] = Field({}, description="By account, a liability positive: a control total of the entries")
    translated: dict[str, int] = Field({}, description="The same in the reporting currency, where that differs")
    pieces: tuple[StoredEstimate, ...] = Field((), description="The estimates that still apply")
    locked_in: tuple[tuple[int, float], ...] = Field((), description="Tranches' days, and weights in major units")
    has_units: bool = Field(False, description="Whether an estimate has ever given coverage units")
    values: tuple[float, ...] = Field(
        (), description="From `valuations`: the LRC, then the LIC, by kind in major units"
    )
    acquisition_paid: int = Field(0, description="Acquisition cash flows paid so far")
    acquisition_amortised: int = Field(0, description="Acquisition cash flows amortised so far")
    acquisition_impaired: int = Field(0, description="The impairment of the acquisition asset (28E)")
    accumulated_oci: int = Field(0, description="Finance taken to OCI so far, a loss positive")
    oci_spread: float = Field(0.0, description="The constant spread of the OCI basis (B132)")
    over_return: int = Field(0, description="The over-return that is still to be released")
    underlying_items: int | None = Field(None, description="The fair value of the underlying items, if it is known")
    premium_received: int = Field(0, description="PAA: premiums received so far")
    premium_planned: int = Field(0, description="PAA: premiums that the estimates expect over the group's life")
    premium_total: int = Field(0, description="PAA: the premium that is being earned")
    premium_earned: float = Field(0.0, description="PAA: how much of it has been earned, in unrounded minor units")
    acquisition_planned: int = Field(0, description="PAA: acquisition cash flows expected over the group's life")
    revenue_less_interest: int = Field(0, description="PAA: revenue so far, less interest accreted")
    investment_transferred: int = Field(0, description="PAA: investment components that have become payable")
    loss_moves: tuple[tuple[str, int, int], ...] = Field(
        (), description="The period's changes in the loss component, each with its cause, day and amount (B119F)"
    )
    recovered: dict[str, float] = Field({}, description="Losses recovered, in each underlying group's minor units")
    claims_paid: dict[str, int] = Field({}, description="Claims paid in the period, by accident year")
    claims_outstanding: dict[str, int] = Field({}, description="Undiscounted claims outstanding, by accident year")
    onerous_at_recognition: bool = Field(False, description="Whether the group was onerous on day one")
    derecognised: bool = Field(False, description="Whether the group has left the book")
    # From format 2
    premium_refunded: int = Field(0, description="PAA: refunds and ceding commission paid so far")
    refunds_unsettled: int = Field(0, description="PAA: refunds that were expected, less those paid")
    own_premium_unsettled: tuple[int, int] = Field(
        (0, 0), description="PAA: a derived treaty's own premiums, and its own refunds: expected less settled"
    )
    share_before_contracts: float = Field(0.0, description="PAA: how far premium from before any contract is earned")
    acquisition_clawed_back: int = Field(0, description="PAA: acquisition cash flows that have come back so far")
    clawbacks_unsettled: int = Field(0, description="PAA: those that were expected back, less those that came")
    acquisition_outstanding: int = Field(0, description="PAA: acquisition cash flows that are still to be paid")
    guarantees_in_oci: float = Field(0.0, description="Financial changes in guarantees still in OCI, in major units")
    commission_unsettled: tuple[int, int] = Field(
        (0, 0), description="PAA: ceding commission to give back, and to receive: expected less settled"
    )
    acquisition_written_off: int = Field(0, description="What was paid in advance, and expensed or impaired")
    write_offs_loaded: int = Field(0, description="PAA: the write-offs of premium so far, less their reversals")
    premium_written_off: int = Field(0, description="PAA: the part of those that has lowered the premium")
    paid_by_contract: bool = Field(False, description="PAA: whether a receipt has named its contract")
    contract_accounts: str = Field("", description="PAA: the blob with each contract's receipts and write-offs")
    contract_accounts_through: int = Field(-(2**30), description="PAA: the last day that it holds")
    commission_in_advance: dict[str, float] = Field(
        {}, description="PAA: acquisition costs paid for each contract that is still to be issued, in major units"
    )
    prior_year_claims: int = Field(0, description="The period's expense for claims of earlier accident years")
    prior_year_risk: int = Field(0, description="Its expense for their risk adjustment")
    prior_year_discounting: int = Field(0, description="What discounting added to the expense for those claims")
    current_year_discounting: int = Field(0, description="The same for the claims of the current accident year")
    handling_discounting: int = Field(0, description="The same for handling and maintenance costs")
    reserve: StoredReserve | None = Field(None, description="The roll-forward of claims, where the group has one")
    treaty: StoredTreaty | None = Field(None, description="What a treaty with `treaty_terms` carries")
