"""TRANSITIONAL: the earlier short names."""

from ledger.domain.accounts import BALANCE_ACCOUNTS, LIABILITY_ACCOUNTS, LRC_ACCOUNTS  # noqa: F401
from ledger.domain.movement import Movement  # noqa: F401
from ledger.domain.movements import MOVEMENTS  # noqa: F401

PV, RA, CSM, PAA, LOSS = "pv_remaining", "ra_remaining", "csm", "paa_remaining", "loss_component"
LIC_PV, LIC_RA, ASSET = "pv_incurred", "ra_incurred", "acquisition_asset"
REVENUE, EXPENSES, FINANCE, OCI, EXCHANGE = "revenue", "expenses", "finance", "oci", "exchange"
CASH, EQUITY, OPENING_OCI, GOODWILL = "cash", "equity", "opening_oci", "goodwill"
BOOKED_ELSEWHERE = ("investment_income", "other_expenses")
