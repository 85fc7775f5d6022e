"""The lines of the notes on which no movement is shown: balances, totals and bands of time.

The lines that movements are shown on are in `ledger.domain.note_lines`. Like those, the values here are public.
"""

from enum import StrEnum, auto

from projections.expectations import Band

__all__ = ["BANDS", "CLOSING_LINES", "OPENING_LINES", "Band", "Subtotal"]


class Subtotal(StrEnum):
    # A reconciliation's balances, each also for the portfolios that are assets and those that are liabilities (99(b))
    OPENING = auto()
    OPENING_ASSETS = auto()
    OPENING_LIABILITIES = auto()
    CLOSING = auto()
    CLOSING_ASSETS = auto()
    CLOSING_LIABILITIES = auto()
    # Its movements
    CURRENT_SERVICE = auto()
    FUTURE_SERVICE = auto()
    SERVICE_RESULT = auto()
    CASH_FLOWS = auto()
    # The analyses
    REVENUE = auto()
    LOSS = auto()
    TOTAL_FINANCE = auto()
    IN_PROFIT = auto()
    IN_OCI = auto()
    NET_FINANCIAL_RESULT = auto()
    TOTAL = auto()


OPENING_LINES = (Subtotal.OPENING, Subtotal.OPENING_ASSETS, Subtotal.OPENING_LIABILITIES)
CLOSING_LINES = (Subtotal.CLOSING, Subtotal.CLOSING_ASSETS, Subtotal.CLOSING_LIABILITIES)
BANDS = tuple(Band)
