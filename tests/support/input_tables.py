"""Every table that a user can give: those that a book stores, and those that one command reads."""

from ifrs17.actuarial import (
    pension_margin,
    pension_stresses,
    profit_sharing_reserve,
    savings_estimates,
    savings_scenarios,
)
from ledger.inputs.tables import TABLES
from ledger.inputs.trial_balance import TRIAL_BALANCE

NOT_STORED = (
    *(TRIAL_BALANCE, savings_estimates.MODEL_POINTS, savings_scenarios.SCENARIOS),
    *(profit_sharing_reserve.SCHEDULE, pension_margin.GUARANTEES, pension_stresses.RATES),
)
EVERY_TABLE = (*TABLES.values(), *NOT_STORED)
