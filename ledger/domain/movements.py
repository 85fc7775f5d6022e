"""The table of movements: each one's debit, credit, paragraph, and line in every note.

Every amount that the ledger posts is one of these. Entries therefore balance by construction, and the journal, the
statements and the notes are all pivots of the same postings. Books store the names, so the table only ever grows.
A `part` of a movement is posted apart from it, so that a chart of accounts can tell the two apart. The movement keeps
its description, which the journal also prints for the closes that were booked before the split.
"""

from dataclasses import replace
from typing import NamedTuple

from ledger.domain import kinds
from ledger.domain.accounts import BALANCE_ACCOUNTS, LIABILITY_ACCOUNTS, Account
from ledger.domain.movement import Movement
from ledger.domain.note_lines import (
    AssetLine,
    ChangeLine,
    ComponentLine,
    CostLine,
    FinanceLine,
    IncomeDetail,
    LiabilityLine,
    NewBusinessLine,
    RevenueLine,
)

# fmt: off
# Recognition
NEW_INFLOWS = Movement(
    "new_inflows", "New business: present value of premiums", paragraph="38(a)",
    debit=Account.PV_REMAINING, credit=Account.CSM,
    liability_line=LiabilityLine.LOSSES, component_line=ComponentLine.NEW_BUSINESS, change_line=ChangeLine.NEW_BUSINESS,
    new_business_line=NewBusinessLine.INFLOWS,
)
NEW_OUTFLOWS = Movement(
    "new_outflows", "New business: present value of outflows", paragraph="38(a)",
    debit=Account.CSM, credit=Account.PV_REMAINING,
    liability_line=LiabilityLine.LOSSES, component_line=ComponentLine.NEW_BUSINESS, change_line=ChangeLine.NEW_BUSINESS,
    new_business_line=NewBusinessLine.OUTFLOWS,
)
NEW_ACQUISITION = Movement(
    "new_acquisition", "New business: acquisition costs", paragraph="38(a)",
    debit=Account.CSM, credit=Account.PV_REMAINING,
    liability_line=LiabilityLine.LOSSES, component_line=ComponentLine.NEW_BUSINESS, change_line=ChangeLine.NEW_BUSINESS,
    new_business_line=NewBusinessLine.ACQUISITION,
)
NEW_RISK = Movement(
    "new_risk", "New business: risk adjustment", paragraph="38(a)",
    debit=Account.CSM, credit=Account.RA_REMAINING,
    liability_line=LiabilityLine.LOSSES, component_line=ComponentLine.NEW_BUSINESS, change_line=ChangeLine.NEW_BUSINESS,
    new_business_line=NewBusinessLine.RISK_ADJUSTMENT,
)
NEW_LOSS = Movement(
    "new_loss", "Loss on onerous new business", paragraph="47",
    debit=Account.EXPENSES, credit=Account.LOSS_COMPONENT, cost_line=CostLine.ONEROUS,
    liability_line=LiabilityLine.LOSSES, component_line=ComponentLine.NEW_BUSINESS, change_line=ChangeLine.NEW_BUSINESS,
    income_detail=IncomeDetail.ONEROUS_LOSSES,
)
NEW_BEYOND_CSM = Movement(
    "new_beyond_csm", "New business: net outflow beyond the CSM", paragraph="47",
    debit=Account.PV_REMAINING, credit=Account.CSM,
    liability_line=LiabilityLine.LOSSES, component_line=ComponentLine.NEW_BUSINESS, change_line=ChangeLine.NEW_BUSINESS,
    new_business_line=NewBusinessLine.CSM,
)
CONSIDERATION = Movement(
    "consideration", "Consideration for contracts acquired", paragraph="B94",
    debit=Account.CASH, credit=Account.CSM,
    liability_line=LiabilityLine.PREMIUMS, component_line=ComponentLine.PREMIUMS, change_line=ChangeLine.PREMIUMS,
    new_business_line=NewBusinessLine.INFLOWS, transition_line=ComponentLine.NEW_BUSINESS,
)
GOODWILL = Movement(
    "goodwill", "Net outflow of a business combination", paragraph="B95A",
    debit=Account.GOODWILL, credit=Account.LOSS_COMPONENT,
    liability_line=LiabilityLine.ACQUIRED, component_line=ComponentLine.ACQUIRED, change_line=ChangeLine.ACQUIRED,
)
RETROACTIVE_COST = Movement(
    "retroactive_cost", "Net cost of cover for past events", paragraph="65A",
    debit=Account.CSM, credit=Account.REVENUE,
    liability_line=LiabilityLine.REVENUE, component_line=ComponentLine.NEW_BUSINESS,
    change_line=ChangeLine.NEW_BUSINESS, revenue_line=RevenueLine.PREMIUM_EXPERIENCE,
    new_business_line=NewBusinessLine.CSM,
)

