"""The workings of a treaty's amounts that depend on claims (86(a)), and of its account with the reinsurer."""

from typing import ClassVar

from pydantic import Field

from ledger.domain.events.workings.base import Workings
from ledger.domain.money import MinorUnits


class ContingentWorkings(Workings):
    """A commission or reinstatement premium that was measured with the claims. A premium is a negative claim."""

    FORMAT: ClassVar[int] = 2

    kind: str = Field(description="Its kind")
    paid: MinorUnits = Field(description="What fell due in the period")
    paid_current: MinorUnits = Field(description="The part of that which is current service")
    unpaid_current: MinorUnits = Field(description="What was incurred in the period and is still to come")
    opening: MinorUnits = Field(description="Its present value at the previous close")
    finance: MinorUnits = Field(description="Interest, and the effects of financial changes")
    closing: MinorUnits = Field(description="Its present value at the close")


class CommissionWorkings(Workings):
    """A sliding-scale commission and a profit commission, from the treaty's terms and its experience so far (85-86)."""

    FORMAT: ClassVar[int] = 2

    premium: MinorUnits = Field(description="The ceded premium earned so far, before commission")
    claims: MinorUnits = Field(description="The ceded claims so far, paid and outstanding, undiscounted")
    loss_ratio: float = Field(description="The one over the other")
    rate: float = Field(description="The commission at that loss ratio")
    provisional: float = Field(description="The commission that is withheld from the premiums")
    minimum: float = Field(description="The commission that does not depend on claims")
    least_repaid: float = Field(description="The least that claims and commissions can come to, as a share of premium")
    profit_share: float = Field(description="The profit commission's share of the reinsurer's profit")
    margin: float = Field(description="The reinsurer's margin, as a share of premium")
    sliding_before: MinorUnits = Field(description="The commission above the minimum, up to the previous close")
    provisional_before: MinorUnits = Field(description="The same at the provisional rate")
    profit_before: MinorUnits = Field(description="The profit commission up to the previous close")
    investment_before: MinorUnits = Field(description="The investment component up to the previous close")


class ReinsurerAccountWorkings(Workings):
    """The balance with a reinsurer. What is owed to it is positive."""

    FORMAT: ClassVar[int] = 2

    opening: MinorUnits = Field(description="At the previous close")
    fallen_due: MinorUnits = Field(description="The period's premiums, less commissions and recoveries")
    settled: MinorUnits = Field(description="The period's settlements, net")
    closing: MinorUnits = Field(description="At the close")
