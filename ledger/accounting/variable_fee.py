"""The variable fee approach, for contracts with direct participation features (45, B110-B115).

Such a group is first measured like any other, which posts the effects of time and of financial risk as finance. This
rule then corrects that. Finance is to be the return on the underlying items, because that is what is owed to the
policyholders (B111). The difference is the change in the entity's own share and in the guarantees, which relates to
future service and so adjusts the CSM (B112-B113). The CSM earns no interest of its own.
"""

from ledger.accounting.entries import Events, entries_for, posted
from ledger.domain import movements
from ledger.domain.accounts import Account
from ledger.domain.events.accounting import VariableFeeAdjusted
from ledger.domain.events.workings.margin import VariableFeeWorkings
from ledger.domain.money import MinorUnits, round_to_minor
from ledger.domain.policies import RiskMitigation

FINANCE_ON_REMAINING_COVERAGE = [
    movement
    for movement in movements.MOVEMENTS.values()
    if movement.debit is Account.FINANCE
    and movement.credit in (Account.PV_REMAINING, Account.RA_REMAINING)
    and movement is not movements.UNDERLYING_RETURN  # which is this rule's own
]


def finance_on_remaining_coverage(events: Events) -> MinorUnits:
    return sum(posted(movement, *events) for movement in FINANCE_ON_REMAINING_COVERAGE)


def mitigated_finance(policy: RiskMitigation, share: float, finance: MinorUnits, guarantees: MinorUnits) -> MinorUnits:
    """The finance whose risk is hedged, which stays in profit or loss beside the hedge (B115)."""
    match policy:
        case RiskMitigation.NONE:
            return 0
        case RiskMitigation.GUARANTEE:
            return round_to_minor(guarantees * share)
        case RiskMitigation.ALL_FINANCE:
            return round_to_minor(finance * share)


def adjust_variable_fee(
    underlying_return: MinorUnits, finance: MinorUnits, mitigated: MinorUnits
) -> VariableFeeAdjusted | None:
    """Adjust the CSM for the return that the fulfilment cash flows did not take (45(b)-(c), B114)."""
    fee = underlying_return - finance + mitigated
    if not fee:
        return None
    return VariableFeeAdjusted(
        entries=entries_for({movements.VARIABLE_FEE: fee, movements.UNDERLYING_RETURN: fee}),
        workings=VariableFeeWorkings(underlying_return=underlying_return, finance=finance, mitigated=mitigated),
    )