# Cash
PREMIUMS = Movement(
    "premiums", "Premiums", paragraph="105(a)(i)",
    debit=Account.CASH, credit=Account.PV_REMAINING, cash_kinds=(kinds.PREMIUM, kinds.CEDING_COMMISSION),
    liability_line=LiabilityLine.PREMIUMS, component_line=ComponentLine.PREMIUMS, change_line=ChangeLine.PREMIUMS,
)
CEDING_COMMISSION = PREMIUMS.part(
    "ceding_commission", "Ceding commission", paragraph="86(b), 105(a)(i)", format=2,
    cash_kinds=(kinds.CEDING_COMMISSION,),
)
ACQUISITION_PAID = Movement(
    "acquisition_paid", "Acquisition costs paid", paragraph="105(a)(ii)",
    debit=Account.PV_REMAINING, credit=Account.CASH, cash_kinds=(kinds.ACQUISITION,),
    liability_line=LiabilityLine.ACQUISITION_PAID, component_line=ComponentLine.ACQUISITION_PAID,
    change_line=ChangeLine.ACQUISITION_PAID,
)
CLAIMS_PAID = Movement(
    "claims_paid", "Claims settled", paragraph="105(a)(iii)",
    debit=Account.PV_INCURRED, credit=Account.CASH, cash_kinds=(kinds.CLAIM,),
    liability_line=LiabilityLine.CLAIMS_PAID, component_line=ComponentLine.CLAIMS_PAID,
    change_line=ChangeLine.CLAIMS_PAID,
)
EXPENSES_PAID = Movement(
    "expenses_paid", "Expenses settled", paragraph="105(a)(iii)",
    debit=Account.PV_INCURRED, credit=Account.CASH, cash_kinds=(kinds.EXPENSE,),
    liability_line=LiabilityLine.CLAIMS_PAID, component_line=ComponentLine.CLAIMS_PAID,
    change_line=ChangeLine.CLAIMS_PAID,
)
INVESTMENT_PAID = Movement(
    "investment_paid", "Investment components settled", paragraph="105(a)(iii)",
    debit=Account.PV_INCURRED, credit=Account.CASH, cash_kinds=(kinds.INVESTMENT_COMPONENT,),
    liability_line=LiabilityLine.CLAIMS_PAID, component_line=ComponentLine.CLAIMS_PAID,
    change_line=ChangeLine.CLAIMS_PAID,
)

# Service provided
EXPECTED_CLAIMS = Movement(
    "expected_claims", "Expected claims and expenses", paragraph="B124(a)",
    debit=Account.PV_REMAINING, credit=Account.REVENUE,
    liability_line=LiabilityLine.REVENUE, component_line=ComponentLine.EXPERIENCE, change_line=ChangeLine.EXPERIENCE,
    revenue_line=RevenueLine.EXPECTED_CLAIMS,
)
RISK_RELEASE = Movement(
    "risk_release", "Risk adjustment released", paragraph="B124(b)",
    debit=Account.RA_REMAINING, credit=Account.REVENUE,
    liability_line=LiabilityLine.REVENUE, component_line=ComponentLine.RISK_RELEASE,
    change_line=ChangeLine.RISK_RELEASE, revenue_line=RevenueLine.RISK_RELEASE,
)
CSM_RELEASE = Movement(
    "csm_release", "CSM released", paragraph="B119",
    debit=Account.CSM, credit=Account.REVENUE,
    liability_line=LiabilityLine.REVENUE, component_line=ComponentLine.CSM_RECOGNISED,
    change_line=ChangeLine.CSM_RECOGNISED, revenue_line=RevenueLine.CSM_RECOGNISED,
    income_detail=IncomeDetail.CSM_RELEASE,
)
OVER_RETURN = Movement(
    "over_return", "CSM released: over-return add-on", paragraph="B119(b), as the entity reads it",
    debit=Account.CSM, credit=Account.REVENUE,
    liability_line=LiabilityLine.REVENUE, component_line=ComponentLine.CSM_RECOGNISED,
    change_line=ChangeLine.CSM_RECOGNISED, revenue_line=RevenueLine.CSM_RECOGNISED,
    income_detail=IncomeDetail.CSM_RELEASE,
)
PREMIUM_EXPERIENCE = Movement(
    "premium_experience", "Premium experience, current service", paragraph="B124(d)",
    debit=Account.PV_REMAINING, credit=Account.REVENUE,
    liability_line=LiabilityLine.REVENUE, component_line=ComponentLine.EXPERIENCE, change_line=ChangeLine.EXPERIENCE,
    revenue_line=RevenueLine.PREMIUM_EXPERIENCE,
)
ACQUISITION_RECOVERY = Movement(
    "acquisition_recovery", "Recovery of acquisition costs", paragraph="B125",
    debit=Account.PV_REMAINING, credit=Account.REVENUE,
    liability_line=LiabilityLine.REVENUE, component_line=ComponentLine.EXPERIENCE, change_line=ChangeLine.EXPERIENCE,
    revenue_line=RevenueLine.ACQUISITION_RECOVERY,
)
ACQUISITION_AMORTISED = Movement(
    "acquisition_amortised", "Acquisition costs amortised", paragraph="B125",
    debit=Account.EXPENSES, credit=Account.PV_REMAINING, cost_line=CostLine.ACQUISITION,
    liability_line=LiabilityLine.AMORTISATION, component_line=ComponentLine.EXPERIENCE,
    change_line=ChangeLine.EXPERIENCE,
)
INVESTMENT_PAYABLE = Movement(
    "investment_payable", "Investment components now payable", paragraph="85",
    debit=Account.PV_REMAINING, credit=Account.PV_INCURRED,
    liability_line=LiabilityLine.INVESTMENT_COMPONENTS, component_line=ComponentLine.EXPERIENCE,
    change_line=ChangeLine.EXPERIENCE,
)
LOSS_OUT_OF_REVENUE = Movement(
    "loss_out_of_revenue", "Revenue allocated to loss component", paragraph="B124(a)(i), B124(b)(iii)",
    debit=Account.REVENUE, credit=Account.PV_REMAINING,
    liability_line=LiabilityLine.REVENUE, component_line=ComponentLine.EXPERIENCE, change_line=ChangeLine.EXPERIENCE,
    revenue_line=RevenueLine.LOSS_OUT_OF_REVENUE,
)
LOSS_ALLOCATED = Movement(
    "loss_allocated", "Loss component allocated", paragraph="50(a)",
    debit=Account.LOSS_COMPONENT, credit=Account.EXPENSES, cost_line=CostLine.ONEROUS,
    liability_line=LiabilityLine.INCURRED, component_line=ComponentLine.EXPERIENCE, change_line=ChangeLine.EXPERIENCE,
)

