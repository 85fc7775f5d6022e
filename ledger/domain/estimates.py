"""What valuation carries from one close to the next.

An estimate is a projection of a group's cash flows, made at a valuation date. It applies until a later one replaces it,
and a later one replaces only the kinds that it names. So a group can carry several estimates, each of them in part.
"""

from enum import StrEnum, auto
from typing import NamedTuple

from ledger.domain.dates import Day
from ledger.domain.kinds import CLAIM, CONTINGENT, KINDS, REINSTATEMENT_PREMIUM, Kind

# An estimate replaces only those of its own origin. That is blank, an underlying group's name, or for a treaty one of
# these, by the kind of its rows. A book stores them.
ORIGINS_OF_OWN_ROWS = {kind: f"(own {KINDS[kind]})" for kind in CONTINGENT}
ORIGINS_IN_A_LAYER = {kind: f"(layer {KINDS[kind]})" for kind in (CLAIM, REINSTATEMENT_PREMIUM)}
# A risk adjustment that is a share of outflows is one of the claims themselves.
ORIGINS_WITHOUT_RISK = frozenset([*ORIGINS_OF_OWN_ROWS.values(), ORIGINS_IN_A_LAYER[REINSTATEMENT_PREMIUM]])


class Cause(StrEnum):
    """Why there is a new estimate, which decides where its effect goes. The values are the keywords of the inputs."""

    NEW_BUSINESS = auto()  # 38
    NON_FINANCIAL = auto()  # adjusts the CSM (B96(b))
    FINANCIAL = auto()  # is finance (B97(a))
    NON_PERFORMANCE = auto()  # of a reinsurer, which goes to profit or loss (67)


class Window(NamedTuple):
    """Of one kind, only the rows incurred in these days still apply. Later estimates have replaced the others."""

    kind: Kind
    after: Day
    through: Day


class CarriedEstimate(NamedTuple):
    digest: str  # of its rows
    date: Day
    position: int  # of the input that it came from; 0 if it follows from assumptions
    origin: str = ""  # the underlying group, where a quota share derives its cash flows
    windows: tuple[Window, ...] = ()
    guarantee: float = 0.0  # the value of guarantees, which is a balance and has no rows
    scale: tuple[float, ...] = ()  # by kind, in a what-if


class LockedInTranche(NamedTuple):
    """The curve of this date has this weight in the group's locked-in curve (B73)."""

    date: Day
    weight: float


class ValuationState(NamedTuple):
    estimates: tuple[CarriedEstimate, ...] = ()
    locked_in: tuple[LockedInTranche, ...] = ()
    has_units: bool = False  # an estimate has given coverage units, so the group no longer earns by time
    given_closing: tuple[float, ...] = ()  # from `valuations`: by kind, remaining coverage and then incurred claims
    oci_spread: float = 0.0
    guarantees_in_oci: float = 0.0  # at locked-in rates, their financial changes that profit or loss has yet to take
