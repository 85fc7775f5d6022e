"""The statements: balances, the income statement, the trial balance, and the two primary statements together.

Each takes the sums that `projections.totals` gives for a report's rows, and lays them out.
"""

from reports.statements.balance_tables import balances, close_summary, trial_balance
from reports.statements.income_statement import income
from reports.statements.periods import year_earlier
from reports.statements.primary import statements

__all__ = ["balances", "close_summary", "income", "statements", "trial_balance", "year_earlier"]