# After the cover has ended
PREMIUM_AFTER_COVER = Movement(
    "premium_after_cover", "Premium experience, past service", paragraph="B124(d)", format=2,
    debit=Account.PV_REMAINING, credit=Account.REVENUE,
    liability_line=LiabilityLine.REVENUE, component_line=ComponentLine.EXPERIENCE, change_line=ChangeLine.EXPERIENCE,
    revenue_line=RevenueLine.PREMIUM_EXPERIENCE,
)
EXPERIENCE_AFTER_COVER = Movement(
    "experience_after_cover", "Other experience, past service", paragraph="B124(d)", format=2,
    debit=Account.PV_REMAINING, credit=Account.REVENUE,
    liability_line=LiabilityLine.REVENUE, component_line=ComponentLine.EXPERIENCE, change_line=ChangeLine.EXPERIENCE,
    revenue_line=RevenueLine.PREMIUM_EXPERIENCE,
)
ESTIMATE_AFTER_COVER = Movement(
    "estimate_after_cover", "Change in estimates after the cover", paragraph="B124(d)", format=2,
    debit=Account.REVENUE, credit=Account.PV_REMAINING,
    liability_line=LiabilityLine.REVENUE, component_line=ComponentLine.EXPERIENCE, change_line=ChangeLine.STEP,
    revenue_line=RevenueLine.PREMIUM_EXPERIENCE,
)
RISK_AFTER_COVER = Movement(
    "risk_after_cover", "Risk adjustment changed after the cover", paragraph="B124(b)", format=2,
    debit=Account.REVENUE, credit=Account.RA_REMAINING,
    liability_line=LiabilityLine.REVENUE, component_line=ComponentLine.RISK_RELEASE, change_line=ChangeLine.STEP,
    revenue_line=RevenueLine.RISK_RELEASE,
)

# Incurred claims
CLAIMS_INCURRED = Movement(
    "claims_incurred", "Claims and expenses incurred", paragraph="42(a)",
    debit=Account.EXPENSES, credit=Account.PV_INCURRED, cost_line=CostLine.CLAIMS,
    liability_line=LiabilityLine.INCURRED, component_line=ComponentLine.EXPERIENCE, change_line=ChangeLine.EXPERIENCE,
)
EXPENSES_INCURRED = CLAIMS_INCURRED.part(
    "expenses_incurred", "Handling and maintenance costs incurred", paragraph="42(a)", format=2,
    cost_line=CostLine.HANDLING,
)
RISK_INCURRED = Movement(
    "risk_incurred", "Risk adjustment on claims incurred", paragraph="42(a)",
    debit=Account.EXPENSES, credit=Account.RA_INCURRED, cost_line=CostLine.RISK_ADJUSTMENT,
    liability_line=LiabilityLine.INCURRED, component_line=ComponentLine.RISK_RELEASE,
    change_line=ChangeLine.RISK_RELEASE,
)
PAST_CLAIMS = Movement(
    "past_claims", "Changes in past claims", paragraph="42(b)",
    debit=Account.EXPENSES, credit=Account.PV_INCURRED, cost_line=CostLine.CLAIMS,
    liability_line=LiabilityLine.PAST_SERVICE, component_line=ComponentLine.PAST_SERVICE,
    change_line=ChangeLine.PAST_SERVICE,
)
PAST_EXPENSES = PAST_CLAIMS.part(
    "past_expenses", "Changes in past handling and maintenance costs", paragraph="42(b)", format=2,
    cost_line=CostLine.HANDLING,
)
PAST_RISK = Movement(
    "past_risk", "Risk adjustment on past claims", paragraph="42(b)",
    debit=Account.EXPENSES, credit=Account.RA_INCURRED, cost_line=CostLine.RISK_ADJUSTMENT,
    liability_line=LiabilityLine.PAST_SERVICE, component_line=ComponentLine.PAST_SERVICE,
    change_line=ChangeLine.PAST_SERVICE,
)

