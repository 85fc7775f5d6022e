"""The table of movements: each one's debit, credit, disclosure lines and paragraph.

Entries balance by construction, and the journal, the statements and the notes are all pivots of the same postings.
A negative amount swaps debit and credit. Books store the names, so the table only ever grows.

Under the general model and the VFA the loss component is part of the present value of future cash flows: the account
`pv_remaining` holds that present value without it, so that the two accounts add up to the whole.
"""

from typing import NamedTuple

PV, RA, CSM, PAA, LOSS = "pv_remaining", "ra_remaining", "csm", "paa_remaining", "loss_component"
LIC_PV, LIC_RA, ASSET = "pv_incurred", "ra_incurred", "acquisition_asset"
REVENUE, EXPENSES, FINANCE, OCI, EXCHANGE = "revenue", "expenses", "finance", "oci", "exchange"
CASH, EQUITY, OPENING_OCI, GOODWILL = "cash", "equity", "opening_oci", "goodwill"
INVESTMENTS, OTHER, OUTSIDE = "investment_income", "other_expenses", "outside"

LRC_ACCOUNTS = (PV, RA, CSM, PAA, LOSS)
LIABILITY_ACCOUNTS = (*LRC_ACCOUNTS, LIC_PV, LIC_RA)
BALANCE_ACCOUNTS = (*LIABILITY_ACCOUNTS, ASSET)


class Movement(NamedTuple):
    name: str
    debit: str
    credit: str
    liability_line: str  # in the reconciliation of paragraphs 100, 103 and 105
    component_line: str  # in the reconciliation of paragraphs 101 and 104
    paragraph: str
    description: str


