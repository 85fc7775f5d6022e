"""The formula behind each entry, filled in from its event's workings.

The class of the workings says which rule was applied, so it chooses the formula together with the movement. A name in
braces is a field of that class. An entry that has no formula is shown with its workings as a plain list.
"""

from collections.abc import Mapping
from string import Formatter

from ledger.domain import movements
from ledger.domain.accounts import Account
from ledger.domain.events.rules import ChangeOfRulesWorkings
from ledger.domain.events.workings.base import Workings
from ledger.domain.events.workings.group import (
    AssetUsedWorkings,
    DerecognitionByNatureWorkings,
    ExchangeWorkings,
    LateCashWorkings,
    OciWorkings,
)
from ledger.domain.events.workings.incurred_claims import (
    ClaimsAndExpensesWorkings,
    ClaimsIncurredWorkings,
    ClaimsInterestWorkings,
)
from ledger.domain.events.workings.margin import (
    CsmReleaseWorkings,
    FinalLossAllocationWorkings,
    HedgedFeeWorkings,
    LossAllocationWorkings,
    LossFinanceWorkings,
    LossWorkings,
    VariableFeeWorkings,
)
from ledger.domain.events.workings.premium_allocation import (
    CaughtUpAmortisationWorkings,
    CaughtUpPremiumWorkings,
    CombinedRatioTestWorkings,
    FinancedPremiumWorkings,
    LossRatioTestWorkings,
    LossRunOffWorkings,
    OnerousTestWorkings,
    PaaAmortisationWorkings,
    PaaInterestWorkings,
    PremiumEarnedWorkings,
)
from ledger.domain.events.workings.recognition import (
    NewBusinessWorkings,
    PoliciesTakenOnWorkings,
    TakeOnWorkings,
    TransitionWithClaimsWorkings,
    TransitionWorkings,
)
from ledger.domain.events.workings.reinsurance_held import (
    DayOneRecoveryWorkings,
    LaterRecoveryWorkings,
    OpeningRecoveryWorkings,
)
from ledger.domain.events.workings.remaining_coverage import (
    AmortisationWorkings,
    ExperienceWorkings,
    FutureServiceStepWorkings,
    InterestWorkings,
)
from ledger.domain.events.workings.treaty_terms import CommissionWorkings, ContingentWorkings
from ledger.domain.kinds import PROFIT_COMMISSION, SLIDING_COMMISSION
from ledger.domain.movement import Movement
from reports.audit.phrases import SIGNIFICANT_DIGITS, in_words, workings_texts

_DAY_ONE = dict.fromkeys(
    (movements.NEW_INFLOWS, movements.NEW_OUTFLOWS, movements.NEW_ACQUISITION, movements.NEW_RISK, movements.NEW_LOSS),
    "the fulfilment cash flows on {date} are present value {present_value} + risk adjustment {risk}",
)
_ONEROUS_TEST = {
    movements.LOSS: (
        "max(0, fulfilment cash flows {fulfilment} - liability {liability}) - loss component {loss_component}"
    ),
}
_LOSS_ALLOCATION = (movements.LOSS_ALLOCATED, movements.LOSS_OUT_OF_REVENUE)
_LOSS_RECOVERY = (movements.LOSS_RECOVERY, movements.LOSS_RECOVERY_CSM)
_CURRENT_CLAIMS = "of claims and expenses incurred in the period, {paid_current} paid + {unpaid_current} still to pay"
_PAST_CLAIMS = (
    "paid {paid} + closing {closing} - opening {opening} - finance - investment components "
    "- current service ({paid_current} + {unpaid_current})"
)
_PAST_EXPENSES = (
    "paid for earlier periods {expenses_paid_past} + closing {expenses_closing} - opening {expenses_opening} "
    "- finance {expenses_finance} - incurred in the period and still to pay {expenses_unpaid_current}"
)
_CONTINGENT_CURRENT = "{kind} of the period, {paid_current} due + {unpaid_current} still to come"
_CONTINGENT_PAST = (
    "{kind} due {paid} + closing {closing} - opening {opening} - finance {finance} "
    "- current service ({paid_current} + {unpaid_current})"
)
_EXPERIENCE = "at a loss ratio of {loss_ratio}, being claims {claims} / premium {premium}"
_SLIDING = "premium {premium} x (commission {rate} - minimum {minimum}) - {sliding_before} so far, " + _EXPERIENCE
_PROFIT = (
    "{profit_share} x max(0, premium {premium} x (1 - commission {rate} - margin {margin}) - claims {claims}) "
    "- {profit_before} so far"
)
_OUT_OF_PREMIUMS = (
    "premium {premium} x (repaid in any event {least_repaid} - provisional commission {provisional}) "
    "- ({investment_before} - {provisional_before}) so far"
)

