"""The subledger's accounts, and the statement line that each movement feeds."""

from functools import cache
from typing import NamedTuple

from ledger.measurement import movements as m
from ledger.measurement.movements import MOVEMENTS


class Account(NamedTuple):
    code: str  # as the journal and the chart of accounts name it
    name: str
    section: str  # Assets, Liabilities, Equity, Income or Expenses


_BOTH = {
    m.ASSET: Account("acquisition_asset", "Asset for insurance acquisition cash flows", "Assets"),
    m.CASH: Account("cash", "Cash (clearing)", "Assets"),
    m.GOODWILL: Account("goodwill", "Goodwill", "Assets"),
    m.EQUITY: Account("equity", "Equity at take-on", "Equity"),
    m.OPENING_OCI: Account("oci_reserve", "Insurance finance reserve at take-on", "Equity"),
    m.OCI: Account("oci", "Insurance and reinsurance finance in OCI", "Equity"),
    m.EXCHANGE: Account("exchange_differences", "Exchange differences", "Expenses"),
}
_ISSUED = {
    m.PV: Account("lrc_pv", "LRC: future cash flows, without the loss component", "Liabilities"),
    m.RA: Account("lrc_ra", "LRC: risk adjustment", "Liabilities"),
    m.CSM: Account("lrc_csm", "LRC: contractual service margin", "Liabilities"),
    m.PAA: Account("lrc_paa", "LRC: premium allocation approach", "Liabilities"),
    m.LOSS: Account("lrc_loss_component", "LRC: loss component", "Liabilities"),
    m.LIC_PV: Account("lic_pv", "LIC: future cash flows", "Liabilities"),
    m.LIC_RA: Account("lic_ra", "LIC: risk adjustment", "Liabilities"),
    m.REVENUE: Account("insurance_revenue", "Insurance revenue", "Income"),
    m.EXPENSES: Account("insurance_service_expenses", "Insurance service expenses", "Expenses"),
    m.FINANCE: Account("insurance_finance", "Insurance finance income or expenses", "Expenses"),
}
_HELD = {
    m.PV: Account("arc_pv", "Reinsurance, remaining coverage: future cash flows", "Assets"),
    m.RA: Account("arc_ra", "Reinsurance, remaining coverage: risk adjustment", "Assets"),
    m.CSM: Account("arc_csm", "Reinsurance, remaining coverage: CSM", "Assets"),
    m.PAA: Account("arc_paa", "Reinsurance, remaining coverage: premium allocation", "Assets"),
    m.LOSS: Account("arc_loss_recovery", "Reinsurance: loss-recovery component", "Assets"),
    m.LIC_PV: Account("aic_pv", "Reinsurance, incurred claims: future cash flows", "Assets"),
    m.LIC_RA: Account("aic_ra", "Reinsurance, incurred claims: risk adjustment", "Assets"),
    m.REVENUE: Account("reinsurance_premiums", "Allocation of reinsurance premiums", "Expenses"),
    m.EXPENSES: Account("reinsurance_recoveries", "Amounts recovered from reinsurers", "Income"),
    m.FINANCE: Account("reinsurance_finance", "Reinsurance finance income or expenses", "Income"),
}
BY_SIDE = {"issued": _ISSUED | _BOTH, "held": _HELD | _BOTH}
ACCOUNTS = {account.code: account for accounts in (_ISSUED, _HELD, _BOTH) for account in accounts.values()}

SERVICE_LINES = ("insurance_revenue", "insurance_service_expenses", "reinsurance_premiums", "reinsurance_recoveries")
BELOW_SERVICE = (
    "insurance_finance",
    "reinsurance_finance",
    "investment_income",
    "other_expenses",
    "exchange_differences",
)
INCOME_LINES = (
    *("insurance_revenue", "csm_release", "insurance_service_expenses", "onerous_losses", *SERVICE_LINES[2:]),
    *("insurance_service_result", *BELOW_SERVICE, "profit", "oci", "comprehensive_income"),
)
BALANCE_COLUMNS = (
    *("pv_remaining", "ra_remaining", "csm", "lrc", "loss_component"),
    *("pv_incurred", "ra_incurred", "lic", "total", "acquisition_asset"),
)
_OF_WHICH = {
    "csm_release": "csm_release",
    "over_return": "csm_release",
    "new_loss": "onerous_losses",
    "loss": "onerous_losses",
}


@cache
def income_effects(movement: str, side: str) -> dict[str, int]:
    """The sign with which a movement enters each line of the income statement, subtotals included."""
    row, effects = MOVEMENTS[movement], dict.fromkeys(INCOME_LINES, 0)
    for account, sign in ((row.debit, -1), (row.credit, 1)):
        line = BY_SIDE[side][account].code if account in BY_SIDE[side] else account
        if line in (*SERVICE_LINES, *BELOW_SERVICE, "oci"):
            effects[line] += sign
            if side == "issued" and movement in _OF_WHICH:
                effects[_OF_WHICH[movement]] += sign
    effects["insurance_service_result"] = sum(effects[line] for line in SERVICE_LINES)
    effects["profit"] = effects["insurance_service_result"] + sum(effects[line] for line in BELOW_SERVICE)
    effects["comprehensive_income"] = effects["profit"] + effects["oci"]
    return {line: sign for line, sign in effects.items() if sign}


@cache
def balance_columns(account: str, paa: bool) -> tuple[str, ...]:
    """The columns of `balances` that an account adds to."""
    if account == m.ASSET:
        return ("acquisition_asset",)
    own = () if account == m.PAA else (account,)
    within_pv = (m.PV,) if account == m.LOSS and not paa else ()
    return (*own, *within_pv, "lrc" if account in m.LRC_ACCOUNTS else "lic", "total")


@cache
def balance_effects(movement: str, paa: bool) -> dict[str, int]:
    row, effects = MOVEMENTS[movement], dict.fromkeys(BALANCE_COLUMNS, 0)
    for account, sign in ((row.debit, -1), (row.credit, 1)):
        for column in balance_columns(account, paa) if account in m.BALANCE_ACCOUNTS else ():
            effects[column] += sign
    return {column: sign for column, sign in effects.items() if sign}
