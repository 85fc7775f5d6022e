"""The event by which a group that was closed under earlier accounting rules comes under today's."""

from typing import ClassVar

from pydantic import Field

from ledger.domain.events.accounting import AccountingEvent
from ledger.domain.events.workings.base import Workings
from ledger.domain.money import MinorUnits

TAKE_UP_STEP = "Change of accounting rules"  # stored: it marks the entries in the journal and the analysis of change


class ChangeOfRulesWorkings(Workings):
    """What the group's earlier closes would have posted under the new rules, less what they did post."""

    FORMAT: ClassVar[int] = 2

    # The versions are text, because a whole number in workings is an amount.
    earlier_rules: str = Field(description="The version of the rules that the period's opening was booked under")
    rules: str = Field(description="The version under which the earlier closes were measured again")
    profit: MinorUnits = Field(description="The effect on profit or loss; income is positive")
    oci: MinorUnits = Field(description="The effect on other comprehensive income")
    equity: MinorUnits = Field(description="The effect on what was taken on against equity")
    carrying_amount: MinorUnits = Field(description="The effect on the sum of the balances; a liability is positive")
    csm: MinorUnits = Field(description="The effect on the CSM")
    loss_component: MinorUnits = Field(description="The effect on the loss component")


class RulesTakenUp(AccountingEvent, topic="rules-taken-up.1"):
    """The accounting rules changed, and the difference that they make to earlier closes was posted in this period."""

    FORMAT: ClassVar[int] = 2

    workings: ChangeOfRulesWorkings
