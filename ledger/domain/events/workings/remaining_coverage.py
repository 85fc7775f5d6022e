"""The workings of changes in the fulfilment cash flows for remaining coverage, and of their acquisition cash flows.

They arise under the general model and the variable fee approach.
"""

import datetime as dt

from pydantic import Field

from ledger.domain.events.workings.base import Workings
from ledger.domain.money import MinorUnits


class InterestWorkings(Workings):
    """Interest on the future cash flows at the opening curve, and on the CSM at the locked-in one (B72(a)-(b))."""

    opening: MinorUnits = Field(description="The opening present value, with new business")
    expected: MinorUnits = Field(description="The net outflows that were expected in the period")
    before_changes: MinorUnits = Field(description="The present value at the close, before any change in estimates")
    accretion: str | None = Field(default=None, description="Each part of the CSM times the interest that it earned")
    locked_in: str | None = Field(default=None, description="The dates of the locked-in curves")


class StepWorkings(Workings):
    """A step of the analysis of change that does not adjust the CSM (67, B97(a))."""

    cause: str = Field(description="The cause that the estimate gives: non_financial, financial or non_performance")
    date: dt.date = Field(description="The valuation date of the estimate")


class FutureServiceStepWorkings(StepWorkings):
    """A step that relates to future service, and so adjusts the CSM (B96(b))."""

    effect: MinorUnits = Field(description="The change in the present value at the opening curve")
    locked_in: MinorUnits = Field(description="The same at the locked-in curve (B72(c))")


class ExperienceWorkings(Workings):
    """Actual against expected cash flows (B96(a), B96(c))."""

    expected_premiums: MinorUnits = Field(description="Premiums expected in the period")
    actual_premiums: MinorUnits = Field(description="Premiums received")
    share: float = Field(description="The share of their difference that relates to future service")
    expected_acquisition: MinorUnits = Field(description="Acquisition cash flows expected in the period")
    actual_acquisition: MinorUnits = Field(description="Acquisition cash flows paid")
    expected_investment: MinorUnits = Field(description="Investment components expected to become payable")
    actual_investment: MinorUnits = Field(description="Investment components that became payable")


class CurveWorkings(Workings):
    """The move from the opening curve to the current one (B97(a))."""

    closing: MinorUnits = Field(description="The closing present value, at the current curve")


class AmortisationWorkings(Workings):
    """The period's share of the acquisition cash flows (B125)."""

    paid: MinorUnits = Field(description="Acquisition cash flows paid so far")
    to_come: MinorUnits = Field(description="Those still expected, undiscounted")
    amortised: MinorUnits = Field(description="Those amortised in earlier periods")
    ratio: float = Field(description="The release ratio")
