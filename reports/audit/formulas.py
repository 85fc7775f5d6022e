"""Each movement's formula, filled in from its event's workings."""

import re

from ledger.domain.old_events import Measured
from reports.audit.trail import amount_text

_RATIO = "{provided} units provided / ({provided} + {remaining} remaining) = {ratio}"
_SHARE = "{released} released x {share}, being loss component {loss_component} / ({released} + {remaining} remaining)"
_ACQUISITION = "({paid} paid + {to_come} still expected - {amortised} amortised) x release ratio {ratio}"
_LOSS = "max(0, loss component {loss_component} - CSM {csm} - change for future service {change}) - {loss_component}"
_FEE = "underlying return {underlying_return} - finance on the cash flows {finance} + hedged {mitigated}"
_DAY_ONE = "the fulfilment cash flows on {date} are present value {present_value} + risk adjustment {risk}"
_REST = "all that is left of the loss component, {loss_component}: {reason}"
_RECOVERY = (
    "share {share} x the loss of {underlying} on new business, {loss}, where the treaty was entered by then",
    "share x underlying losses = {underlying_losses}, of which {counts} counts (66(c)), less reversals",
)
# The first whose names are all in the workings applies.
_FORMULAS: dict[str, tuple[str, ...]] = {
    "csm_release": ("CSM before release {csm} x " + _RATIO,),
    "over_return": ("excess {excess} x {weight}, and no more than the CSM that is left",),
    "csm_interest": ("CSM x interest at the curve locked in on {locked_in}: {accretion}",),
    "interest": (
        "value at the close before changes {before_changes} + expected net outflows {expected} "
        "- opening and new business {opening}",
    ),
    "claims_interest": ("opening incurred claims {opening}, accreted at the opening curve until paid or the close",),
    "expected_claims": ("claims and expenses that the opening estimate and new business expected to be incurred",),
    "risk_release": ("the risk adjustment that the opening estimate and new business expected to be released",),
    "loss_allocated": (_SHARE, _REST),
    "loss_out_of_revenue": (_SHARE, _REST),
    "loss_finance": (
        "finance on outflows {finance} x {share}, being loss component {loss_component} / outflows {outflows}",
    ),
    "acquisition_recovery": (_ACQUISITION,),
    "acquisition_amortised": (_ACQUISITION,),
    "estimate_change": ("the step of {date} changes the present value by {locked_in} at the locked-in curve",),
    "rate_difference": ("{effect} at the opening curve - {locked_in} at the locked-in curve",),
    "premium_variance": ("(actual premiums {actual_premiums} - expected {expected_premiums}) x {share}",),
    "premium_experience": ("(actual premiums {actual_premiums} - expected {expected_premiums}) x (1 - {share})",),
    "acquisition_variance": ("expected acquisition costs {expected_acquisition} - actual {actual_acquisition}",),
    "investment_variance": ("expected investment components {expected_investment} - payable {actual_investment}",),
    "variable_fee": (_FEE,),
    "underlying_return": (_FEE,),
    "loss": (
        _LOSS,
        "max(0, fulfilment cash flows {fulfilment} - liability {liability}) - loss component {loss_component}",
        "-loss component {loss_component} x release ratio {ratio}",
    ),
    "beyond_csm": (_LOSS,),
    "claims_incurred": (
        "of claims and expenses incurred in the period, {paid_current} paid + {unpaid_current} still to pay",
    ),
    "past_claims": (
        "paid {paid} + closing {closing} - opening {opening} - finance - investment components "
        "- current service ({paid_current} + {unpaid_current})",
    ),
    "paa_revenue": (
        "(total premium {premium} - investment components {investment} "
        "- revenue less interest so far {so_far}) x release ratio {ratio}",
    ),
    "paa_amortised": ("({total} in all - {amortised} amortised) x release ratio {ratio}",),
    "paa_interest": ("opening {opening} x {rate} + interest on the period's cash {on_cash}",),
    "finance_to_oci": ("accumulated OCI on the basis {basis}: closing {closing} - opening {opening}",),
    "loss_recovery": _RECOVERY,
    "loss_recovery_csm": _RECOVERY,
}
_FORMULAS |= dict.fromkeys(("new_inflows", "new_outflows", "new_acquisition", "new_risk", "new_loss"), (_DAY_ONE,))
_FORMULAS |= dict.fromkeys(
    (
        "premiums",
        "paa_premiums",
        "acquisition_paid",
        "paa_acquisition_paid",
        "claims_paid",
        "expenses_paid",
        "investment_paid",
    ),
    ("the sum of the period's actuals of this kind",),
)


def formula(event: Measured, movement: str, decimals: int) -> str:
    """The formula with its numbers, then any workings that it does not use."""
    shown = {
        name: amount_text(value, decimals)
        if isinstance(value, int)
        else f"{value:.13g}"
        if isinstance(value, float)
        else value
        for name, value in event.workings.by_name().items()
    }
    for text in _FORMULAS.get(movement, ()):
        names = set(re.findall(r"{(\w+)}", text))
        if names <= set(shown):
            more = "average_accident_date" in shown  # an onerous test from assumptions shows how it got there
            return text.format(**shown) + "".join(f"; {n} {v}" for n, v in shown.items() if more and n not in names)
    return "; ".join(f"{name.replace('_', ' ')} {value}" for name, value in shown.items())
