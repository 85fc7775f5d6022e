"""The events that measuring a period gives: each posts entries, and carries the workings behind them.

An event names a step of the measurement, and its entries name the movements that the step caused. Where one step
applies to several models or to both liabilities, the class of the workings says which rule was used.
"""

from typing import ClassVar, NamedTuple

from pydantic import Field

from ledger.domain.events.base import Event
from ledger.domain.events.workings.base import NO_WORKINGS, NoWorkings, Workings
from ledger.domain.events.workings.group import (
    AllocationWorkings,
    AssetUsedWorkings,
    DerecognitionByNatureWorkings,
    DerecognitionWorkings,
    ExchangeWorkings,
    ImpairmentWorkings,
    LateCashWorkings,
    OciWorkings,
)
from ledger.domain.events.workings.incurred_claims import (
    ClaimsAndExpensesWorkings,
    ClaimsCurveWorkings,
    ClaimsIncurredWorkings,
    ClaimsInterestWorkings,
    ClaimsRollWorkings,
    ClaimsShareWorkings,
    ClaimsStepWorkings,
)
from ledger.domain.events.workings.margin import (
    CsmReleaseWorkings,
    FinalLossAllocationWorkings,
    HedgedFeeWorkings,
    LossAllocationWorkings,
    LossFinanceWorkings,
    LossWorkings,
    UnderlyingItemsWorkings,
    VariableFeeWorkings,
)
from ledger.domain.events.workings.premium_allocation import (
    CaughtUpAmortisationWorkings,
    CaughtUpPremiumWorkings,
    CombinedRatioTestWorkings,
    ExpensedAcquisitionWorkings,
    FinancedPremiumWorkings,
    LossRatioTestWorkings,
    LossRunOffWorkings,
    OnerousTestWorkings,
    PaaAmortisationWorkings,
    PaaInterestWorkings,
    PremiumEarnedWorkings,
)
from ledger.domain.events.workings.recognition import (
    NewBusinessWorkings,
    PaaRecognitionWorkings,
    PoliciesTakenOnWorkings,
    ReplayedHistoryWorkings,
    TakeOnWorkings,
    TransitionWithClaimsWorkings,
    TransitionWorkings,
)
from ledger.domain.events.workings.reinsurance_held import (
    DayOneRecoveryWorkings,
    LaterRecoveryWorkings,
    OpeningRecoveryWorkings,
)
from ledger.domain.events.workings.remaining_coverage import (
    AmortisationWorkings,
    CurveWorkings,
    ExperienceWorkings,
    FutureServiceStepWorkings,
    InterestWorkings,
    StepWorkings,
)
from ledger.domain.events.workings.treaty_terms import CommissionWorkings, ContingentWorkings, ReinsurerAccountWorkings
from ledger.domain.money import MinorUnits
from ledger.domain.movements import MOVEMENTS


class Entry(NamedTuple):
    movement: str  # its name in the table of movements
    amount: MinorUnits
    translated: MinorUnits | None = None  # in the reporting currency, where that differs


class AccountingEvent(Event):
    entries: tuple[Entry, ...] = Field(
        default=(),
        description="Each movement's name, its amount, and the same in the reporting currency or null",
    )
    step: str = Field(default="", description="The user's label for the step of the analysis of change")
    workings: Workings = Field(description="The figures that the rule started from")
    inputs: tuple[str, ...] = Field(default=(), description="The digests of the estimates behind it")

    def format_needed(self) -> int:
        return max([self.FORMAT, self.workings.FORMAT] + [MOVEMENTS[entry.movement].format for entry in self.entries])


class Recognised(AccountingEvent, topic="recognised.1"):
    """Contracts entered the book: as new business (38, 47, 55(a)), acquired (B93-B95), or against equity (C4)."""

    workings: (
        NewBusinessWorkings
        | PaaRecognitionWorkings
        | TakeOnWorkings
        | ReplayedHistoryWorkings
        | TransitionWorkings
        | TransitionWithClaimsWorkings
        | OpeningRecoveryWorkings
        | PoliciesTakenOnWorkings
    )


class InterestAccreted(AccountingEvent, topic="interest-accreted.1"):
    """Time passed: interest on remaining coverage (44(b), 56, 87(a)) or on incurred claims (42(c))."""

    workings: InterestWorkings | ClaimsInterestWorkings | PaaInterestWorkings


class CashSettled(AccountingEvent, topic="cash-settled.1"):
    """Premiums were received, and claims, expenses and acquisition cash flows were paid (105(a))."""

    workings: NoWorkings | LateCashWorkings = NO_WORKINGS


class ServiceProvided(AccountingEvent, topic="service-provided.1"):
    """The claims, expenses and risk adjustment expected for the period became revenue (B124)."""

    workings: NoWorkings = NO_WORKINGS


class ClaimsIncurred(AccountingEvent, topic="claims-incurred.1"):
    """Claims and expenses were incurred, or those of earlier periods were estimated anew (42(a)-(b))."""

    workings: ClaimsIncurredWorkings | ClaimsAndExpensesWorkings


class AssumptionChanged(AccountingEvent, topic="assumption-changed.1"):
    """A new estimate replaced an earlier one: one step of the analysis of change (67, B96-B97)."""

    workings: FutureServiceStepWorkings | StepWorkings | ClaimsStepWorkings


