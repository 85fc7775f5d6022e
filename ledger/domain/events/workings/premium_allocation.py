"""The workings of the liability for remaining coverage under the premium allocation approach (55-59)."""

from typing import ClassVar, Final, Literal

from pydantic import Field

from ledger.domain.events.workings.base import Workings
from ledger.domain.money import MinorUnits

EXPENSED_WHEN_PAID: Final = "expensed when paid, 59(a)"


class PaaInterestWorkings(Workings):
    """Interest for a significant financing component (56)."""

    opening: MinorUnits = Field(description="The opening liability, without the loss component")
    rate: float = Field(description="The interest that one unit earns over the period, at the locked-in curve")
    on_cash: MinorUnits = Field(description="The interest on the period's cash, from its dates")


class PremiumEarnedWorkings(Workings):
    """The period's share of the premium (B126)."""

    premium: MinorUnits = Field(description="The premium over the group's life")
    investment: MinorUnits = Field(description="The investment components in it")
    so_far: MinorUnits = Field(description="The revenue of earlier periods, less all interest accreted")
    ratio: float = Field(description="The period's share of what is left")


class FinancedPremiumWorkings(PremiumEarnedWorkings):
    """The same for a group that accretes interest, and has premiums or investment components still to come (56)."""

    FORMAT: ClassVar[int] = 2

    financing: MinorUnits = Field(description="What discounting takes off those premiums, less those components")


class CaughtUpPremiumWorkings(FinancedPremiumWorkings):
    """The same for a period that also changes what earlier ones have earned. The ratio is of the rest."""

    FORMAT: ClassVar[int] = 2

    catch_up: MinorUnits = Field(description="What late or changed contracts add for the cover of closed periods")
    written_off: MinorUnits = Field(description="The contracts' premiums written off in the period, less recoveries")


class PaaAmortisationWorkings(Workings):
    """The period's share of the acquisition cash flows (55(b)(iii))."""

    total: MinorUnits = Field(description="The acquisition cash flows over the group's life")
    amortised: MinorUnits = Field(description="Those amortised in earlier periods")
    ratio: float = Field(description="The period's share of what is left")


class CaughtUpAmortisationWorkings(PaaAmortisationWorkings):
    """The same for a period that also changes what earlier ones have amortised."""

    FORMAT: ClassVar[int] = 2

    catch_up: MinorUnits = Field(description="What late or changed contracts add for the cover of closed periods")


class ExpensedAcquisitionWorkings(Workings):
    """Acquisition cash flows that are not deferred (59(a))."""

    policy: Literal["expensed when paid, 59(a)"] = Field(description="The accounting policy")


class OnerousTestWorkings(Workings):
    """The fulfilment cash flows from the estimates, against the liability (57-58)."""

    liability: MinorUnits = Field(description="The liability for remaining coverage, without the loss component")
    loss_component: MinorUnits = Field(description="The loss component before the test")
    fulfilment: MinorUnits = Field(description="The fulfilment cash flows; the liability itself if none are estimated")


class LossRatioTestWorkings(Workings):
    """The same test, with the cost of the unexpired cover worked out from `assumptions` (57-58)."""

    liability: MinorUnits = Field(description="The liability for remaining coverage, without the loss component")
    loss_component: MinorUnits = Field(description="The loss component before the test")
    unearned: MinorUnits = Field(description="The unearned premium, with that of contracts not yet in force")
    loss_ratio: float = Field(description="The expected loss ratio")
    average_accident_date: float = Field(description="Years from the close to the middle of the unexpired cover")
    discount_factor: float = Field(description="The factor that discounts the claims to the close")
    claims: MinorUnits = Field(description="Expected claims with their adjustment expenses, discounted")
    expenses: MinorUnits = Field(description="Other expected expenses, discounted")
    risk: MinorUnits = Field(description="The risk adjustment")
    refunds: MinorUnits = Field(description="Premiums expected to be refunded on cancellation")
    fulfilment: MinorUnits = Field(description="The fulfilment cash flows")


class CombinedRatioTestWorkings(Workings):
    """The same test, from the combined ratios of the group's contracts (57-58)."""

    FORMAT: ClassVar[int] = 2

    loss_component: MinorUnits = Field(description="The loss component before the test")
    unearned: MinorUnits = Field(description="The unearned premium of the contracts that have a combined ratio")
    cost: MinorUnits = Field(description="Each one's unearned premium times its combined ratio")
    expensed: MinorUnits = Field(description="The acquisition cash flows in that cost that are already an expense")


class LossRunOffWorkings(Workings):
    """A loss component that runs off with the premium, without a new test."""

    loss_component: MinorUnits = Field(description="The opening loss component")
    ratio: float = Field(description="The period's share of the unearned premium")
