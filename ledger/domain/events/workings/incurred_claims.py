"""The workings of changes in the liability for incurred claims (42)."""

import datetime as dt
from typing import ClassVar, Final, Literal

from pydantic import Field

from ledger.domain.events.workings.base import Workings
from ledger.domain.money import MinorUnits

INCURRED_CLAIMS: Final = "incurred claims"


class ClaimsFinanceWorkings(Workings):
    """Marks an event, of a kind that remaining coverage has too, as one of the liability for incurred claims."""

    liability: Literal["incurred claims"] = Field(description="The liability that changed")


class ClaimsCurveWorkings(ClaimsFinanceWorkings):
    """The move of incurred claims from the opening curve to the current one (42(c))."""


class ClaimsInterestWorkings(ClaimsFinanceWorkings):
    """Interest on incurred claims at the opening curve (42(c))."""

    opening: MinorUnits = Field(description="Their opening present value")


class ClaimsStepWorkings(ClaimsFinanceWorkings):
    """What a change in financial assumptions or non-performance risk does to incurred claims (42(c), 67)."""

    cause: str = Field(description="The cause that the estimate gives: financial or non_performance")


class ClaimsIncurredWorkings(Workings):
    """The expense for current and for past service (42(a)-(b))."""

    paid: MinorUnits = Field(description="Claims and expenses paid in the period")
    paid_current: MinorUnits = Field(description="Those of them that were also incurred in it")
    unpaid_current: MinorUnits = Field(description="Claims and expenses incurred in the period and still to be paid")
    opening: MinorUnits = Field(description="The opening present value of incurred claims")
    closing: MinorUnits = Field(description="Their closing present value")
    opening_risk: MinorUnits = Field(description="Their opening risk adjustment")
    closing_risk: MinorUnits = Field(description="Their closing risk adjustment")


class ClaimsAndExpensesWorkings(ClaimsIncurredWorkings):
    """The same where there are expenses (B65(f), B65(h)), with their part of those amounts."""

    FORMAT: ClassVar[int] = 2

    expenses_paid_current: MinorUnits = Field(description="Expenses that were incurred and paid in the period")
    expenses_unpaid_current: MinorUnits = Field(0, description="Those incurred in the period and still to be paid")
    expenses_paid_past: MinorUnits = Field(0, description="Those of earlier periods that were paid in it")
    expenses_opening: MinorUnits = Field(0, description="The opening present value of incurred expenses")
    expenses_finance: MinorUnits = Field(0, description="Finance on them, and any change in non-performance risk")
    expenses_closing: MinorUnits = Field(0, description="Their closing present value")


class ClaimsRollWorkings(Workings):
    """What is outstanding of one accident period, undiscounted (40(b))."""

    FORMAT: ClassVar[int] = 2

    accident_period: dt.date = Field(description="Its first day")
    reviewed: dt.date | None = Field(None, description="The date of the latest review, if there has been one")
    opening: MinorUnits = Field(description="Outstanding at the previous close, or at a review since")
    accrued: MinorUnits = Field(description="Accrued since then by the loss ratio")
    paid: MinorUnits = Field(description="Paid since then")
    paid_beyond: MinorUnits = Field(description="The change in what has been paid beyond what was outstanding")
    outstanding: MinorUnits = Field(description="Outstanding at the close")


class ClaimsShareWorkings(ClaimsRollWorkings):
    """The same for a portfolio, with the group's share (24)."""

    portfolio: str = Field(description="The portfolio")
    basis: str = Field(
        description="What shares it out: expected_claims, earned_premium, days_of_cover or oldest_groups"
    )
    weight: float = Field(description="The group's value of that basis in the accident period")
    all_weights: float = Field(description="Its sum over the groups that share")
    amount: MinorUnits = Field(description="The group's share of what is outstanding")