# Future service
ESTIMATE_CHANGE = Movement(
    "estimate_change", "Change in estimates of future cash flows", paragraph="B96(b)",
    debit=Account.CSM, credit=Account.PV_REMAINING,
    liability_line=LiabilityLine.LOSSES, component_line=ComponentLine.ESTIMATES, change_line=ChangeLine.STEP,
)
RISK_CHANGE = Movement(
    "risk_change", "Change in the risk adjustment", paragraph="B96(d)",
    debit=Account.CSM, credit=Account.RA_REMAINING,
    liability_line=LiabilityLine.LOSSES, component_line=ComponentLine.ESTIMATES, change_line=ChangeLine.STEP,
)
PREMIUM_VARIANCE = Movement(
    "premium_variance", "Premium experience, future service", paragraph="B96(a)",
    debit=Account.PV_REMAINING, credit=Account.CSM,
    liability_line=LiabilityLine.LOSSES, component_line=ComponentLine.ESTIMATES, change_line=ChangeLine.OTHER_ESTIMATES,
)
ACQUISITION_VARIANCE = Movement(
    "acquisition_variance", "Acquisition cost experience", paragraph="B96(a)",
    debit=Account.PV_REMAINING, credit=Account.CSM,
    liability_line=LiabilityLine.LOSSES, component_line=ComponentLine.ESTIMATES, change_line=ChangeLine.OTHER_ESTIMATES,
)
INVESTMENT_VARIANCE = Movement(
    "investment_variance", "Investment component experience", paragraph="B96(c)",
    debit=Account.PV_REMAINING, credit=Account.CSM,
    liability_line=LiabilityLine.LOSSES, component_line=ComponentLine.ESTIMATES, change_line=ChangeLine.OTHER_ESTIMATES,
)
VARIABLE_FEE = Movement(
    "variable_fee", "Change in the variable fee", paragraph="45(b)-(c)",
    debit=Account.PV_REMAINING, credit=Account.CSM,
    liability_line=LiabilityLine.LOSSES, component_line=ComponentLine.ESTIMATES, change_line=ChangeLine.VARIABLE_FEE,
)
LOSS = Movement(
    "loss", "Loss, or reversal, on an onerous group", paragraph="48",
    debit=Account.EXPENSES, credit=Account.LOSS_COMPONENT, cost_line=CostLine.ONEROUS,
    liability_line=LiabilityLine.LOSSES, component_line=ComponentLine.LOSSES, change_line=ChangeLine.LOSSES,
    income_detail=IncomeDetail.ONEROUS_LOSSES,
)
BEYOND_CSM = Movement(
    "beyond_csm", "Change in cash flows beyond the CSM", paragraph="44(c)",
    debit=Account.PV_REMAINING, credit=Account.CSM,
    liability_line=LiabilityLine.LOSSES, component_line=ComponentLine.ESTIMATES, change_line=ChangeLine.LOSSES,
)
RISK_BEYOND_CSM = Movement(
    "risk_beyond_csm", "Change in risk adjustment beyond the CSM", paragraph="44(c)",
    debit=Account.RA_REMAINING, credit=Account.CSM,
    liability_line=LiabilityLine.LOSSES, component_line=ComponentLine.ESTIMATES, change_line=ChangeLine.LOSSES,
)
RISK_WITHIN_LOSS = Movement(
    "risk_within_loss", "Risk adjustment within the loss", paragraph="48",
    debit=Account.PV_REMAINING, credit=Account.RA_REMAINING,
    liability_line=LiabilityLine.LOSSES, component_line=ComponentLine.LOSSES, change_line=ChangeLine.LOSSES,
)

