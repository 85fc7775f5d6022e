"""A group's reserve for one period: what the roll-forward of claims hands to the rest of its valuation."""

from collections.abc import Mapping
from typing import NamedTuple

from ledger.domain.accident_periods import AccidentPeriod
from ledger.domain.dates import FOREVER, Day
from ledger.domain.events.workings.incurred_claims import ClaimsRollWorkings
from ledger.domain.notices import GroupWarning
from ledger.domain.reserve_state import NOT_KEPT, ReserveState
from ledger.valuation.actuals import NO_ACTUALS, Actuals
from ledger.valuation.estimates import NewEstimate


class WholeReserve(NamedTuple):
    """One accident period on one day, at the level at which it is reviewed. Its mappings are by group."""

    period: AccidentPeriod
    reviewed: Day
    outstanding: float
    shares: Mapping[str, float]
    paid: Mapping[str, float]

    @property
    def ultimate(self) -> float:
        return self.outstanding + sum(self.paid.values())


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
    is_shared: bool = False  # it is the group's share of its portfolio's
    wholes: Mapping[Day, tuple[WholeReserve, ...]] = {}  # on the day of each estimate, for the treaties that cover it

    @property
    def all_warnings(self) -> tuple[GroupWarning, ...]:
        return self.warnings + self.portfolio_warnings


NO_RESERVE = Reserve()
