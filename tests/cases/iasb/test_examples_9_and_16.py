"""Examples 9 and 16: contracts with direct participation features (IE99-IE112, IE173-IE185)."""

from itertools import pairwise

from support.helpers import YEARS, actuals, estimate, flat, group
from support.published_tables import START, YEAR_ENDS, by_period, check, new_business, note_by_year


def account_balances(*returns):
    """IE101-IE104: the fund earns its return, is charged 2%, and pays for one death a year and the last 97 lives."""
    fund, in_force, years = 100 * 150, 100, []
    for rate, leaving in zip(returns, (1, 1, 1 + 97), strict=True):
        gain = fund * rate
        charge = (fund + gain) * 0.02
        paid = (fund + gain - charge) * leaving / in_force
        fund += gain - charge - paid
        in_force -= leaving
        years.append({"gain": gain, "charge": charge, "paid": paid, "closing": fund})
    return {line: [round(year[line], 2) for year in years] for line in years[0]}


def by_year(**lines):
    return {year: {line: amounts[index] for line, amounts in lines.items()} for index, year in enumerate(YEAR_ENDS)}


def test_example_9_the_underlying_items_that_the_test_loads():
    check(
        by_year(**account_balances(0.10, 0.08, 0.10)),
        """
        IE109   | Year 1 | Year 2 |   Year 3
        gain    |  1,500 |  1,281 |    1,677
        -charge |  (330) |  (346) |    (369)
        -paid   |  (162) |  (171) | (18,080)
        closing | 16,008 | 16,772 |        -
        """,
    )


def test_example_9_the_variable_fee_approach(book):
    expected = account_balances(0.10, 0.10, 0.10)
    fund = account_balances(0.10, 0.08, 0.10)  # IE105
    top_up = 170 - fund["paid"][0]  # only the first death costs more than its account holds (IE110(b))
    # The source does not print the time value of the guarantee. It is what the present values of IE107 and IE110 hold
    # beyond the payments, which are discounted at the 10% that they grow by.
    paid = expected["paid"]
    guarantee = [
        14_180 - (170 / 1.1 + paid[1] / 1.1**2 + paid[2] / 1.1**3),
        15_413 - (paid[1] / 1.1 + paid[2] / 1.1**2),
        16_461 - 5 - fund["paid"][2] / 1.1,
    ]
    at_recognition = {"risk_adjustment": [12, 8, 5], "coverage_units": [100, 99, 98], "guarantee_value": guarantee[0]}
    book.load(
        groups=group(model="VFA", curve="fund"),
        curves=flat({START: 0.10}, "fund"),
        cashflows=[
            estimate(premium=15_000, claim=[top_up], investment_component=paid, **at_recognition),
            estimate(YEARS[0], cause="financial", guarantee_value=guarantee[1]),
            estimate(YEARS[1], cause="financial", guarantee_value=guarantee[2], investment_component=fund["paid"][2:]),
        ],
        actuals=actuals(
            premium=15_000,
            claim=[top_up],
            investment_component=fund["paid"],
            underlying_return=fund["gain"],
            underlying_withdrawal=fund["charge"],
            underlying_items=[16_008, 16_772, 0],  # IE109; a close is refused unless the fund rolls forward to these
            investment_income=fund["gain"],  # IE103
        ),
    )
    book.close(*YEARS)
    check(
        {"Initial": new_business(book)},
        """
        IE107                 |  Initial
        inflows               | (15,000)
        outflows              |   14,180
        present_value         |    (820)
        risk_adjustment       |       25
        fulfilment_cash_flows |    (795)
        csm                   |      795
        """,
    )
    # The note shows the whole return as finance, and takes the variable fee out again as a change in estimates.
    check(
        note_by_year(book, "components", "present_value", "risk_adjustment"),
        """
        IE110               | Year 1 | Year 2 |   Year 3 |   Total
        opening             |      - | 15,426 |   16,461 |
        new_business        |  (795) |      - |        - |   (795)
        finance + estimates |  1,403 |  1,214 |    1,624 |   4,241
        current_service     |   (12) |    (8) |      (5) |    (25)
        cash_flows          | 14,830 |  (171) | (18,080) | (3,421)
        closing             | 15,426 | 16,461 |        - |
        """,
    )
    # The source prints the variable fee as two lines: 1,500 - 1,403, 1,281 - 1,214 and 1,677 - 1,624.
    check(
        note_by_year(book, "components", "csm"),
        """
        IE111           | Year 1 | Year 2  | Year 3  |   Total
        opening         |      - |    592  |    328* |
        new_business    |    795 |      -  |      -  |     795
        estimates       |     97 |     67  |     53  |     217*
        current_service |  (300) |  (331)  |  (381)* | (1,012)*
        closing         |    592 |    328* |      -  |
        """,
    )
    check(
        by_period(book),
        """
        IE112                      |  Year 1  |  Year 2 |  Year 3  |   Total
        insurance_revenue          |     320* |     339 |     386* |   1,045
        insurance_service_expenses |     (8)  |       - |       -  |     (8)
        insurance_service_result   |     312  |     339 |     386* |   1,037*
        investment_income          |   1,500  |   1,281 |   1,677  |   4,458
        insurance_finance          | (1,500)  | (1,281) | (1,677)  | (4,458)
        profit                     |     312  |     339 |     386* |   1,037*
        """,
    )