# Finance
INTEREST = Movement(
    "interest", "Interest on future cash flows", paragraph="87(a)",
    debit=Account.FINANCE, credit=Account.PV_REMAINING,
    liability_line=LiabilityLine.FINANCE, component_line=ComponentLine.FINANCE, change_line=ChangeLine.INTEREST,
    finance_line=FinanceLine.INTEREST,
)
RISK_INTEREST = Movement(
    "risk_interest", "Interest on the risk adjustment", paragraph="81",
    debit=Account.FINANCE, credit=Account.RA_REMAINING,
    liability_line=LiabilityLine.FINANCE, component_line=ComponentLine.FINANCE, change_line=ChangeLine.INTEREST,
    finance_line=FinanceLine.INTEREST,
)
CSM_INTEREST = Movement(
    "csm_interest", "Interest on the CSM", paragraph="44(b)",
    debit=Account.FINANCE, credit=Account.CSM,
    liability_line=LiabilityLine.FINANCE, component_line=ComponentLine.FINANCE, change_line=ChangeLine.INTEREST,
    finance_line=FinanceLine.INTEREST,
)
RATE_DIFFERENCE = Movement(
    "rate_difference", "Change in estimates: current less locked-in", paragraph="B72(c)",
    debit=Account.FINANCE, credit=Account.PV_REMAINING,
    liability_line=LiabilityLine.FINANCE, component_line=ComponentLine.FINANCE, change_line=ChangeLine.STEP,
    finance_line=FinanceLine.RATE_DIFFERENCE,
)
FINANCIAL_CHANGE = Movement(
    "financial_change", "Change in financial assumptions", paragraph="B97(a)",
    debit=Account.FINANCE, credit=Account.PV_REMAINING,
    liability_line=LiabilityLine.FINANCE, component_line=ComponentLine.FINANCE, change_line=ChangeLine.STEP,
    finance_line=FinanceLine.FINANCIAL_CHANGES,
)
GUARANTEE_CHANGE = Movement(
    "guarantee_change", "Change in the value of guarantees", paragraph="B97(a)",
    debit=Account.FINANCE, credit=Account.PV_REMAINING,
    liability_line=LiabilityLine.FINANCE, component_line=ComponentLine.FINANCE, change_line=ChangeLine.STEP,
    finance_line=FinanceLine.FINANCIAL_CHANGES,
)
CURVE_CHANGE = Movement(
    "curve_change", "Change in discount rates", paragraph="87(a)",
    debit=Account.FINANCE, credit=Account.PV_REMAINING,
    liability_line=LiabilityLine.FINANCE, component_line=ComponentLine.FINANCE, change_line=ChangeLine.CURVE_CHANGE,
    finance_line=FinanceLine.FINANCIAL_CHANGES,
)
RISK_FINANCE = Movement(
    "risk_finance", "Financial changes in the risk adjustment", paragraph="81",
    debit=Account.FINANCE, credit=Account.RA_REMAINING,
    liability_line=LiabilityLine.FINANCE, component_line=ComponentLine.FINANCE, change_line=ChangeLine.CURVE_CHANGE,
    finance_line=FinanceLine.FINANCIAL_CHANGES,
)
LOSS_FINANCE = Movement(
    "loss_finance", "Loss component's share of finance", paragraph="51(c)",
    debit=Account.PV_REMAINING, credit=Account.LOSS_COMPONENT,
    liability_line=LiabilityLine.FINANCE, component_line=ComponentLine.FINANCE, change_line=ChangeLine.CURVE_CHANGE,
)
UNDERLYING_RETURN = Movement(
    "underlying_return", "Underlying return beyond other finance", paragraph="B111",
    debit=Account.FINANCE, credit=Account.PV_REMAINING,
    liability_line=LiabilityLine.FINANCE, component_line=ComponentLine.FINANCE, change_line=ChangeLine.VARIABLE_FEE,
    finance_line=FinanceLine.UNDERLYING,
)
CLAIMS_INTEREST = Movement(
    "claims_interest", "Interest on incurred claims", paragraph="42(c)",
    debit=Account.FINANCE, credit=Account.PV_INCURRED,
    liability_line=LiabilityLine.FINANCE, component_line=ComponentLine.FINANCE, change_line=ChangeLine.INTEREST,
    finance_line=FinanceLine.INTEREST,
)
CLAIMS_RISK_INTEREST = Movement(
    "claims_risk_interest", "Interest on claims' risk adjustment", paragraph="81",
    debit=Account.FINANCE, credit=Account.RA_INCURRED,
    liability_line=LiabilityLine.FINANCE, component_line=ComponentLine.FINANCE, change_line=ChangeLine.INTEREST,
    finance_line=FinanceLine.INTEREST,
)
CLAIMS_FINANCE = Movement(
    "claims_finance", "Financial changes in incurred claims", paragraph="42(c)",
    debit=Account.FINANCE, credit=Account.PV_INCURRED,
    liability_line=LiabilityLine.FINANCE, component_line=ComponentLine.FINANCE, change_line=ChangeLine.CURVE_CHANGE,
    finance_line=FinanceLine.FINANCIAL_CHANGES,
)
CLAIMS_RISK_FINANCE = Movement(
    "claims_risk_finance", "Financial changes in claims' risk", paragraph="81",
    debit=Account.FINANCE, credit=Account.RA_INCURRED,
    liability_line=LiabilityLine.FINANCE, component_line=ComponentLine.FINANCE, change_line=ChangeLine.CURVE_CHANGE,
    finance_line=FinanceLine.FINANCIAL_CHANGES,
)
FINANCE_TO_OCI = Movement(
    "finance_to_oci", "Finance taken to OCI", paragraph="88(b)",
    debit=Account.OCI, credit=Account.FINANCE,
    liability_line=LiabilityLine.FINANCE, component_line=ComponentLine.FINANCE, change_line=ChangeLine.CURVE_CHANGE,
    finance_line=FinanceLine.FINANCIAL_CHANGES,
)
EXCHANGE_TO_OCI = Movement(
    "exchange_to_oci", "Exchange difference taken to OCI", paragraph="92", format=2,
    debit=Account.OCI, credit=Account.EXCHANGE,
    liability_line=LiabilityLine.EXCHANGE, component_line=ComponentLine.EXCHANGE, change_line=ChangeLine.EXCHANGE,
    finance_line=FinanceLine.FINANCIAL_CHANGES,
)
OCI_RECLASSIFIED = Movement(
    "oci_reclassified", "OCI reclassified to profit or loss", paragraph="91(a)",
    debit=Account.FINANCE, credit=Account.OCI,
    liability_line=LiabilityLine.FINANCE, component_line=ComponentLine.FINANCE, change_line=ChangeLine.CURVE_CHANGE,
    finance_line=FinanceLine.FINANCIAL_CHANGES,
)

