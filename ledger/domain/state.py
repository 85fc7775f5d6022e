"""What a group of contracts carries from one close to the next.

Measuring a period starts from a `GroupState` and ends in a new one. Beside the balances, it holds the running totals
that some rules need, such as the acquisition cash flows amortised so far, and what valuation carries on. The balances
have the sign that they have in the book, so those of reinsurance held are usually negative. Every other amount is
signed as if the contracts were issued.

A close stores the state in the frozen shape of `StoredState`. `to_stored` and `from_stored` are the only code that
knows both, so the names here can change without touching any book.
"""

from collections.abc import Mapping
from enum import StrEnum
from typing import NamedTuple

from ledger.domain.accounts import Account, Balances
from ledger.domain.dates import NO_DATE, Day
from ledger.domain.estimates import CarriedEstimate, LockedInTranche, ValuationState, Window
from ledger.domain.events.stored_state import StoredEstimate, StoredState
from ledger.domain.money import MinorUnits
from ledger.domain.reserve_state import NOT_KEPT, ReserveState, reserve_from_stored, reserve_to_stored
from ledger.domain.treaty_state import NO_TREATY_STATE, TreatyState, treaty_from_stored, treaty_to_stored


class Unsettled(NamedTuple):
    """What was expected of premiums or of acquisition cash flows, less what has been settled, in each direction.

    The two are kept apart so that cash which goes back, such as a refund, is never taken for cash that is late.
    """

    usual: MinorUnits = 0  # premiums received, or acquisition cash flows paid
    back: MinorUnits = 0  # refunds and ceding commission, or clawbacks

    @property
    def net(self) -> MinorUnits:
        return self.usual - self.back

    def less(self, other: "Unsettled") -> "Unsettled":
        return Unsettled(self.usual - other.usual, self.back - other.back)


class AcquisitionTotals(NamedTuple):
    """A group's insurance acquisition cash flows since it began."""

    paid: MinorUnits = 0  # less clawbacks, and with as much of the asset as the group has taken over
    amortised: MinorUnits = 0
    impaired: MinorUnits = 0  # of the asset (28E)
    # Only under the premium allocation approach
    written_off: MinorUnits = 0  # paid in advance and expensed then, or impaired before it was used; not in `paid`
    clawed_back: MinorUnits = 0
    unsettled: Unsettled = Unsettled()
    outstanding: MinorUnits = 0  # still to be paid

    @property
    def total(self) -> MinorUnits:
        return self.paid + self.outstanding


class PremiumTotals(NamedTuple):
    """A group's premium since it began, under the premium allocation approach."""

    received: MinorUnits = 0  # less what has been refunded
    refunded: MinorUnits = 0
    unsettled: Unsettled = Unsettled()
    own_unsettled: Unsettled = Unsettled()  # of a quota share, beside the cash flows that it derives
    commission_unsettled: Unsettled = Unsettled()  # apart, since an estimate may revise either without the other
    total: MinorUnits = 0  # what is being earned
    earned: float = 0.0  # not posted, so not rounded: a quota share follows it exactly
    revenue_less_interest: MinorUnits = 0
    investment_transferred: MinorUnits = 0  # investment components that have become payable
    share_before_contracts: float = 0.0  # how far premium that came before the first contract has been earned
    write_offs_loaded: MinorUnits = 0  # less their reversals
    written_off: MinorUnits = 0  # the part of those that would still be owed, and so has lowered `total`
    is_paid_by_contract: bool = False  # a receipt has named its contract

    @property
    def planned(self) -> MinorUnits:
        """What the estimates expect over the group's life, with any premium that was taken on."""
        return self.received + self.unsettled.net + self.commission_unsettled.net

    @property
    def unearned(self) -> float:
        return self.total - self.earned

    @property
    def outstanding(self) -> MinorUnits:
        """What is still to be received."""
        return self.total - self.received


class CarriedAccounts(NamedTuple):
    """The blob with what each contract had paid, and had had written off, by the end of a quarter."""

    digest: str = ""
    through: Day = NO_DATE


class LossCause(StrEnum):
    """Why a loss component changed. A book stores the values."""

    TAKE_ON = "opening"
    NEW_BUSINESS = "new_business"  # 47
    FUTURE_SERVICE = "change"  # 48, 50(b), 57-58
    FINANCE = "finance"  # 51(c)
    ALLOCATION = "allocation"  # 51(a)-(b), 52
    TIMING = "timing"  # only under the PAA: its liability does not run off as its fulfilment cash flows do (57)


class LossChange(NamedTuple):
    """One change in the loss component, which the loss-recovery component of reinsurance held follows (B119F)."""

    cause: LossCause
    date: Day
    amount: MinorUnits


