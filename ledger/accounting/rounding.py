"""Where the rounding of remaining coverage goes.

Every line of the roll-forward is rounded on its own, so their sum can miss the rounded closing value by a few minor
units. The closing value prevails. Interest takes the remainder, or where there is no interest, the release to revenue.
So there is no rounding line, and a group that has run off stands at exactly nil. A remainder that is too large to be
rounding means that the roll-forward is wrong, and the period is refused.
"""

from typing import NamedTuple

from ledger.accounting.currency import Currency
from ledger.accounting.entries import combine, entries_for, with_entries
from ledger.accounting.position import Position
from ledger.domain import movements
from ledger.domain.accounts import Account
from ledger.domain.errors import Refused
from ledger.domain.events.accounting import ServiceProvided
from ledger.domain.money import MinorUnits
from ledger.domain.movement import Movement
from ledger.valuation.roll_forward import RollForward, present_value, risk

# Rounding an amount moves it by at most half a minor unit, and no rule rounds more than eight amounts for one balance.
ROUNDING_PER_RULE = 4
# A margin for the opening and closing values, and for rules that round once for each tranche.
ROUNDING_BESIDE_RULES = 12
# What floating-point sums over thousands of cash flows may lose, as a share of their size.
FLOATING_POINT_ERROR = 1e-11


class RoundedResults(NamedTuple):
    """Which of a position's results can take a remainder."""

    interest: int
    service: int


class Remainder(NamedTuple):
    name: str
    amount: MinorUnits
    interest: Movement
    release: Movement


def round_to_closing(
    position: Position, results: RoundedResults, roll: RollForward, tolerance: float, currency: Currency
) -> Position:
    """Bring the present value and the risk adjustment to their closing values.

    `tolerance` is how far, in major units, the roll-forward may be from adding up before it is rounded.
    """
    remainders = (
        Remainder(
            name="the present value",
            amount=currency.to_minor(present_value(roll.closing)) - position.present_value,
            interest=movements.INTEREST,
            release=movements.EXPECTED_CLAIMS,
        ),
        Remainder(
            name="the risk adjustment",
            amount=currency.to_minor(risk(roll.closing)) - position.balances[Account.RA_REMAINING],
            interest=movements.RISK_INTEREST,
            release=movements.RISK_RELEASE,
        ),
    )
    for remainder in remainders:
        if remainder.amount:
            _require_rounding(remainder, len(position.results), roll, tolerance, currency)
            position = _absorb(position, results, remainder)
    return position


def _require_rounding(
    remainder: Remainder, rules: int, roll: RollForward, tolerance: float, currency: Currency
) -> None:
    rounding = ROUNDING_BESIDE_RULES + ROUNDING_PER_RULE * rules
    if abs(remainder.amount) <= rounding:
        return
    size = float(abs(roll.brought_in()).sum() + abs(roll.closing).sum())
    floating_point = FLOATING_POINT_ERROR * currency.minor_per_major * size
    if abs(remainder.amount) > rounding + floating_point + currency.to_minor(tolerance):
        raise Refused(
            f"the result does not balance: {remainder.name} is {currency.show(remainder.amount)} away from a fresh "
            "valuation. Run `ifrs17 verify`."
        )


def _absorb(position: Position, results: RoundedResults, remainder: Remainder) -> Position:
    interest = position.results[results.interest]
    if interest is not None and any(entry.movement == remainder.interest.name for entry in interest.entries):
        entries = combine(interest.entries, entries_for({remainder.interest: remainder.amount}))
        return position.with_result_revised(results.interest, with_entries(interest, entries))
    service = position.results[results.service] or ServiceProvided()
    entries = combine(service.entries, entries_for({remainder.release: -remainder.amount}))
    return position.with_result_revised(results.service, with_entries(service, entries))