# Premium allocation approach
PAA_PREMIUMS = Movement(
    "paa_premiums", "Premiums", paragraph="55(b)(i)",
    debit=Account.CASH, credit=Account.PAA_REMAINING, cash_kinds=(kinds.PREMIUM, kinds.CEDING_COMMISSION),
    liability_line=LiabilityLine.PREMIUMS, component_line=ComponentLine.PREMIUMS, change_line=ChangeLine.PREMIUMS,
)
PAA_CEDING_COMMISSION = PAA_PREMIUMS.part(
    "paa_ceding_commission", "Ceding commission", paragraph="55(b)(i), 86(b)", format=2,
    cash_kinds=(kinds.CEDING_COMMISSION,),
)
PAA_ACQUISITION_PAID = Movement(
    "paa_acquisition_paid", "Acquisition costs paid", paragraph="55(b)(ii)",
    debit=Account.PAA_REMAINING, credit=Account.CASH, cash_kinds=(kinds.ACQUISITION,),
    liability_line=LiabilityLine.ACQUISITION_PAID, component_line=ComponentLine.ACQUISITION_PAID,
    change_line=ChangeLine.ACQUISITION_PAID,
)
PAA_AMORTISED = Movement(
    "paa_amortised", "Acquisition costs amortised", paragraph="55(b)(iii)",
    debit=Account.EXPENSES, credit=Account.PAA_REMAINING, cost_line=CostLine.ACQUISITION,
    liability_line=LiabilityLine.AMORTISATION, component_line=ComponentLine.EXPERIENCE,
    change_line=ChangeLine.EXPERIENCE,
)
ACQUISITION_EXPENSED = PAA_AMORTISED.part(
    "acquisition_expensed", "Acquisition costs expensed", paragraph="59(a)", format=2,
)
PAA_INTEREST = Movement(
    "paa_interest", "Interest on remaining coverage", paragraph="56",
    debit=Account.FINANCE, credit=Account.PAA_REMAINING,
    liability_line=LiabilityLine.FINANCE, component_line=ComponentLine.FINANCE, change_line=ChangeLine.CURVE_CHANGE,
    finance_line=FinanceLine.INTEREST,
)
PAA_REVENUE = Movement(
    "paa_revenue", "Premiums earned", paragraph="B126",
    debit=Account.PAA_REMAINING, credit=Account.REVENUE,
    liability_line=LiabilityLine.REVENUE, component_line=ComponentLine.EXPERIENCE, change_line=ChangeLine.EXPERIENCE,
    revenue_line=RevenueLine.PAA_REVENUE,
)
PAA_INVESTMENT = Movement(
    "paa_investment", "Investment components now payable", paragraph="55(b)(vi)",
    debit=Account.PAA_REMAINING, credit=Account.PV_INCURRED,
    liability_line=LiabilityLine.INVESTMENT_COMPONENTS, component_line=ComponentLine.EXPERIENCE,
    change_line=ChangeLine.EXPERIENCE,
)
PAA_CONSIDERATION = Movement(
    "paa_consideration", "Consideration for contracts acquired", paragraph="B94",
    debit=Account.CASH, credit=Account.PAA_REMAINING,
    liability_line=LiabilityLine.PREMIUMS, component_line=ComponentLine.PREMIUMS, change_line=ChangeLine.PREMIUMS,
)

# Reinsurance held
LOSS_RECOVERY = Movement(
    "loss_recovery", "Recovery of underlying losses, or its reversal", paragraph="66A",
    debit=Account.EXPENSES, credit=Account.LOSS_COMPONENT, cost_line=CostLine.ONEROUS,
    liability_line=LiabilityLine.LOSSES, component_line=ComponentLine.LOSSES, change_line=ChangeLine.LOSSES,
)
LOSS_RECOVERY_CSM = Movement(
    "loss_recovery_csm", "CSM adjusted for the recovery of losses", paragraph="66(ba)",
    debit=Account.PV_REMAINING, credit=Account.CSM,
    liability_line=LiabilityLine.LOSSES, component_line=ComponentLine.LOSSES, change_line=ChangeLine.LOSSES,
)
PAA_RECOVERY_RUN_OFF = Movement(
    "paa_recovery_run_off", "Loss recovery run off", paragraph="B119F",
    debit=Account.LOSS_COMPONENT, credit=Account.EXPENSES, cost_line=CostLine.ONEROUS,
    liability_line=LiabilityLine.INCURRED, component_line=ComponentLine.EXPERIENCE, change_line=ChangeLine.EXPERIENCE,
)
PAA_RECOVERY_FINANCE = Movement(
    "paa_recovery_finance", "Finance on the loss recovery", paragraph="B119F",
    debit=Account.FINANCE, credit=Account.LOSS_COMPONENT,
    liability_line=LiabilityLine.FINANCE, component_line=ComponentLine.FINANCE, change_line=ChangeLine.CURVE_CHANGE,
    finance_line=FinanceLine.FINANCIAL_CHANGES,
)
INVESTMENT_EXCLUDED = Movement(
    "investment_component_excluded", "Repaid in any event, and so no recovery", paragraph="85", format=2,
    debit=Account.PV_INCURRED, credit=Account.EXPENSES, cost_line=CostLine.CLAIMS_DEPENDENT,
    liability_line=LiabilityLine.INCURRED, component_line=ComponentLine.EXPERIENCE, change_line=ChangeLine.EXPERIENCE,
)
NON_PERFORMANCE = Movement(
    "default_risk", "Change in non-performance risk", paragraph="67",
    debit=Account.EXPENSES, credit=Account.PV_REMAINING, cost_line=CostLine.OTHER,
    liability_line=LiabilityLine.NON_PERFORMANCE, component_line=ComponentLine.NON_PERFORMANCE,
    change_line=ChangeLine.NON_PERFORMANCE,
)
NON_PERFORMANCE_RISK_ADJUSTMENT = Movement(
    "default_risk_ra", "Non-performance: risk adjustment", paragraph="67",
    debit=Account.EXPENSES, credit=Account.RA_REMAINING, cost_line=CostLine.OTHER,
    liability_line=LiabilityLine.NON_PERFORMANCE, component_line=ComponentLine.NON_PERFORMANCE,
    change_line=ChangeLine.NON_PERFORMANCE,
)
NON_PERFORMANCE_ON_CLAIMS = Movement(
    "claims_default_risk", "Non-performance: claims", paragraph="67",
    debit=Account.EXPENSES, credit=Account.PV_INCURRED, cost_line=CostLine.CLAIMS,
    liability_line=LiabilityLine.NON_PERFORMANCE, component_line=ComponentLine.NON_PERFORMANCE,
    change_line=ChangeLine.NON_PERFORMANCE,
)

