"""The kinds of amount in estimates and actuals. Their numbers are stored, so the list only ever grows."""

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
)
PREMIUM, CLAIM, EXPENSE, ACQUISITION, INVESTMENT, RISK, GUARANTEE, COMMISSION = range(8)
UNITS, CAPITAL, CONTRACTS, RESERVE = range(8, 12)
UNDERLYING_RETURN, INVESTMENT_INCOME, OTHER_EXPENSE, UNDERLYING_ITEMS, WITHDRAWAL, RECOVERABLE = range(12, 18)
PVFP_REAL_WORLD, PVFP_RISK_NEUTRAL, EXCESS_RETURN, LOCAL_RESULT, ASSET_TAKEN_ON, ASSET_ACQUIRED = range(18, 24)

CASH = (PREMIUM, CLAIM, EXPENSE, ACQUISITION, INVESTMENT, COMMISSION)
INCURRABLE = (CLAIM, EXPENSE, INVESTMENT, RISK)
ESTIMATE_KINDS = KINDS[:UNDERLYING_RETURN]
ACTUAL_KINDS = (*(KINDS[kind] for kind in (*CASH, UNITS)), *KINDS[UNDERLYING_RETURN:])