class ClaimsAnalysis(NamedTuple):
    """Parts of one period's expense for incurred claims, which the ratios show apart."""

    prior_claims: MinorUnits = 0  # of accident years before the financial year, discounted as booked
    prior_risk: MinorUnits = 0
    # Each is the booked expense less the undiscounted one, so it is usually negative.
    prior_discounting: MinorUnits = 0
    current_discounting: MinorUnits = 0
    handling_discounting: MinorUnits = 0


class GroupState(NamedTuple):
    closed: Day = NO_DATE
    is_recognised: bool = False
    is_derecognised: bool = False
    onerous_at_recognition: bool = False
    balances: Balances = {}  # without those that are nil
    translated_balances: Balances = {}  # in the reporting currency, where that differs
    valuation: ValuationState = ValuationState()
    reserve: ReserveState = NOT_KEPT
    acquisition: AcquisitionTotals = AcquisitionTotals()
    premium: PremiumTotals = PremiumTotals()
    carried_accounts: CarriedAccounts = CarriedAccounts()  # only where contracts have write-offs
    commission_in_advance: Mapping[str, float] = {}  # by the number of a contract that does not count yet
    accumulated_oci: MinorUnits = 0  # as part of the liability: a loss is positive
    over_return: MinorUnits = 0  # what is still to be released of it
    underlying_items: MinorUnits | None = None  # their fair value, if it is known
    recovered_losses: Mapping[str, float] = {}  # by underlying group, each in its own minor units
    treaty: TreatyState = NO_TREATY_STATE
    # These are of the period that was closed, and the next does not open from them.
    loss_changes: tuple[LossChange, ...] = ()
    claims_paid: Mapping[int, MinorUnits] = {}  # by accident year
    claims_outstanding: Mapping[int, MinorUnits] = {}  # undiscounted, by accident year
    claims_analysis: ClaimsAnalysis = ClaimsAnalysis()

    @property
    def digests(self) -> set[str]:
        """Of the blobs that the next period needs."""
        return {self.carried_accounts.digest, *(estimate.digest for estimate in self.valuation.estimates)} - {""}


NEW_GROUP = GroupState()


def to_stored(state: GroupState) -> StoredState:
    valuation = state.valuation
    acquisition = state.acquisition
    premium = state.premium
    return StoredState(
        closed=state.closed,
        recognised=state.is_recognised,
        balances=_by_account_name(state.balances),
        translated=_by_account_name(state.translated_balances),
        pieces=tuple(map(_estimate_to_stored, valuation.estimates)),
        locked_in=valuation.locked_in,
        has_units=valuation.has_units,
        values=valuation.given_closing,
        acquisition_paid=acquisition.paid,
        acquisition_amortised=acquisition.amortised,
        acquisition_impaired=acquisition.impaired,
        accumulated_oci=state.accumulated_oci,
        oci_spread=valuation.oci_spread,
        over_return=state.over_return,
        underlying_items=state.underlying_items,
        premium_received=premium.received,
        premium_planned=premium.received + premium.unsettled.net,
        premium_total=premium.total,
        premium_earned=premium.earned,
        acquisition_planned=acquisition.paid + acquisition.unsettled.net,
        revenue_less_interest=premium.revenue_less_interest,
        investment_transferred=premium.investment_transferred,
        loss_moves=tuple((change.cause.value, change.date, change.amount) for change in state.loss_changes),
        recovered=dict(state.recovered_losses),
        treaty=treaty_to_stored(state.treaty),
        claims_paid={str(year): amount for year, amount in state.claims_paid.items()},
        claims_outstanding={str(year): amount for year, amount in state.claims_outstanding.items()},
        onerous_at_recognition=state.onerous_at_recognition,
        derecognised=state.is_derecognised,
        guarantees_in_oci=valuation.guarantees_in_oci,
        premium_refunded=premium.refunded,
        refunds_unsettled=premium.unsettled.back,
        own_premium_unsettled=(premium.own_unsettled.usual, premium.own_unsettled.back),
        commission_unsettled=(premium.commission_unsettled.usual, premium.commission_unsettled.back),
        share_before_contracts=premium.share_before_contracts,
        acquisition_clawed_back=acquisition.clawed_back,
        acquisition_written_off=acquisition.written_off,
        clawbacks_unsettled=acquisition.unsettled.back,
        acquisition_outstanding=acquisition.outstanding,
        reserve=reserve_to_stored(state.reserve),
        write_offs_loaded=premium.write_offs_loaded,
        premium_written_off=premium.written_off,
        paid_by_contract=premium.is_paid_by_contract,
        contract_accounts=state.carried_accounts.digest,
        contract_accounts_through=state.carried_accounts.through,
        commission_in_advance=dict(state.commission_in_advance),
        prior_year_claims=state.claims_analysis.prior_claims,
        prior_year_risk=state.claims_analysis.prior_risk,
        prior_year_discounting=state.claims_analysis.prior_discounting,
        current_year_discounting=state.claims_analysis.current_discounting,
        handling_discounting=state.claims_analysis.handling_discounting,
    )