# Acquisition costs paid before a group exists
ASSET_PAID = Movement(
    "asset_paid", "Acquisition costs paid in advance", paragraph="28B",
    debit=Account.ACQUISITION_ASSET, credit=Account.CASH, cash_kinds=(kinds.ACQUISITION,),
    liability_line=LiabilityLine.ACQUISITION_PAID, component_line=ComponentLine.ACQUISITION_PAID,
    change_line=ChangeLine.ACQUISITION_PAID, asset_line=AssetLine.ACQUISITION_PAID,
)
ASSET_IMPAIRED = Movement(
    "asset_impaired", "Acquisition asset impaired", paragraph="28E",
    debit=Account.EXPENSES, credit=Account.ACQUISITION_ASSET, cost_line=CostLine.ACQUISITION,
    liability_line=LiabilityLine.AMORTISATION, component_line=ComponentLine.EXPERIENCE,
    change_line=ChangeLine.EXPERIENCE, asset_line=AssetLine.IMPAIRED,
)
ASSET_RESTORED = Movement(
    "asset_restored", "Impairment reversed", paragraph="28F",
    debit=Account.ACQUISITION_ASSET, credit=Account.EXPENSES, cost_line=CostLine.ACQUISITION,
    liability_line=LiabilityLine.AMORTISATION, component_line=ComponentLine.EXPERIENCE,
    change_line=ChangeLine.EXPERIENCE, asset_line=AssetLine.RESTORED,
)
ASSET_ACQUIRED = Movement(
    "asset_acquired", "Acquisition asset acquired", paragraph="B95E",
    debit=Account.ACQUISITION_ASSET, credit=Account.CASH,
    liability_line=LiabilityLine.ACQUIRED, component_line=ComponentLine.ACQUIRED, change_line=ChangeLine.ACQUIRED,
    asset_line=AssetLine.ACQUIRED,
)
ASSET_TO_CSM = Movement(
    "asset_to_csm", "Acquisition asset derecognised", paragraph="38(c)(i)",
    debit=Account.CSM, credit=Account.ACQUISITION_ASSET,
    liability_line=LiabilityLine.ACQUISITION_ASSET, component_line=ComponentLine.ACQUISITION_ASSET,
    change_line=ChangeLine.ACQUISITION_ASSET, new_business_line=NewBusinessLine.ACQUISITION,
    asset_line=AssetLine.ACQUISITION_ASSET,
)
ASSET_TO_PAA = Movement(
    "asset_to_paa", "Acquisition asset derecognised", paragraph="55(a)(iii)",
    debit=Account.PAA_REMAINING, credit=Account.ACQUISITION_ASSET,
    liability_line=LiabilityLine.ACQUISITION_ASSET, component_line=ComponentLine.ACQUISITION_ASSET,
    change_line=ChangeLine.ACQUISITION_ASSET, asset_line=AssetLine.ACQUISITION_ASSET,
)

# Derecognition
TRANSFER_PRICE = Movement(
    "transfer_price", "Paid for the transfer", paragraph="77(a)",
    debit=Account.CSM, credit=Account.CASH,
    liability_line=LiabilityLine.DERECOGNITION, component_line=ComponentLine.DERECOGNITION,
    change_line=ChangeLine.DERECOGNITION,
)
TRANSFER_GAIN = Movement(
    "transfer_gain", "Margin released on derecognition", paragraph="76(c)",
    debit=Account.CSM, credit=Account.REVENUE,
    liability_line=LiabilityLine.REVENUE, component_line=ComponentLine.CSM_RECOGNISED,
    change_line=ChangeLine.CSM_RECOGNISED, revenue_line=RevenueLine.CSM_RECOGNISED,
)
TRANSFER_LOSS = Movement(
    "transfer_loss", "Loss on derecognition", paragraph="77",
    debit=Account.EXPENSES, credit=Account.CSM, cost_line=CostLine.OTHER,
    liability_line=LiabilityLine.LOSSES, component_line=ComponentLine.DERECOGNITION,
    change_line=ChangeLine.DERECOGNITION,
)