class ExperienceAdjusted(AccountingEvent, topic="experience-adjusted.1"):
    """Premiums, acquisition cash flows or investment components differed from what was expected (B96(a), B96(c))."""

    workings: ExperienceWorkings


class CurveChanged(AccountingEvent, topic="curve-changed.1"):
    """A liability was discounted at the current curve instead of the opening one (87(a), B97(a))."""

    workings: CurveWorkings | ClaimsCurveWorkings


class VariableFeeAdjusted(AccountingEvent, topic="variable-fee-adjusted.1"):
    """The entity's share of the return on the underlying items adjusted the CSM (45(b), B111-B115)."""

    workings: VariableFeeWorkings | HedgedFeeWorkings


class UnderlyingItemsChecked(AccountingEvent, topic="underlying-items-checked.1"):
    """The fair value given for the underlying items (111) was compared with their roll-forward. It posts nothing."""

    workings: UnderlyingItemsWorkings


class LossRecognised(AccountingEvent, topic="loss-recognised.1"):
    """A group became onerous, or more onerous (48, 57-58)."""

    workings: LossWorkings | OnerousTestWorkings | LossRatioTestWorkings | CombinedRatioTestWorkings


class LossReversed(AccountingEvent, topic="loss-reversed.1"):
    """An onerous group became less so (50(b), 57-58)."""

    workings: (
        LossWorkings | OnerousTestWorkings | LossRatioTestWorkings | LossRunOffWorkings | CombinedRatioTestWorkings
    )


class LossComponentAllocated(AccountingEvent, topic="loss-component-allocated.1"):
    """The loss component took its share of finance, or of what was released for service provided (50(a), 51-52)."""

    workings: LossAllocationWorkings | LossFinanceWorkings | FinalLossAllocationWorkings


class CsmReleased(AccountingEvent, topic="csm-released.1"):
    """The period's share of the CSM became revenue (44(e), 45(e), 66(e), B119)."""

    workings: CsmReleaseWorkings


class PremiumEarned(AccountingEvent, topic="premium-earned.1"):
    """Under the premium allocation approach, the period's share of the premium became revenue (B126)."""

    workings: PremiumEarnedWorkings | FinancedPremiumWorkings | CaughtUpPremiumWorkings


class AcquisitionAmortised(AccountingEvent, topic="acquisition-amortised.1"):
    """The period's share of the acquisition cash flows became an expense (55(b)(iii), 59(a), B125)."""

    workings: (
        AmortisationWorkings | PaaAmortisationWorkings | ExpensedAcquisitionWorkings | CaughtUpAmortisationWorkings
    )


class AcquisitionAssetMeasured(AccountingEvent, topic="acquisition-asset-measured.1"):
    """Acquisition cash flows were paid ahead of their contracts, or that asset was tested or used (28B-28F)."""

    workings: NoWorkings | ImpairmentWorkings | AssetUsedWorkings = NO_WORKINGS


class ReinsuranceRecovered(AccountingEvent, topic="reinsurance-recovered.1"):
    """Reinsurance held recovered a loss on underlying contracts, or that recovery ran off (66A-66B, B119F)."""

    workings: LaterRecoveryWorkings | DayOneRecoveryWorkings


class ContingentAmountMeasured(AccountingEvent, topic="contingent-amount-measured.1"):
    """A treaty's commission or reinstatement premium that depends on claims became part of its recoveries (86(a))."""

    FORMAT: ClassVar[int] = 2

    workings: ContingentWorkings | CommissionWorkings


class ReinsurerAccountRolled(AccountingEvent, topic="reinsurer-account-rolled.1"):
    """Amounts fell due under a treaty, or were settled. It posts nothing: the balance is within the treaty's own."""

    FORMAT: ClassVar[int] = 2

    workings: ReinsurerAccountWorkings


class FinanceDisaggregated(AccountingEvent, topic="finance-disaggregated.1"):
    """Part of the period's finance was moved to other comprehensive income (88(b), 89(b), 90)."""

    workings: OciWorkings


class AmountAllocated(AccountingEvent, topic="amount-allocated.1"):
    """The group was given its part of a portfolio's amount (24). The other events post it with the group's own."""

    workings: AllocationWorkings


class ClaimsRolledForward(AccountingEvent, topic="claims-rolled-forward.1"):
    """What is outstanding of an accident period was taken to the close (40(b)). The other events post its value."""

    FORMAT: ClassVar[int] = 2

    workings: ClaimsRollWorkings | ClaimsShareWorkings


class OtherResultNoted(AccountingEvent, topic="other-result-noted.1"):
    """Investment income (110) and expenses outside the contracts (B66) were noted for the income statement."""

    workings: NoWorkings = NO_WORKINGS


class ExchangeDifferenceRecognised(AccountingEvent, topic="exchange-difference-recognised.1"):
    """The balances were translated into the reporting currency at the closing rate (30, 92)."""

    workings: ExchangeWorkings


class Derecognised(AccountingEvent, topic="derecognised.1"):
    """The group left the book (74-77, 91)."""

    workings: DerecognitionWorkings | DerecognitionByNatureWorkings


class Reversed(AccountingEvent, topic="reversed.1"):
    """A period was reopened, and the entries of one of its events were posted with the opposite sign."""

    workings: NoWorkings = NO_WORKINGS
    reverses: int = Field(description="The position of that event")
