"""Example 10: the premium allocation approach (IE113-IE123)."""

from support.helpers import paa, table
from support.published_tables import by_period, check, note

HALF_YEARS = {
    "Dec 20x1": ("2023-07-01", "2023-12-31"),
    "Jun 20x2": ("2024-01-01", "2024-06-30"),
    "Dec 20x2": ("2024-07-01", "2024-12-31"),
}


def test_example_10_the_premium_allocation_approach(book):
    """IE114-IE119. The source says only in which half year claims were incurred, so each is given its last day."""
    dates = {"recognition_date": "2023-07-01", "coverage_end": "2024-04-30"}
    estimates = table("""
        valuation_date,kind,incurred,date,amount
        2023-07-01,premium,,2023-07-01,1220
        2023-07-01,acquisition,,2023-07-01,20
        2023-12-31,claim,2023-12-31,2024-08-31,600
        2023-12-31,risk_adjustment,2023-12-31,2024-08-31,36
        2024-06-30,claim,2023-12-31,2024-08-31,600
        2024-06-30,risk_adjustment,2023-12-31,2024-08-31,36
        2024-06-30,claim,2024-04-30,2024-08-31,400
        2024-06-30,risk_adjustment,2024-04-30,2024-08-31,24""")
    cash = table("""
        kind,incurred,date,amount
        premium,,2023-07-01,1220
        acquisition,,2023-07-01,20
        claim,2024-04-30,2024-08-31,1070""")
    book.load(
        groups=paa(**dates, acquisition="expense", discount_claims="no"),
        cashflows=estimates.assign(group="G"),
        actuals=cash.assign(group="G"),
    )
    ends = {name: end for name, (_, end) in HALF_YEARS.items()}
    book.close(*ends.values())
    periods = by_period(book, ends)
    notes = {name: note(book, "lrc-lic", days) for name, days in HALF_YEARS.items()}

    def column(name):
        return {period: columns[name] for period, columns in notes.items()}

    check(
        periods,
        """
        IE120  | Dec 20x1 | Jun 20x2 | Dec 20x2
        cash   |  (1,200) |  (1,200) |    (130)
        total  |    1,124 |    1,060 |        -
        equity |       76 |      140 |      130
        """,
    )
    # The source leaves the expensed acquisition cash flows out of this note. Here they pass through it, and net to nil.
    check(
        column("remaining"),
        """
        IE122, remaining coverage       | Dec 20x1 | Jun 20x2 | Dec 20x2
        opening                         |        - |      488 |        -
        premiums                        |    1,220 |        - |        -
        revenue                         |    (732) |    (488) |        -
        acquisition_paid + amortisation |        - |        - |        -
        closing                         |      488 |        - |        -
        """,
    )
    check(
        column("pv_incurred"),
        """
        IE122, present value of claims | Dec 20x1 | Jun 20x2 | Dec 20x2
        opening                        |        - |      600 |    1,000
        incurred + past_service        |      600 |      400 |       70
        claims_paid                    |        - |        - |  (1,070)
        """,
    )
    check(
        column("ra_incurred"),
        """
        IE122, their risk adjustment | Dec 20x1 | Jun 20x2 | Dec 20x2
        opening                      |        - |       36 |       60
        incurred + past_service      |       36 |       24 |     (60)
        """,
    )
    check(
        column("lic"),
        """
        IE122, incurred claims  | Dec 20x1 | Jun 20x2 | Dec 20x2
        opening                 |        - |      636 |    1,060
        incurred + past_service |      636 |      424 |       10
        claims_paid             |        - |        - |  (1,070)
        closing                 |      636 |    1,060 |        -
        """,
    )
    check(
        periods,
        """
        IE123                      | Dec 20x1 | Jun 20x2 | Dec 20x2
        insurance_revenue          |      732 |      488 |        -
        insurance_service_expenses |    (656) |    (424) |     (10)
        profit                     |       76 |       64 |     (10)
        """,
    )