# Against equity
TAKE_ON_OCI = Movement(
    "take_on_oci", "Take-on: accumulated OCI", paragraph="C18(b), C19(b), C24",
    debit=Account.OPENING_OCI, credit=Account.EQUITY,
    liability_line=LiabilityLine.TAKE_ON, component_line=ComponentLine.TAKE_ON, change_line=ChangeLine.TAKE_ON,
)

# Shown in the income statement, but booked by the general ledger itself
INVESTMENT_INCOME = Movement(
    "investment_income", "Investment income", paragraph="110",
    debit=Account.OUTSIDE, credit=Account.INVESTMENT_INCOME,
)
OTHER_EXPENSES = Movement(
    "other_expenses", "Other expenses", paragraph="B66",
    debit=Account.OTHER_EXPENSES, credit=Account.OUTSIDE,
)
# fmt: on

# Three movements exist once for each balance.
_BALANCE_NAMES = {
    Account.PV_REMAINING: "future cash flows",
    Account.RA_REMAINING: "risk adjustment",
    Account.CSM: "CSM",
    Account.PAA_REMAINING: "unearned premium less acquisition costs",
    Account.LOSS_COMPONENT: "loss component",
    Account.PV_INCURRED: "incurred claims",
    Account.RA_INCURRED: "risk adjustment on incurred claims",
    Account.ACQUISITION_ASSET: "acquisition asset",
}


def _take_on(account: Account) -> Movement:
    return Movement(
        f"take_on_{account}",
        f"Take-on: {_BALANCE_NAMES[account]}",
        paragraph="C4",
        debit=Account.EQUITY,
        credit=account,
        liability_line=LiabilityLine.TAKE_ON,
        component_line=ComponentLine.TAKE_ON,
        change_line=ChangeLine.TAKE_ON,
        asset_line=AssetLine.TAKE_ON if account is Account.ACQUISITION_ASSET else None,
    )


def _exchange_difference(account: Account) -> Movement:
    return Movement(
        f"exchange_{account}",
        f"Exchange difference: {_BALANCE_NAMES[account]}",
        paragraph="30",
        debit=Account.EXCHANGE,
        credit=account,
        liability_line=LiabilityLine.EXCHANGE,
        component_line=ComponentLine.EXCHANGE,
        change_line=ChangeLine.EXCHANGE,
        asset_line=AssetLine.EXCHANGE if account is Account.ACQUISITION_ASSET else None,
    )


def _derecognised(account: Account) -> Movement:
    return Movement(
        f"derecognised_{account}",
        f"Derecognised: {_BALANCE_NAMES[account]}",
        paragraph="76(a)",
        debit=account,
        credit=Account.CSM,
        liability_line=LiabilityLine.DERECOGNITION,
        component_line=ComponentLine.DERECOGNITION,
        change_line=ChangeLine.DERECOGNITION,
    )


class Contingent(NamedTuple):
    """The movements of one kind of a treaty's cash flows that depend on claims. They have the lines of its claims."""

    current: Movement
    past: Movement
    paid: Movement


def _contingent(kind: kinds.Kind, words: str) -> Contingent:
    name = kinds.KINDS[kind]

    def like(claims: Movement, name: str, description: str) -> Movement:
        cost_line = CostLine.CLAIMS_DEPENDENT if claims.cost_line else None
        paragraph = f"86(a), {claims.paragraph}"
        return replace(claims, name=name, description=description, paragraph=paragraph, format=2, cost_line=cost_line)

    paid = replace(like(CLAIMS_PAID, f"{name}_paid", f"{words} settled"), cash_kinds=(kind,))
    if kind == kinds.REINSTATEMENT_PREMIUM:
        paid = replace(paid, debit=paid.credit, credit=paid.debit)
    return Contingent(
        like(CLAIMS_INCURRED, name, words), like(PAST_CLAIMS, f"past_{name}", f"{words}, past service"), paid
    )


CONTINGENT = {
    kinds.SLIDING_COMMISSION: _contingent(kinds.SLIDING_COMMISSION, "Sliding-scale commission"),
    kinds.PROFIT_COMMISSION: _contingent(kinds.PROFIT_COMMISSION, "Profit commission"),
    kinds.REINSTATEMENT_PREMIUM: _contingent(kinds.REINSTATEMENT_PREMIUM, "Reinstatement premiums"),
}
TAKE_ON = {account: _take_on(account) for account in BALANCE_ACCOUNTS}
EXCHANGE_DIFFERENCE = {account: _exchange_difference(account) for account in BALANCE_ACCOUNTS}
# The other balances are cleared into the CSM, so it has no such movement of its own.
DERECOGNISED = {account: _derecognised(account) for account in LIABILITY_ACCOUNTS if account is not Account.CSM}

_NAMED = [value for value in globals().values() if isinstance(value, Movement)]
_BY_BALANCE = [*TAKE_ON.values(), *EXCHANGE_DIFFERENCE.values(), *DERECOGNISED.values()]
_BY_KIND = [movement for of_kind in CONTINGENT.values() for movement in of_kind]
MOVEMENTS = {movement.name: movement for movement in (*_NAMED, *_BY_BALANCE, *_BY_KIND)}