# fmt: off
_ROWS = [
    # Recognition
    ("new_inflows", PV, CSM, "losses", "new_business", "38(a)", "New business: present value of premiums"),
    ("new_outflows", CSM, PV, "losses", "new_business", "38(a)", "New business: present value of outflows"),
    ("new_acquisition", CSM, PV, "losses", "new_business", "38(a)", "New business: acquisition costs"),
    ("new_risk", CSM, RA, "losses", "new_business", "38(a)", "New business: risk adjustment"),
    ("new_loss", EXPENSES, LOSS, "losses", "new_business", "47", "Loss on onerous new business"),
    ("new_beyond_csm", PV, CSM, "losses", "new_business", "47", "New business: net outflow beyond the CSM"),
    ("consideration", CASH, CSM, "premiums", "premiums", "B94", "Consideration for contracts acquired"),
    ("goodwill", GOODWILL, LOSS, "acquired", "acquired", "B95A", "Net outflow of a business combination"),
    ("retroactive_cost", CSM, REVENUE, "revenue", "new_business", "65A", "Net cost of cover for past events"),
    # Cash
    ("premiums", CASH, PV, "premiums", "premiums", "105(a)(i)", "Premiums"),
    ("acquisition_paid", PV, CASH, "acquisition_paid", "acquisition_paid", "105(a)(ii)", "Acquisition costs paid"),
    ("claims_paid", LIC_PV, CASH, "claims_paid", "claims_paid", "105(a)(iii)", "Claims settled"),
    ("expenses_paid", LIC_PV, CASH, "claims_paid", "claims_paid", "105(a)(iii)", "Expenses settled"),
    ("investment_paid", LIC_PV, CASH, "claims_paid", "claims_paid", "105(a)(iii)", "Investment components settled"),
    # Service provided
    ("expected_claims", PV, REVENUE, "revenue", "experience", "B124(a)", "Expected claims and expenses"),
    ("risk_release", RA, REVENUE, "revenue", "risk_release", "B124(b)", "Risk adjustment released"),
    ("csm_release", CSM, REVENUE, "revenue", "csm_release", "B119", "CSM released"),
    ("over_return", CSM, REVENUE, "revenue", "csm_release", "B119", "CSM released: over-return add-on"),
    ("premium_experience", PV, REVENUE, "revenue", "experience", "B124(d)", "Premium experience, current service"),
    ("acquisition_recovery", PV, REVENUE, "revenue", "experience", "B125", "Recovery of acquisition costs"),
    ("acquisition_amortised", EXPENSES, PV, "amortisation", "experience", "B125", "Acquisition costs amortised"),
    ("investment_payable", PV, LIC_PV, "investment", "experience", "85", "Investment components now payable"),
    ("loss_out_of_revenue", REVENUE, PV, "revenue", "experience", "B124(a)", "Revenue allocated to loss component"),
    ("loss_allocated", LOSS, EXPENSES, "incurred", "experience", "50(a)", "Loss component allocated"),
    # Incurred claims
    ("claims_incurred", EXPENSES, LIC_PV, "incurred", "experience", "42(a)", "Claims and expenses incurred"),
    ("risk_incurred", EXPENSES, LIC_RA, "incurred", "risk_release", "42(a)", "Risk adjustment on claims incurred"),
    ("past_claims", EXPENSES, LIC_PV, "past_service", "past_service", "42(b)", "Changes in past claims"),
    ("past_risk", EXPENSES, LIC_RA, "past_service", "past_service", "42(b)", "Risk adjustment on past claims"),
    # Future service
    ("estimate_change", CSM, PV, "losses", "estimates", "B96(b)", "Change in estimates of future cash flows"),
    ("risk_change", CSM, RA, "losses", "estimates", "B96(d)", "Change in the risk adjustment"),
    ("premium_variance", PV, CSM, "losses", "estimates", "B96(a)", "Premium experience, future service"),
    ("acquisition_variance", PV, CSM, "losses", "estimates", "B96(a)", "Acquisition cost experience"),
    ("investment_variance", PV, CSM, "losses", "estimates", "B96(c)", "Investment component experience"),
    ("variable_fee", PV, CSM, "losses", "estimates", "45(b)", "Change in the variable fee"),
    ("loss", EXPENSES, LOSS, "losses", "losses", "48", "Loss, or reversal, on an onerous group"),
    ("beyond_csm", PV, CSM, "losses", "estimates", "44(c)", "Change in cash flows beyond the CSM"),
    ("risk_beyond_csm", RA, CSM, "losses", "estimates", "44(c)", "Change in risk adjustment beyond the CSM"),
    ("risk_within_loss", PV, RA, "losses", "losses", "48", "Risk adjustment within the loss"),
    # Finance
    ("interest", FINANCE, PV, "finance", "finance", "87(a)", "Interest on future cash flows"),
    ("risk_interest", FINANCE, RA, "finance", "finance", "81", "Interest on the risk adjustment"),
    ("csm_interest", FINANCE, CSM, "finance", "finance", "44(b)", "Interest on the CSM"),
    ("rate_difference", FINANCE, PV, "finance", "finance", "B72(c)", "Change in estimates: current less locked-in"),
    ("financial_change", FINANCE, PV, "finance", "finance", "B97(a)", "Change in financial assumptions"),
    ("guarantee_change", FINANCE, PV, "finance", "finance", "B97(a)", "Change in the value of guarantees"),
    ("curve_change", FINANCE, PV, "finance", "finance", "87(b)", "Change in discount rates"),
    ("risk_finance", FINANCE, RA, "finance", "finance", "81", "Financial changes in the risk adjustment"),
    ("loss_finance", PV, LOSS, "finance", "finance", "51(c)", "Loss component's share of finance"),
    ("underlying_return", FINANCE, PV, "finance", "finance", "B111", "Underlying return beyond other finance"),
    ("claims_interest", FINANCE, LIC_PV, "finance", "finance", "42(c)", "Interest on incurred claims"),
    ("claims_risk_interest", FINANCE, LIC_RA, "finance", "finance", "81", "Interest on claims' risk adjustment"),
    ("claims_finance", FINANCE, LIC_PV, "finance", "finance", "42(c)", "Financial changes in incurred claims"),
    ("claims_risk_finance", FINANCE, LIC_RA, "finance", "finance", "81", "Financial changes in claims' risk"),
    ("finance_to_oci", OCI, FINANCE, "finance", "finance", "88(b)", "Finance taken to OCI"),
    ("oci_reclassified", FINANCE, OCI, "finance", "finance", "91(a)", "OCI reclassified to profit or loss"),
    # Premium allocation approach
    ("paa_premiums", CASH, PAA, "premiums", "premiums", "55(b)(i)", "Premiums"),
    ("paa_acquisition_paid", PAA, CASH, "acquisition_paid", "acquisition_paid", "55(b)(ii)", "Acquisition costs paid"),
    ("paa_amortised", EXPENSES, PAA, "amortisation", "experience", "55(b)(iii)", "Acquisition costs amortised"),
    ("paa_interest", FINANCE, PAA, "finance", "finance", "56", "Interest on remaining coverage"),
    ("paa_revenue", PAA, REVENUE, "revenue", "experience", "B126", "Premiums earned"),
    ("paa_investment", PAA, LIC_PV, "investment", "experience", "55(b)(vi)", "Investment components now payable"),
    ("paa_consideration", CASH, PAA, "premiums", "premiums", "B94", "Consideration for contracts acquired"),
    # Reinsurance held
    ("loss_recovery", EXPENSES, LOSS, "losses", "losses", "66A", "Recovery of underlying losses, or its reversal"),
    ("loss_recovery_csm", PV, CSM, "losses", "losses", "66(ba)", "CSM adjusted for the recovery of losses"),
    ("paa_recovery_run_off", LOSS, EXPENSES, "incurred", "experience", "B119F", "Loss recovery run off"),
    ("paa_recovery_finance", FINANCE, LOSS, "finance", "finance", "B119F", "Finance on the loss recovery"),
    ("default_risk", EXPENSES, PV, "default_risk", "default_risk", "67", "Change in non-performance risk"),
    ("default_risk_ra", EXPENSES, RA, "default_risk", "default_risk", "67", "Non-performance: risk adjustment"),
    ("claims_default_risk", EXPENSES, LIC_PV, "default_risk", "default_risk", "67", "Non-performance: claims"),
    # Acquisition costs paid before a group exists
    ("asset_paid", ASSET, CASH, "acquisition_paid", "acquisition_paid", "28B", "Acquisition costs paid in advance"),
    ("asset_impaired", EXPENSES, ASSET, "amortisation", "experience", "28E", "Acquisition asset impaired"),
    ("asset_restored", ASSET, EXPENSES, "amortisation", "experience", "28F", "Impairment reversed"),
    ("asset_acquired", ASSET, CASH, "acquired", "acquired", "B95E", "Acquisition asset acquired"),
    ("asset_to_csm", CSM, ASSET, "asset", "asset", "38(c)(i)", "Acquisition asset derecognised"),
    ("asset_to_paa", PAA, ASSET, "asset", "asset", "55(a)(iii)", "Acquisition asset derecognised"),
    # Derecognition
    ("transfer_price", CSM, CASH, "derecognition", "derecognition", "77(a)", "Paid for the transfer"),
    ("transfer_gain", CSM, REVENUE, "revenue", "csm_release", "76(c)", "Margin released on derecognition"),
    ("transfer_loss", EXPENSES, CSM, "losses", "derecognition", "77", "Loss on derecognition"),
    # Against equity
    ("take_on_oci", OPENING_OCI, EQUITY, "take_on", "take_on", "C18", "Take-on: accumulated OCI"),
    # Shown in the income statement, but booked by the general ledger itself
    ("investment_income", OUTSIDE, INVESTMENTS, "", "", "110", "Investment income"),
    ("other_expenses", OTHER, OUTSIDE, "", "", "B66", "Other expenses"),
]
# fmt: on

BALANCE_NAMES = {
    PV: "future cash flows",
    RA: "risk adjustment",
    CSM: "CSM",
    PAA: "unearned premium less acquisition costs",
    LOSS: "loss component",
    LIC_PV: "incurred claims",
    LIC_RA: "risk adjustment on incurred claims",
    ASSET: "acquisition asset",
}
for _account, _name in BALANCE_NAMES.items():
    _ROWS += [
        (f"take_on_{_account}", EQUITY, _account, "take_on", "take_on", "C4", f"Take-on: {_name}"),
        (f"exchange_{_account}", EXCHANGE, _account, "exchange", "exchange", "30", f"Exchange difference: {_name}"),
    ]
    if _account not in (CSM, ASSET):
        _line = "derecognition"
        _ROWS.append((f"derecognised_{_account}", _account, CSM, _line, _line, "76(a)", f"Derecognised: {_name}"))

MOVEMENTS = {row[0]: Movement(*row) for row in _ROWS}
BOOKED_ELSEWHERE = ("investment_income", "other_expenses")
