"""The roll-forward: what valuation hands to the accounting.

Each line is a vector of present values by kind, in major units, and positive in the kind's natural direction. For
remaining coverage,

    opening + tranches + interest - expected + steps + curve = closing.

Incurred claims have lines of their own. They have none for payments or for changes in past claims, because the
accounting takes the first from the actuals and finds the second as what is left.
"""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from ledger.domain.dates import Day
from ledger.domain.estimates import Cause
from ledger.domain.kinds import (
    ACQUISITION,
    CLAIM,
    EXPENSE,
    GUARANTEE_VALUE,
    INVESTMENT_COMPONENT,
    PREMIUM,
    RISK_ADJUSTMENT,
    Kind,
)

Vector = np.ndarray
WIDTH = GUARANTEE_VALUE + 1  # the last kind that has a present value; ceding commission is netted with premiums

NIL: Vector = np.zeros(WIDTH)
NIL.flags.writeable = False


def vector_of(amounts: Mapping[Kind, float]) -> Vector:
    vector = np.zeros(WIDTH)
    for kind, amount in amounts.items():
        vector[kind] = amount
    return vector


def total(vectors: Iterable[Vector]) -> Vector:
    return sum(vectors, NIL)


def with_guarantee(vector: Vector, guarantee: float) -> Vector:
    """The value of guarantees is a balance with no rows, so it is put beside the values of the rows."""
    if not guarantee:
        return vector
    result = vector.copy()
    result[GUARANTEE_VALUE] = guarantee
    return result


def net(vector: Vector) -> float:
    """Outflows less inflows, without the risk adjustment and the value of guarantees."""
    values = vector.tolist()
    return values[CLAIM] + values[EXPENSE] + values[ACQUISITION] + values[INVESTMENT_COMPONENT] - values[PREMIUM]


def has_cash(vector: Vector) -> bool:
    return any(vector.item(kind) for kind in (PREMIUM, CLAIM, EXPENSE, ACQUISITION, INVESTMENT_COMPONENT))


def present_value(vector: Vector) -> float:
    """The present value of the future cash flows (32(a)(i)-(ii))."""
    return net(vector) + vector.item(GUARANTEE_VALUE)


def risk(vector: Vector) -> float:
    """The risk adjustment for non-financial risk (37)."""
    return vector.item(RISK_ADJUSTMENT)


def claims(vector: Vector) -> float:
    """Claims and expenses: what becomes revenue when it is expected, and an expense when it is incurred."""
    return vector.item(CLAIM) + vector.item(EXPENSE)


def benefits(vector: Vector) -> float:
    """The same with investment components."""
    return claims(vector) + vector.item(INVESTMENT_COMPONENT)


def outflows(vector: Vector) -> float:
    """What the loss component is a part of, which acquisition cash flows never are."""
    return benefits(vector) + risk(vector)


def non_varying(vector: Vector, has_investment_components: bool) -> float:
    """Of a group with direct participation, the flows that do not vary with the underlying items (B104(b)(ii)).

    Premiums go into the items and investment components come out of them, so both vary. Claims beside those are the
    cost of cover. A group without investment components has all that it owes under claims, so there they vary.
    """
    fixed = vector.item(EXPENSE) + vector.item(ACQUISITION) + risk(vector)
    if has_investment_components:
        return fixed + vector.item(CLAIM)
    return fixed


class CoverageUnits(NamedTuple):
    provided: float = 0.0  # in the period
    remaining: float = 0.0

    @property
    def ratio(self) -> float:
        """The period's share of the units (B119(b)). With none remaining, it takes everything."""
        if self.remaining <= 0:
            return 1.0
        provided = max(self.provided, 0.0)
        return provided / (provided + self.remaining)


class Tranche(NamedTuple):
    """The contracts that a group recognises on one day (28)."""

    date: Day
    value: Vector = NIL  # on that day, at that day's curve
    rebased: Vector = NIL  # the move from that curve to the period's opening one
    nominal: Vector = NIL  # undiscounted
    inputs: tuple[str, ...] = ()


class Step(NamedTuple):
    """One step of the analysis of change. Its values are at the close."""

    date: Day
    cause: Cause
    label: str = ""
    effect: Vector = NIL  # on remaining coverage, at the opening curve
    locked_in: Vector = NIL  # the same at the locked-in curve
    incurred: Vector = NIL  # on incurred claims, at the opening curve
    inputs: tuple[str, ...] = ()


class RollForward(NamedTuple):
    opening: Vector = NIL
    tranches: tuple[Tranche, ...] = ()
    interest: Vector = NIL
    expected: Vector = NIL  # the rows incurred in the period
    steps: tuple[Step, ...] = ()
    curve: Vector = NIL  # the move from the opening curve to the current one
    closing: Vector = NIL
    to_come: Vector = NIL  # the closing rows, undiscounted

    claims_opening: Vector = NIL
    claims_taken_on: Vector = NIL
    claims_interest: Vector = NIL
    claims_new: Vector = NIL  # incurred in the period and unpaid, before finance
    claims_curve: Vector = NIL
    claims_closing: Vector = NIL

    units: CoverageUnits = CoverageUnits()
    has_new_units: bool = True  # those that remain were estimated anew in the period
    opening_oci: float = 0.0  # of a group that is taken on
    accumulated_oci: float = 0.0

    def brought_in(self) -> Vector:
        """The opening balance and new business, at the opening curve."""
        return sum((tranche.value + tranche.rebased for tranche in self.tranches), self.opening)

    def before_steps(self) -> Vector:
        """The value at the close, had nothing been estimated anew."""
        return self.brought_in() + self.interest - self.expected

    def finance(self) -> Vector:
        """The effects of time and of financial risk on remaining coverage (87)."""
        financial_steps = total(step.effect for step in self.steps if step.cause is Cause.FINANCIAL)
        return self.interest + total(tranche.rebased for tranche in self.tranches) + financial_steps + self.curve

    @property
    def has_investment_components(self) -> bool:
        return bool(self.brought_in().item(INVESTMENT_COMPONENT) or self.closing.item(INVESTMENT_COMPONENT))
