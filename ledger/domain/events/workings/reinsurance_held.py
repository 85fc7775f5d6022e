"""The workings of the loss-recovery component of reinsurance held (66A-66B)."""

import datetime as dt
from typing import ClassVar

from pydantic import Field

from ledger.domain.events.workings.base import Workings
from ledger.domain.money import MinorUnits


class DayOneRecoveryWorkings(Workings):
    """The recovery of a loss on recognising underlying contracts (B119C-B119D)."""

    underlying: str = Field(description="The underlying group")
    share: float = Field(description="The share of its claims that the treaty recovers")
    loss: str = Field(description="Its loss, in its own currency")


class LaterRecoveryWorkings(Workings):
    """The recovery of later losses, their reversal, and the run-off of what was recovered (66(c), B119F)."""

    underlying_losses: MinorUnits = Field(description="The treaty's share of the period's new underlying losses")
    counts: float = Field(description="The part of that, from 0 to 1, that the treaty's own gain bears out")
    closing: MinorUnits = Field(description="The closing loss-recovery component")


class OpeningRecoveryWorkings(Workings):
    """The loss-recovery component of a treaty that is taken on, from an underlying loss component (C16A, C20A)."""

    FORMAT: ClassVar[int] = 2

    date: dt.date = Field(description="The day of the take-on")
    underlying: str = Field(description="The underlying group")
    share: float = Field(description="The share of its claims that the treaty recovers")
    loss: str = Field(description="Its loss component, in its own currency")