FORMULAS: Mapping[type[Workings], Mapping[Movement, str]] = {
    # Recognition
    NewBusinessWorkings: _DAY_ONE,
    TakeOnWorkings: _DAY_ONE,
    TransitionWorkings: _DAY_ONE,
    TransitionWithClaimsWorkings: _DAY_ONE,
    PoliciesTakenOnWorkings: {
        movements.TAKE_ON[Account.PAA_REMAINING]: (
            "unearned premium of the contracts {unearned} - premiums still due {due} "
            "- deferred acquisition costs {unamortised}"
        ),
    },
    # Remaining coverage
    InterestWorkings: {
        movements.INTEREST: (
            "value at the close before changes {before_changes} + expected net outflows {expected} "
            "- opening and new business {opening}"
        ),
        movements.CSM_INTEREST: "CSM x interest at the curve locked in on {locked_in}: {accretion}",
    },
    FutureServiceStepWorkings: {
        movements.ESTIMATE_CHANGE: "the step of {date} changes the present value by {locked_in} at the locked-in curve",
        movements.ESTIMATE_AFTER_COVER: "after the cover, the step of {date} changes the value by {locked_in}",
        movements.RATE_DIFFERENCE: "{effect} at the opening curve - {locked_in} at the locked-in curve",
    },
    ExperienceWorkings: {
        movements.PREMIUM_VARIANCE: "(actual premiums {actual_premiums} - expected {expected_premiums}) x {share}",
        movements.PREMIUM_EXPERIENCE: (
            "(actual premiums {actual_premiums} - expected {expected_premiums}) x (1 - {share})"
        ),
        movements.PREMIUM_AFTER_COVER: (
            "(actual premiums {actual_premiums} - expected {expected_premiums}) x {share}, as far as after the cover"
        ),
        movements.EXPERIENCE_AFTER_COVER: (
            "expected acquisition costs {expected_acquisition} - actual {actual_acquisition} "
            "+ expected investment components {expected_investment} - payable {actual_investment}"
        ),
        movements.ACQUISITION_VARIANCE: (
            "expected acquisition costs {expected_acquisition} - actual {actual_acquisition}"
        ),
        movements.INVESTMENT_VARIANCE: (
            "expected investment components {expected_investment} - payable {actual_investment}"
        ),
    },
    AmortisationWorkings: dict.fromkeys(
        (movements.ACQUISITION_RECOVERY, movements.ACQUISITION_AMORTISED),
        "({paid} paid + {to_come} still expected - {amortised} amortised) x release ratio {ratio}",
    ),
    # The CSM and the loss component
    CsmReleaseWorkings: {
        movements.CSM_RELEASE: (
            "CSM before release {csm} x {provided} units provided / ({provided} + {remaining} remaining) = {ratio}"
        ),
        movements.OVER_RETURN: "excess {excess} x {weight}, and no more than the CSM that is left",
    },
    VariableFeeWorkings: dict.fromkeys(
        (movements.VARIABLE_FEE, movements.UNDERLYING_RETURN),
        "underlying return {underlying_return} - finance on the cash flows {finance} + hedged {mitigated}",
    ),
    HedgedFeeWorkings: dict.fromkeys(
        (movements.VARIABLE_FEE, movements.UNDERLYING_RETURN),
        "the entity's share {entity_share} of the return {underlying_return} - guarantees {guarantees} "
        "- non-varying flows {non_varying} + growth paid out to policyholders {paid_out} "
        "+ hedged {mitigated} ({share} of: {hedged})",
    ),
    LossWorkings: dict.fromkeys(
        (movements.LOSS, movements.BEYOND_CSM),
        "max(0, loss component {loss_component} - CSM {csm} - change for future service {change}) - {loss_component}",
    ),
    LossFinanceWorkings: {
        movements.LOSS_FINANCE: (
            "finance on outflows {finance} x {share}, being loss component {loss_component} / outflows {outflows}"
        ),
    },
    LossAllocationWorkings: dict.fromkeys(
        _LOSS_ALLOCATION,
        "{released} released x {share}, being loss component {loss_component} / ({released} + {remaining} remaining)",
    ),
    FinalLossAllocationWorkings: dict.fromkeys(
        _LOSS_ALLOCATION, "all that is left of the loss component, {loss_component}: {reason}"
    ),
    # The premium allocation approach
    PaaInterestWorkings: {
        movements.PAA_INTEREST: "opening {opening} x {rate} + interest on the period's cash {on_cash}",
    },
    PremiumEarnedWorkings: {
        movements.PAA_REVENUE: (
            "(total premium {premium} - investment components {investment} "
            "- revenue less interest so far {so_far}) x release ratio {ratio}"
        ),
    },
    FinancedPremiumWorkings: {
        movements.PAA_REVENUE: (
            "(total premium {premium} - investment components {investment} - discounting of those to come {financing} "
            "- revenue less interest so far {so_far}) x release ratio {ratio}"
        ),
    },
    CaughtUpPremiumWorkings: {
        movements.PAA_REVENUE: (
            "catch-up for closed periods {catch_up} - written off {written_off} + (total premium {premium} "
            "- investment components {investment} - discounting of those to come {financing} "
            "- revenue less interest so far {so_far} - catch-up {catch_up} + written off {written_off}) "
            "x release ratio {ratio}"
        ),
    },
    CaughtUpAmortisationWorkings: {
        movements.PAA_AMORTISED: (
            "catch-up for closed periods {catch_up} + ({total} in all - {amortised} amortised - catch-up {catch_up}) "
            "x release ratio {ratio}"
        ),
    },
    PaaAmortisationWorkings: {
        movements.PAA_AMORTISED: "({total} in all - {amortised} amortised) x release ratio {ratio}",
    },
    OnerousTestWorkings: _ONEROUS_TEST,
    LossRatioTestWorkings: _ONEROUS_TEST,
    CombinedRatioTestWorkings: {
        movements.LOSS: (
            "max(0, cost at the contracts' combined ratios {cost} - already expensed {expensed} "
            "- unearned premium {unearned}) - loss component {loss_component}"
        ),
    },
    LossRunOffWorkings: {movements.LOSS: "-loss component {loss_component} x release ratio {ratio}"},
    # Incurred claims
    ClaimsInterestWorkings: {
        movements.CLAIMS_INTEREST: (
            "opening incurred claims {opening}, accreted at the opening curve until paid or the close"
        ),
    },
    ClaimsIncurredWorkings: {movements.CLAIMS_INCURRED: _CURRENT_CLAIMS, movements.PAST_CLAIMS: _PAST_CLAIMS},
    ClaimsAndExpensesWorkings: {
        movements.CLAIMS_INCURRED: (
            _CURRENT_CLAIMS + " - the expenses among them ({expenses_paid_current} + {expenses_unpaid_current})"
        ),
        movements.EXPENSES_INCURRED: (
            "of expenses incurred in the period, {expenses_paid_current} paid + {expenses_unpaid_current} still to pay"
        ),
        movements.PAST_CLAIMS: f"{_PAST_CLAIMS} - the change in past expenses ({_PAST_EXPENSES})",
        movements.PAST_EXPENSES: f"of expenses, {_PAST_EXPENSES}",
    },
    # Reinsurance held
    DayOneRecoveryWorkings: dict.fromkeys(
        _LOSS_RECOVERY,
        "share {share} x the loss of {underlying} on new business, {loss}, where the treaty was entered by then",
    ),
    OpeningRecoveryWorkings: dict.fromkeys(
        (movements.TAKE_ON[Account.LOSS_COMPONENT], movements.TAKE_ON[Account.CSM]),
        "share {share} x the loss component of {underlying} on {date}, {loss}",
    ),
    LaterRecoveryWorkings: dict.fromkeys(
        _LOSS_RECOVERY,
        "share x underlying losses = {underlying_losses}, of which {counts} counts (66(c)), less reversals",
    ),
    ContingentWorkings: {
        **{of_kind.current: _CONTINGENT_CURRENT for of_kind in movements.CONTINGENT.values()},
        **{of_kind.past: _CONTINGENT_PAST for of_kind in movements.CONTINGENT.values()},
        movements.CLAIMS_INCURRED: "posted apart: " + _CONTINGENT_CURRENT,
        movements.PAST_CLAIMS: "posted apart: " + _CONTINGENT_PAST,
    },
    CommissionWorkings: {
        movements.CONTINGENT[SLIDING_COMMISSION].current: _SLIDING,
        movements.CONTINGENT[SLIDING_COMMISSION].past: _SLIDING,
        movements.CONTINGENT[PROFIT_COMMISSION].current: _PROFIT,
        movements.CONTINGENT[PROFIT_COMMISSION].past: _PROFIT,
        movements.INVESTMENT_EXCLUDED: (
            "premium {premium} x (repaid in any event {least_repaid} - minimum commission {minimum}) "
            "- {investment_before} so far"
        ),
        movements.PAA_INVESTMENT: _OUT_OF_PREMIUMS,
        movements.PAA_REVENUE: "less " + _OUT_OF_PREMIUMS,
    },
    # The acquisition asset, and derecognition
    AssetUsedWorkings: dict.fromkeys(
        (movements.ASSET_TO_CSM, movements.ASSET_TO_PAA),
        "{used} of an asset of {asset}, for contracts now in the group",
    ),
    DerecognitionByNatureWorkings: {
        **dict.fromkeys(
            (movements.PAST_CLAIMS, movements.PAST_RISK),
            "together, {price_of_claims} of the price {price} - incurred claims {incurred_claims}",
        ),
        **dict.fromkeys(
            (movements.TRANSFER_GAIN, movements.TRANSFER_LOSS, movements.PAA_REVENUE, movements.LOSS),
            "its part of remaining coverage {remaining_coverage} - {price_of_coverage} of the price {price}",
        ),
    },
    # Other comprehensive income
    ExchangeWorkings: {
        movements.EXCHANGE_TO_OCI: (
            "accumulated OCI at the closing rate {closing_rate} - the same at the opening rate "
            "- the period's OCI as translated, at the average rate {average_rate}"
        ),
    },
    # Each reads on from what the entry is without any late cash.
    LateCashWorkings: {
        movements.PREMIUMS: "of which {premiums} was booked late",
        movements.PAA_PREMIUMS: "of which {premiums} was booked late",
        movements.CEDING_COMMISSION: "of which {ceding_commission} was booked late",
        movements.PAA_CEDING_COMMISSION: "of which {ceding_commission} was booked late",
        movements.ACQUISITION_PAID: "of which {acquisition} was booked late",
        movements.PAA_ACQUISITION_PAID: "of which {acquisition} was booked late",
        movements.CLAIMS_PAID: "of which {claims} was booked late",
        movements.EXPENSES_PAID: "of which {expenses} was booked late",
        movements.INVESTMENT_PAID: "of which {investment_components} was booked late",
    },
    OciWorkings: {
        movements.FINANCE_TO_OCI: "accumulated OCI on the basis {basis}: closing {closing} - opening {opening}",
    },
}

