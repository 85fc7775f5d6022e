"""Contracts with direct participation features: the variable fee, the underlying items and the over-return."""

from ledger.domain import kinds
from ledger.domain.dates import iso
from ledger.domain.errors import Refused
from ledger.domain.money import round_to_minor
from ledger.measurement.accounts import Accounts
from ledger.measurement.movements import CSM, LRC_ACCOUNTS
from ledger.measurement.period import Actuals, Period
from ledger.measurement.rollforward import RollForward, present_value, risk

LIABILITY_SIGNS = {kinds.PREMIUM: 1} | dict.fromkeys(kinds.CASH[1:], -1)


def adjust_variable_fee(a: Accounts, underlying_return: int, finance: int, guarantee_change: int) -> None:
    """B111-B113: finance is the underlying return, and the rest adjusts the CSM, unless its risk is hedged (B115)."""
    hedged = {"no": 0, "guarantee": guarantee_change, "yes": finance}[a.terms.risk_mitigation]
    mitigated = round_to_minor(hedged * a.terms.risk_mitigation_share)
    a.record("VariableFeeAdjusted", underlying_return=underlying_return, finance=finance, mitigated=mitigated)
    a.post("underlying_return", a.post("variable_fee", underlying_return - finance + mitigated))


def _opening_liability(period: Period, roll: RollForward) -> float:
    if period.taking_on and roll.tranches:
        value, terms = roll.tranches[0].value, period.terms
        return present_value(value) + risk(value) + (terms.opening_csm or 0.0)
    return sum(period.state.balances.get(account, 0) for account in LRC_ACCOUNTS) / 10**period.terms.decimals


def expected_return(period: Period, roll: RollForward, actuals: Actuals) -> float:
    """Interest at the current curve on the LRC, where a period is taken as expected."""
    curve, cash = period.opening_curve, actuals.where(actuals.incurred >= period.start)
    opening = _opening_liability(period, roll) * curve.growth(period.opened, period.end)
    return opening + cash.interest(LIABILITY_SIGNS, curve, period.end)


def underlying_at_close(period: Period, roll: RollForward, actuals: Actuals) -> float:
    """The fair value where it is given; else the liability, which the underlying items are taken to match."""
    if given := actuals.level(kinds.UNDERLYING_ITEMS):
        return given[1]
    totals = actuals.totals()
    cash = sum(sign * totals[kind] for kind, sign in LIABILITY_SIGNS.items() if kind != kinds.CEDING_COMMISSION)
    return _opening_liability(period, roll) + cash + totals[kinds.UNDERLYING_RETURN]


def roll_underlying_items(a: Accounts, actuals: Actuals) -> None:
    """Opening + premiums + return - investment components paid - withdrawals, against the fair value given."""
    state, given = a.state, actuals.level(kinds.UNDERLYING_ITEMS)
    opening = state.underlying_items
    if not a.period.state.recognised:
        known = a.terms.transition.stated().get("underlying_items", a.terms.opening_underlying_items)
        opening = a.minor(known) if known is not None else None if a.terms.is_taken_on else 0

    def moved(rows: object) -> int:
        totals = actuals.totals(rows)
        gained = totals[kinds.PREMIUM] + totals[kinds.UNDERLYING_RETURN]
        return a.minor(gained - totals[kinds.INVESTMENT_COMPONENT] - totals[kinds.UNDERLYING_WITHDRAWAL])

    if given is None:
        state.underlying_items = None if opening is None else opening + moved(slice(None))
        return
    day, fair_value = given[0], a.minor(given[1])
    rolled = fair_value if opening is None else opening + moved(actuals.date <= day)
    if abs(fair_value - rolled) > a.minor(a.terms.tolerance) and a.period.outlook is None:
        raise Refused(
            f"its underlying items are given as {a.shown(fair_value)} on {iso(day)} but roll forward to "
            f"{a.shown(rolled)}, a gap of {a.shown(fair_value - rolled)}. The roll-forward is opening + premiums + "
            "underlying_return - investment components paid - underlying_withdrawal: load what is missing."
        )
    state.underlying_items = fair_value + moved(actuals.date > day)
    a.record("UnderlyingItemsChecked", opening=opening or 0, rolled=rolled, fair_value=fair_value).always = True


def release_over_return(a: Accounts, actuals: Actuals, csm: int, ratio: float) -> None:
    """Against the bow wave: release as if the CSM held the real-world margin too, but never more than it holds."""
    fact = a.facts[-1]
    if a.terms.release == "over_return_long":
        real, neutral = actuals.level(kinds.PVFP_REAL_WORLD), actuals.level(kinds.PVFP_RISK_NEUTRAL)
        known = real is not None and neutral is not None
        excess = max(a.minor(real[1] - neutral[1]), 0) if real and neutral else a.state.over_return
        a.state.over_return = round_to_minor(excess * (1 - ratio))
        add_on, needs = (
            round_to_minor(excess * ratio),
            "pvfp_real_world and pvfp_risk_neutral; the last excess is run off",
        )
    else:
        known = actuals.has(kinds.EXCESS_RETURN)
        excess = max(a.minor(actuals.totals()[kinds.EXCESS_RETURN]), 0)
        add_on, needs = round_to_minor(excess * (1 - ratio)), "excess_return; the release is the plain one"
    if not known and csm:
        a.warn("over_return", f"has no actual {needs}")
    fact.workings |= {"excess": excess, "weight": ratio if a.terms.release == "over_return_long" else 1 - ratio}
    a.post("over_return", min(add_on, max(a[CSM], 0)))
