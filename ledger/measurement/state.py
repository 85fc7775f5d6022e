"""What a group carries from one close to the next. It is stored in `PeriodClosed`, so fields are only ever added."""

from dataclasses import dataclass, field
from typing import NamedTuple

from ledger.domain.dates import NO_DATE, Day


@dataclass(frozen=True)
class Piece:
    """What still stands of one estimate."""

    digest: str
    date: Day
    position: int  # of the input that it came from
    origin: str = ""  # the underlying group, where a quota share derives its flows
    # A later estimate cuts a kind: only rows incurred after the first day and up to the second still stand.
    cuts: tuple[tuple[int, Day, Day], ...] = ()
    guarantee: float = 0.0
    scale: tuple[float, ...] = ()  # by kind, in a what-if


class LossMove(NamedTuple):
    """One change in the loss component, which reinsurance held follows (B119F)."""

    cause: str  # opening, new_business, change, finance or allocation
    date: Day
    amount: int


@dataclass
class State:
    closed: Day = NO_DATE
    recognised: bool = False
    balances: dict[str, int] = field(default_factory=dict)  # by account, a liability positive
    translated: dict[str, int] = field(default_factory=dict)  # the same in the reporting currency
    pieces: tuple[Piece, ...] = ()
    locked_in: tuple[tuple[Day, float], ...] = ()  # each tranche's date and weight
    has_units: bool = False
    values: tuple[float, ...] = ()  # closing present values by kind, where the user supplies them
    acquisition_paid: int = 0
    acquisition_amortised: int = 0
    acquisition_impaired: int = 0
    accumulated_oci: int = 0  # as part of the liability: a loss is positive
    oci_spread: float = 0.0
    over_return: int = 0
    underlying_items: int | None = None
    premium_received: int = 0
    premium_planned: int = 0
    premium_total: int = 0
    premium_earned: float = 0.0  # not posted, so not rounded: a quota share follows it exactly
    acquisition_planned: int = 0
    revenue_less_interest: int = 0
    investment_transferred: int = 0
    loss_moves: tuple[LossMove, ...] = ()
    recovered: dict[str, float] = field(default_factory=dict)  # loss recovery by underlying group, in its currency
    claims_paid: dict[str, int] = field(default_factory=dict)  # in the period, by accident year
    claims_outstanding: dict[str, int] = field(default_factory=dict)  # undiscounted, by accident year
    onerous_at_recognition: bool = False
    derecognised: bool = False