def from_stored(stored: StoredState) -> GroupState:
    return GroupState(
        closed=stored.closed,
        is_recognised=stored.recognised,
        is_derecognised=stored.derecognised,
        onerous_at_recognition=stored.onerous_at_recognition,
        balances=_by_account(stored.balances),
        translated_balances=_by_account(stored.translated),
        valuation=ValuationState(
            estimates=tuple(map(_estimate_from_stored, stored.pieces)),
            locked_in=tuple(map(LockedInTranche._make, stored.locked_in)),
            has_units=stored.has_units,
            given_closing=stored.values,
            oci_spread=stored.oci_spread,
            guarantees_in_oci=stored.guarantees_in_oci,
        ),
        reserve=reserve_from_stored(stored.reserve),
        acquisition=AcquisitionTotals(
            paid=stored.acquisition_paid,
            amortised=stored.acquisition_amortised,
            impaired=stored.acquisition_impaired,
            written_off=stored.acquisition_written_off,
            clawed_back=stored.acquisition_clawed_back,
            unsettled=_unsettled(stored.acquisition_planned, stored.acquisition_paid, stored.clawbacks_unsettled),
            outstanding=stored.acquisition_outstanding,
        ),
        premium=PremiumTotals(
            received=stored.premium_received,
            refunded=stored.premium_refunded,
            unsettled=_unsettled(stored.premium_planned, stored.premium_received, stored.refunds_unsettled),
            own_unsettled=Unsettled(*stored.own_premium_unsettled),
            commission_unsettled=Unsettled(*stored.commission_unsettled),
            share_before_contracts=stored.share_before_contracts,
            write_offs_loaded=stored.write_offs_loaded,
            written_off=stored.premium_written_off,
            is_paid_by_contract=stored.paid_by_contract,
            total=stored.premium_total,
            earned=stored.premium_earned,
            revenue_less_interest=stored.revenue_less_interest,
            investment_transferred=stored.investment_transferred,
        ),
        carried_accounts=CarriedAccounts(stored.contract_accounts, stored.contract_accounts_through),
        commission_in_advance=stored.commission_in_advance,
        accumulated_oci=stored.accumulated_oci,
        over_return=stored.over_return,
        underlying_items=stored.underlying_items,
        recovered_losses=stored.recovered,
        treaty=treaty_from_stored(stored.treaty),
        loss_changes=tuple(LossChange(LossCause(cause), day, amount) for cause, day, amount in stored.loss_moves),
        claims_paid={int(year): amount for year, amount in stored.claims_paid.items()},
        claims_outstanding={int(year): amount for year, amount in stored.claims_outstanding.items()},
        claims_analysis=ClaimsAnalysis(
            prior_claims=stored.prior_year_claims,
            prior_risk=stored.prior_year_risk,
            prior_discounting=stored.prior_year_discounting,
            current_discounting=stored.current_year_discounting,
            handling_discounting=stored.handling_discounting,
        ),
    )


def _unsettled(planned: MinorUnits, settled: MinorUnits, back: MinorUnits) -> Unsettled:
    return Unsettled(planned - settled + back, back)


def _estimate_to_stored(estimate: CarriedEstimate) -> StoredEstimate:
    return StoredEstimate(
        digest=estimate.digest,
        date=estimate.date,
        position=estimate.position,
        origin=estimate.origin,
        cuts=estimate.windows,
        guarantee=estimate.guarantee,
        scale=estimate.scale,
    )


def _estimate_from_stored(stored: StoredEstimate) -> CarriedEstimate:
    return CarriedEstimate(
        digest=stored.digest,
        date=stored.date,
        position=stored.position,
        origin=stored.origin,
        windows=tuple(map(Window._make, stored.cuts)),
        guarantee=stored.guarantee,
        scale=stored.scale,
    )


def _by_account_name(balances: Balances) -> dict[str, MinorUnits]:
    return {account.value: amount for account, amount in balances.items()}


def _by_account(balances: Mapping[str, MinorUnits]) -> Balances:
    return {Account(name): amount for name, amount in balances.items()}
