"""A group's reserve for one period: what the roll-forward of claims hands to the rest of its valuation."""

from typing import NamedTuple

from ledger.domain.dates import FOREVER, Day
from ledger.domain.events.workings.incurred_claims import ClaimsRollWorkings
from ledger.domain.notices import GroupWarning
from ledger.domain.reserve_state import NOT_KEPT, ReserveState
from ledger.valuation.actuals import NO_ACTUALS, Actuals
from ledger.valuation.estimates import NewEstimate


class Reserve(NamedTuple):
    state: ReserveState = NOT_KEPT  # at the close
    estimates: tuple[NewEstimate, ...] = ()
    corrections: Actuals = (
        NO_ACTUALS  # to the claims paid as they were loaded: of loss dates, and of a take-on's history
    )
    open_since: Day = FOREVER  # when the accident period began that is running as the period opens
    workings: tuple[ClaimsRollWorkings, ...] = ()
    warnings: tuple[GroupWarning, ...] = ()
    portfolio_warnings: tuple[GroupWarning, ...] = ()  # which only one of the groups that share is given
    refusal: str = ""  # why its portfolio's claims cannot be rolled forward

    @property
    def all_warnings(self) -> tuple[GroupWarning, ...]:
        return self.warnings + self.portfolio_warnings


NO_RESERVE = Reserve()
