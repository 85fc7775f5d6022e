"""The kinds of amount in estimates and actuals.

A kind is a small number, so that a column of kinds is an array and a vector of present values is indexed by kind.
They are plain integers and not an enumeration, which NumPy would compare several times more slowly. Books store the
numbers, so kinds are only ever added at the end.
"""

from functools import cache

import numpy as np

Kind = int

# Cash flows, and what is valued with them
PREMIUM = 0
CLAIM = 1
EXPENSE = 2
ACQUISITION = 3
INVESTMENT_COMPONENT = 4
RISK_ADJUSTMENT = 5
GUARANTEE_VALUE = 6
CEDING_COMMISSION = 7
# What an estimate gives to find coverage units or a cost of capital from
COVERAGE_UNITS = 8
CAPITAL = 9
CONTRACTS = 10
RESERVE = 11
# Only ever actuals
UNDERLYING_RETURN = 12
INVESTMENT_INCOME = 13
OTHER_EXPENSE = 14
UNDERLYING_ITEMS = 15
UNDERLYING_WITHDRAWAL = 16
RECOVERABLE_AMOUNT = 17
PVFP_REAL_WORLD = 18
PVFP_RISK_NEUTRAL = 19
EXCESS_RETURN = 20
LOCAL_GAAP_RESULT = 21
ASSET_TAKEN_ON = 22
ASSET_ACQUIRED = 23
ACQUISITION_ASSET_USED = 24
WRITE_OFF = 25  # premium that is no longer expected to be received
# A treaty's cash flows that depend on claims (86(a)), in estimates and in actuals
SLIDING_COMMISSION = 26
PROFIT_COMMISSION = 27
REINSTATEMENT_PREMIUM = 28

# The keyword of each kind in the input tables, by its number.
KINDS = (
    "premium",
    "claim",
    "expense",
    "acquisition",
    "investment_component",
    "risk_adjustment",
    "guarantee_value",
    "ceding_commission",
    "coverage_units",
    "capital",
    "contracts",
    "reserve",
    "underlying_return",
    "investment_income",
    "other_expense",
    "underlying_items",
    "underlying_withdrawal",
    "recoverable_amount",
    "pvfp_real_world",
    "pvfp_risk_neutral",
    "excess_return",
    "local_gaap_result",
    "asset_taken_on",
    "asset_acquired",
    "acquisition_asset_used",
    "write_off",
    "sliding_commission",
    "profit_commission",
    "reinstatement_premium",
)

CONTINGENT = (SLIDING_COMMISSION, PROFIT_COMMISSION, REINSTATEMENT_PREMIUM)
_CASH_OF_ANY_GROUP = (PREMIUM, CLAIM, EXPENSE, ACQUISITION, INVESTMENT_COMPONENT, CEDING_COMMISSION)
CASH = (*_CASH_OF_ANY_GROUP, *CONTINGENT)
INCURRABLE = (CLAIM, EXPENSE, INVESTMENT_COMPONENT, RISK_ADJUSTMENT)  # can be incurred before they are paid
HAVE_A_DATE_OF_LOSS = (*INCURRABLE, *CONTINGENT)  # in the inputs: valuation takes the latter for claims
# What an estimate expects, and so what a quota share cedes. The other actuals are returns and levels.
EXPECTED = (*CASH, RISK_ADJUSTMENT, GUARANTEE_VALUE, COVERAGE_UNITS)
ESTIMATE_KINDS = KINDS[:UNDERLYING_RETURN]
CONTINGENT_KINDS = tuple(KINDS[kind] for kind in CONTINGENT)
ACTUAL_KINDS = (*(KINDS[kind] for kind in (*_CASH_OF_ANY_GROUP, COVERAGE_UNITS)), *KINDS[UNDERLYING_RETURN:])


@cache
def by_kind(*chosen: Kind) -> np.ndarray:
    """Whether each kind is among the chosen. Indexing this by a column of kinds is quicker than searching."""
    is_chosen = np.isin(np.arange(len(KINDS)), chosen)
    is_chosen.flags.writeable = False  # every caller gets the same array
    return is_chosen
