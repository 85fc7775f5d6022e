"""The accounts that movements debit and credit.

Eight of them make up a group's carrying amount, and are its balances. A balance is signed as a liability: a credit
increases it. The others take the opposite side of an entry: profit or loss, equity and cash.

Under the general model and the variable fee approach, the loss component is part of the present value of future cash
flows. `PV_REMAINING` holds that present value without it, so that the two accounts add up to the whole.

Books store the values, so accounts are only ever added.
"""

from collections.abc import Mapping
from enum import StrEnum


class Account(StrEnum):
    # The liability for remaining coverage (40(a))
    PV_REMAINING = "pv_remaining"
    RA_REMAINING = "ra_remaining"
    CSM = "csm"
    PAA_REMAINING = "paa_remaining"
    LOSS_COMPONENT = "loss_component"  # for reinsurance held, the loss-recovery component (66B)
    # The liability for incurred claims (40(b))
    PV_INCURRED = "pv_incurred"
    RA_INCURRED = "ra_incurred"
    # The asset for insurance acquisition cash flows (28B)
    ACQUISITION_ASSET = "acquisition_asset"
    # Profit or loss, and other comprehensive income
    REVENUE = "revenue"
    EXPENSES = "expenses"
    FINANCE = "finance"
    OCI = "oci"
    EXCHANGE = "exchange"
    # The rest of the statement of financial position
    CASH = "cash"
    EQUITY = "equity"
    OPENING_OCI = "opening_oci"
    GOODWILL = "goodwill"
    # Shown in the income statement, but booked by the general ledger itself
    INVESTMENT_INCOME = "investment_income"
    OTHER_EXPENSES = "other_expenses"
    OUTSIDE = "outside"


# In minor units, a liability positive. An account that is absent is nil.
Balances = Mapping[Account, int]

LRC_ACCOUNTS = (Account.PV_REMAINING, Account.RA_REMAINING, Account.CSM, Account.PAA_REMAINING, Account.LOSS_COMPONENT)
LIC_ACCOUNTS = (Account.PV_INCURRED, Account.RA_INCURRED)
LIABILITY_ACCOUNTS = (*LRC_ACCOUNTS, *LIC_ACCOUNTS)
BALANCE_ACCOUNTS = (*LIABILITY_ACCOUNTS, Account.ACQUISITION_ASSET)