def yearly_changes(values):
    return [round(later - earlier, 2) for earlier, later in pairwise(round(value, 2) for value in values)]


def test_example_16_the_current_period_book_yield(book):
    """IE176-IE180: 1,500 buys three-year bonds at 10%, and 95% of their proceeds is paid out. Rates then fall to 5%."""
    proceeds = 1500 * 1.1**3
    fair_value = [1500, proceeds / 1.05**2, proceeds / 1.05, proceeds]
    amortised_cost = [1500 * 1.1**year for year in range(4)]
    check(
        by_year(fair_value=fair_value[1:], amortised_cost=amortised_cost[1:], income=yearly_changes(amortised_cost)),
        """
        IE180                       |  Year 1 |  Year 2  |  Year 3
        -fair_value                 | (1,811) | (1,902)* | (1,997)
        -amortised_cost             | (1,650) | (1,815)  | (1,997)
        fair_value - amortised_cost |     161 |      87* |       -
        income                      |     150 |     165  |     182
        """,
    )
    flows = {"premium": 100 * 15, "investment_component": [0, 0, round(0.95 * proceeds, 2)]}
    book.load(
        groups=group(model="VFA", curve="base", oci="book_yield"),
        curves=flat({START: 0.10, YEARS[0]: 0.05}),
        cashflows=estimate(**flows),
        actuals=actuals(
            **flows, underlying_return=yearly_changes(fair_value), investment_income=yearly_changes(amortised_cost)
        ),
    )
    book.close(*YEARS)
    # The policyholders' share is the whole return, which the note shows as finance, less the entity's share.
    check(
        note_by_year(book, "components", "present_value"),
        """
        IE183               | Year 1 | Year 2 |  Year 3
        opening             |      - |  1,720 |   1,806
        new_business        |   (75) |      - |       -
        finance + estimates |    295 |     86 |      90
        cash_flows          |  1,500 |      - | (1,896)*
        closing             |  1,720 |  1,806 |       -
        """,
    )
    check(
        note_by_year(book, "components", "csm"),
        """
        IE184           | Year 1  | Year 2  | Year 3
        opening         |      -  |     61* |     33*
        new_business    |     75  |      -  |      -
        estimates       |     16  |      5  |      5
        current_service |   (30)  |   (33)* |   (38)*
        closing         |     61* |     33* |      -
        """,
    )
    check(
        by_period(book),
        """
        IE185                    | Year 1 | Year 2  | Year 3
        csm_release              |     30 |     33* |     38*
        insurance_service_result |     30 |     33* |     38*
        investment_income        |    150 |    165  |    182
        insurance_finance        |  (150) |  (165)  |  (182)
        profit                   |     30 |     33* |     38*
        oci                      |  (161) |     74  |     87*
        """,
    )
