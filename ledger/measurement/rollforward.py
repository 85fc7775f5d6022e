"""The roll-forward: what valuation hands to accounting.

Each figure is a vector of present values by kind, positive in the kind's natural direction. For remaining coverage,
opening + tranches + interest - expected + steps + curve = closing.
"""

from dataclasses import dataclass, field

import numpy as np

from ledger.domain.dates import Day
from ledger.domain.kinds import (
    ACQUISITION,
    CLAIM,
    EXPENSE,
    GUARANTEE_VALUE,
    INVESTMENT_COMPONENT,
    PREMIUM,
    RISK_ADJUSTMENT,
)

Vector = np.ndarray
WIDTH = GUARANTEE_VALUE + 1


def zero() -> Vector:
    return np.zeros(WIDTH)


def net(vector: Vector) -> float:
    """Outflows less inflows, without the risk adjustment and the guarantee value."""
    v = vector.tolist()
    return v[CLAIM] + v[EXPENSE] + v[ACQUISITION] + v[INVESTMENT_COMPONENT] - v[PREMIUM]


def present_value(vector: Vector) -> float:
    return net(vector) + vector.item(GUARANTEE_VALUE)


def claims(vector: Vector) -> float:
    return vector.item(CLAIM) + vector.item(EXPENSE)


def risk(vector: Vector) -> float:
    return vector.item(RISK_ADJUSTMENT)


def outflows(vector: Vector) -> float:
    """What the loss component is a part of: never acquisition costs."""
    return claims(vector) + vector.item(INVESTMENT_COMPONENT) + risk(vector)


@dataclass
class Tranche:
    date: Day
    value: Vector = field(default_factory=zero)  # at its own date and curve
    rebased: Vector = field(default_factory=zero)  # the move from that curve to the opening one
    nominal: Vector = field(default_factory=zero)
    inputs: tuple[str, ...] = ()


@dataclass
class Step:
    date: Day
    cause: str
    label: str
    effect: Vector = field(default_factory=zero)  # on remaining coverage, at the opening curve
    locked_in: Vector = field(default_factory=zero)  # the same at the locked-in curve
    incurred: Vector = field(default_factory=zero)  # on incurred claims, at the opening curve
    nominal: dict[int, float] = field(default_factory=dict)  # the premiums and acquisition costs that it names
    inputs: tuple[str, ...] = ()


@dataclass
class RollForward:
    opening: Vector = field(default_factory=zero)
    tranches: list[Tranche] = field(default_factory=list)
    interest: Vector = field(default_factory=zero)
    expected: Vector = field(default_factory=zero)
    steps: list[Step] = field(default_factory=list)
    curve: Vector = field(default_factory=zero)
    closing: Vector = field(default_factory=zero)
    to_come: Vector = field(default_factory=zero)  # the closing rows, undiscounted

    claims_opening: Vector = field(default_factory=zero)
    claims_taken_on: Vector = field(default_factory=zero)
    claims_interest: Vector = field(default_factory=zero)
    claims_new: Vector = field(default_factory=zero)  # incurred in the period and unpaid, before finance
    claims_curve: Vector = field(default_factory=zero)
    claims_closing: Vector = field(default_factory=zero)

    units_provided: float = 0.0
    units_remaining: float = 0.0
    opening_oci: float = 0.0  # of a group taken on
    accumulated_oci: float = 0.0

    def brought_in(self) -> Vector:
        """The opening balance and new business, on the opening curve."""
        return sum((tranche.value + tranche.rebased for tranche in self.tranches), self.opening)

    def before_steps(self) -> Vector:
        return self.brought_in() + self.interest - self.expected