_CASH = (
    *(movements.PREMIUMS, movements.PAA_PREMIUMS, movements.ACQUISITION_PAID, movements.PAA_ACQUISITION_PAID),
    *(movements.CLAIMS_PAID, movements.EXPENSES_PAID, movements.INVESTMENT_PAID),
    *(of_kind.paid for of_kind in movements.CONTINGENT.values()),
)
# These amounts are taken as they are, so they read the same whichever event posts them.
_WITHOUT_CALCULATION = {
    **dict.fromkeys(_CASH, "the sum of the period's actuals of this kind"),
    **dict.fromkeys(
        (movements.CEDING_COMMISSION, movements.PAA_CEDING_COMMISSION),
        "the period's ceding commission, with a treaty's acquisition cash flows and its commission on derived premiums",
    ),
    movements.ACQUISITION_EXPENSED: "the acquisition cash flows that were paid in the period",
    movements.EXPECTED_CLAIMS: "claims and expenses that the opening estimate and new business expected to be incurred",
    movements.RISK_RELEASE: "the risk adjustment that the opening estimate and new business expected to be released",
}


def formula(workings: Workings, movement: Movement, decimals: int) -> str:
    if isinstance(workings, ChangeOfRulesWorkings):  # it posts any movement, and none by that movement's own rule
        return f"the earlier closes under version {workings.rules} of the rules - what they booked"
    if movement in _WITHOUT_CALCULATION:
        return _WITHOUT_CALCULATION[movement] + _late_part(workings, movement, decimals)
    figures = workings_texts(workings, decimals, f".{SIGNIFICANT_DIGITS}g")
    template = FORMULAS.get(type(workings), {}).get(movement)
    if template is None:
        return "; ".join(f"{in_words(name)} {text}" for name, text in figures.items())
    parts = [template.format_map(figures)]
    if isinstance(workings, LossRatioTestWorkings):  # it also shows how it reached the fulfilment cash flows
        used = fields_in(template)
        parts += [f"{name} {text}" for name, text in figures.items() if name not in used]
    return "; ".join(parts)


def _late_part(workings: Workings, movement: Movement, decimals: int) -> str:
    template = FORMULAS[LateCashWorkings].get(movement, "")
    if not isinstance(workings, LateCashWorkings) or not any(getattr(workings, name) for name in fields_in(template)):
        return ""
    late = template.format_map(workings_texts(workings, decimals))
    return f", {late}; the period's late cash was paid from {workings.first_paid} to {workings.last_paid}"


def fields_in(template: str) -> set[str]:
    return {field for _, field, _, _ in Formatter().parse(template) if field}
