"""The workings of the CSM and the loss component, and of the variable fee that adjusts them."""

from typing import ClassVar, Final, Literal

from pydantic import Field

from ledger.domain.events.workings.base import Workings
from ledger.domain.money import MinorUnits
from ledger.domain.policies import RiskMitigation

NO_COVERAGE_REMAINS: Final = "no coverage remains (52)"


class CsmReleaseWorkings(Workings):
    """The period's share of the CSM (B119)."""

    csm: MinorUnits = Field(description="The CSM after every other change")
    provided: float = Field(description="The coverage units provided in the period")
    remaining: int | float = Field(description="The coverage units still to be provided; a whole 0 if none stand")
    ratio: float = Field(description="The release ratio: units provided over units provided and remaining")
    excess: MinorUnits | None = Field(default=None, description="The over-return, where the policy releases one")
    weight: float | None = Field(default=None, description="The share of the over-return that is released")


class VariableFeeWorkings(Workings):
    """The entity's share of the change in the underlying items (45(b), B112-B115)."""

    underlying_return: MinorUnits = Field(description="The return on the underlying items")
    finance: MinorUnits = Field(description="Finance on the fulfilment cash flows for remaining coverage")
    mitigated: MinorUnits = Field(description="The changes whose risk is mitigated; a loss is positive (B115)")


class HedgedFeeWorkings(VariableFeeWorkings):
    """The same for a group that mitigates financial risk, with the parts of the fee (B115)."""

    FORMAT: ClassVar[int] = 2

    entity_share: MinorUnits = Field(description="The return less the policyholders' share of it")
    guarantees: MinorUnits = Field(description="The rise in the value of guarantees, for financial reasons")
    non_varying: MinorUnits = Field(description="Finance on the other flows that do not vary with the underlying items")
    paid_out: MinorUnits = Field(description="The policyholders' share that was in investment components paid")
    hedged: RiskMitigation = Field(description="Which of the three are hedged")
    share: float = Field(description="How much of each is hedged")


class UnderlyingItemsWorkings(Workings):
    """The fair value of the underlying items against their roll-forward."""

    opening: MinorUnits = Field(description="Their opening fair value; nil if it is not known")
    rolled: MinorUnits = Field(description="That, plus premiums and the return, less what was paid out or withdrawn")
    fair_value: MinorUnits = Field(description="The fair value that was given")


class LossWorkings(Workings):
    """A change for future service that the CSM does not absorb (48, 50(b))."""

    change: MinorUnits = Field(description="The period's changes for future service; a gain is positive")
    csm: MinorUnits = Field(description="The CSM before them")
    loss_component: MinorUnits = Field(description="The loss component before them")


class LossFinanceWorkings(Workings):
    """The loss component's share of finance (51(c))."""

    finance: MinorUnits = Field(description="Finance on the outflows")
    loss_component: MinorUnits = Field(description="The loss component before it")
    outflows: MinorUnits = Field(description="Claims, expenses, investment components and the risk adjustment")
    share: float = Field(description="The loss component over the outflows, and at most 1")


class LossAllocationWorkings(Workings):
    """The loss component's share of what was released for service provided (51(a)-(b))."""

    released: MinorUnits = Field(description="The claims, expenses and risk adjustment released in the period")
    remaining: MinorUnits = Field(description="Those that remain, before any change in estimates")
    loss_component: MinorUnits = Field(description="The loss component before the allocation")
    share: float = Field(description="The loss component over what is released and remains, and at most 1")


class FinalLossAllocationWorkings(Workings):
    """What is left of the loss component at the end of the coverage period (52)."""

    reason: Literal["no coverage remains (52)"] = Field(description="Why all of it is allocated")
    loss_component: MinorUnits = Field(description="The loss component before the allocation")
