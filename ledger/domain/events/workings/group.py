"""The workings of events that concern a group as a whole, whichever model measures it."""

import datetime as dt
from typing import ClassVar

from pydantic import Field

from ledger.domain.events.workings.base import Workings
from ledger.domain.money import MinorUnits
from ledger.domain.policies import OciBasis


class ImpairmentWorkings(Workings):
    """The test of an asset for insurance acquisition cash flows (28E-28F)."""

    cost: MinorUnits = Field(description="The asset before any impairment")
    recoverable: MinorUnits = Field(description="Its recoverable amount")


class AssetUsedWorkings(Workings):
    """A part of that asset that is included in the measurement of a group after its recognition (B35C)."""

    FORMAT: ClassVar[int] = 2

    asset: MinorUnits = Field(description="The asset before it")
    used: MinorUnits = Field(description="The part that is used")


class LateCashWorkings(Workings):
    """The part of the period's cash that was booked after the day on which it was paid."""

    FORMAT: ClassVar[int] = 2

    first_paid: dt.date = Field(description="The earliest day on which any of it was paid")
    last_paid: dt.date = Field(description="The latest")
    premiums: MinorUnits = Field(description="Premiums that were booked late")
    ceding_commission: MinorUnits = Field(description="Ceding commission that was")
    acquisition: MinorUnits = Field(description="Acquisition cash flows that were")
    claims: MinorUnits = Field(description="Claims that were")
    expenses: MinorUnits = Field(description="Expenses that were")
    investment_components: MinorUnits = Field(description="Investment components that were")


class OciWorkings(Workings):
    """The part of finance that goes to other comprehensive income (90)."""

    basis: OciBasis = Field(description="The basis for finance in profit or loss")
    opening: MinorUnits = Field(description="The opening accumulated OCI; a loss is positive")
    closing: MinorUnits = Field(description="The closing accumulated OCI")
    spread: float = Field(description="The constant spread of the basis over its curve (B132)")


class AllocationWorkings(Workings):
    """A group's part of an amount that is known only for its portfolio (24)."""

    amount: MinorUnits = Field(description="The group's part")
    portfolio: str = Field(description="The portfolio")
    kind: str = Field(description="The kind of amount")
    date: dt.date = Field(description="Its date")
    total: MinorUnits = Field(description="The portfolio's amount")
    driver: str = Field(description="The driver that shares it out")
    weight: float = Field(description="The group's value of the driver")
    all_weights: float = Field(description="The sum of the driver over the portfolio")


class ExchangeWorkings(Workings):
    """The rates of a translation, in units of the reporting currency for one of the group's (30)."""

    closing_rate: float = Field(description="The rate at the close")
    average_rate: float = Field(description="The period's average rate")


class DerecognitionWorkings(Workings):
    """A group's transfer or extinction (74-77)."""

    date: dt.date = Field(description="The day on which it left the book")
    price: MinorUnits = Field(description="What was paid to the party that took it over")


class DerecognitionByNatureWorkings(DerecognitionWorkings):
    """The same, with the price shared between the two liabilities, each of which has its own result (42(b), 76)."""

    FORMAT: ClassVar[int] = 2

    incurred_claims: MinorUnits = Field(description="The liability for incurred claims that left")
    price_of_claims: MinorUnits = Field(description="The part of the price that is for it")
    remaining_coverage: MinorUnits = Field(description="The liability for remaining coverage that left")
    price_of_coverage: MinorUnits = Field(description="The rest of the price")
