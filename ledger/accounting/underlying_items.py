"""The underlying items of contracts with direct participation features (111, B101).

They are not in this ledger, but their return drives the variable fee. So their fair value is rolled forward from the
group's actuals, and a close is refused if that misses the fair value that the user gives. A period that is not booked
may have no return yet, and then takes the one that the curve implies.
"""

from ledger.accounting.currency import Currency
from ledger.accounting.position import Position
from ledger.accounting.valued_period import ValuedPeriod
from ledger.domain import kinds
from ledger.domain.accounts import LRC_ACCOUNTS
from ledger.domain.dates import iso
from ledger.domain.errors import Refused
from ledger.domain.events.accounting import UnderlyingItemsChecked
from ledger.domain.events.workings.margin import UnderlyingItemsWorkings
from ledger.domain.money import MinorUnits
from ledger.domain.notices import GroupWarning, WarningCode
from ledger.domain.policies import OciBasis
from ledger.domain.terms import Terms
from ledger.valuation.actuals import Actuals
from ledger.valuation.roll_forward import present_value, risk

# What each kind of cash does to the liability, and so to the items that back it.
CASH_SIGNS = {
    kinds.PREMIUM: 1,
    kinds.CLAIM: -1,
    kinds.EXPENSE: -1,
    kinds.ACQUISITION: -1,
    kinds.INVESTMENT_COMPONENT: -1,
    kinds.CEDING_COMMISSION: -1,
}


def change_in_items(actuals: Actuals, currency: Currency) -> MinorUnits:
    """Premiums and the return, less investment components paid and withdrawals."""
    totals = actuals.totals()
    added = totals[kinds.PREMIUM] + totals[kinds.UNDERLYING_RETURN]
    return currency.to_minor(added - totals[kinds.INVESTMENT_COMPONENT] - totals[kinds.UNDERLYING_WITHDRAWAL])


def roll_underlying_items(
    position: Position, actuals: Actuals, terms: Terms, is_booked: bool, currency: Currency
) -> Position:
    """Carry their fair value to the close, from the one given in the period if there is one."""
    opening = position.underlying_items if position.is_recognised else _first_fair_value(terms, currency)
    given = actuals.level(kinds.UNDERLYING_ITEMS)
    if given is None:
        if opening is None:
            return position._replace(underlying_items=None)
        return position._replace(underlying_items=opening + change_in_items(actuals, currency))

    fair_value = currency.to_minor(given.amount)
    rolled = fair_value
    if opening is not None:
        rolled = opening + change_in_items(actuals.where(actuals.date <= given.date), currency)
    if abs(fair_value - rolled) > currency.to_minor(terms.tolerance) and is_booked:
        raise Refused(
            f"its underlying items are given as {currency.show(fair_value)} on {iso(given.date)} but roll forward to "
            f"{currency.show(rolled)}, a gap of {currency.show(fair_value - rolled)}. The roll-forward is opening + "
            "premiums + underlying_return - investment components paid - underlying_withdrawal: load what is missing."
        )
    closing = fair_value + change_in_items(actuals.where(actuals.date > given.date), currency)
    workings = UnderlyingItemsWorkings(opening=opening or 0, rolled=rolled, fair_value=fair_value)
    return position.after(UnderlyingItemsChecked(workings=workings))._replace(underlying_items=closing)


def missing_return_warnings(period: ValuedPeriod) -> tuple[GroupWarning, ...]:
    is_in_force = bool(period.inputs.state.balances or period.roll.tranches)
    if is_in_force and not period.inputs.is_as_expected and not period.actuals.has(kinds.UNDERLYING_RETURN):
        text = "has no underlying_return in the period; it is taken as nil"
        return (GroupWarning(WarningCode.NO_UNDERLYING_RETURN, text),)
    return ()


def with_assumed_returns(period: ValuedPeriod) -> Actuals:
    """The actuals, with the returns that an accrual, a forecast or a what-if assumes."""
    inputs = period.inputs
    actuals = period.actuals
    parts = [actuals]
    if inputs.is_as_expected and not actuals.has(kinds.UNDERLYING_RETURN):
        expected = _expected_return(period)
        parts.append(Actuals.of(kinds.UNDERLYING_RETURN, inputs.end, expected))
        if period.terms.oci_basis is OciBasis.BOOK_YIELD and not actuals.has(kinds.INVESTMENT_INCOME):
            parts.append(Actuals.of(kinds.INVESTMENT_INCOME, inputs.end, expected))
    change = inputs.outlook.underlying_change if inputs.outlook else None
    if change and inputs.start <= change.day <= inputs.end:
        gain = change.share * _fair_value_at_close(period)
        parts.append(Actuals.of(kinds.UNDERLYING_RETURN, inputs.end, gain))
        # The insurer is taken to own the items, so the same gain is its investment income.
        parts.append(Actuals.of(kinds.INVESTMENT_INCOME, inputs.end, gain))
    return Actuals.joined(parts)


def _first_fair_value(terms: Terms, currency: Currency) -> MinorUnits | None:
    """Nil for new business. For a group taken on it is as given, or else unknown."""
    for given in (terms.transition.underlying_items, terms.opening_underlying_items):
        if given is not None:
            return currency.to_minor(given)
    return None if terms.is_taken_on else 0


def _expected_return(period: ValuedPeriod) -> float:
    """Interest at the opening curve on the liability for remaining coverage, and on the cash from its dates."""
    inputs = period.inputs
    curve = inputs.opening_curve
    cash = period.actuals.where(period.actuals.incurred >= inputs.start)
    on_opening = _opening_liability(period) * curve.growth(inputs.opened, inputs.end)
    return on_opening + cash.interest(CASH_SIGNS, curve, inputs.end)


def _fair_value_at_close(period: ValuedPeriod) -> float:
    """As given; or else the liability, which the underlying items are taken to match."""
    given = period.actuals.level(kinds.UNDERLYING_ITEMS)
    if given is not None:
        return given.amount
    totals = period.actuals.totals()  # its premiums are already net of ceding commission
    cash = sum(sign * totals[kind] for kind, sign in CASH_SIGNS.items() if kind != kinds.CEDING_COMMISSION)
    return _opening_liability(period) + cash + totals[kinds.UNDERLYING_RETURN]


def _opening_liability(period: ValuedPeriod) -> float:
    if period.inputs.is_taking_on and period.roll.tranches:
        taken_on = period.roll.tranches[0].value
        return present_value(taken_on) + risk(taken_on) + (period.terms.opening_csm or 0.0)
    balances = period.inputs.state.balances
    return period.currency.to_major(sum(balances.get(account, 0) for account in LRC_ACCOUNTS))
