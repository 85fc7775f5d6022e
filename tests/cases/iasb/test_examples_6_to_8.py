"""Examples 6 to 8: discretion, acquisition cash flows and the reversal of a loss (IE56-IE98)."""

from support.helpers import YEARS, actuals, estimate, flat, group
from support.published_tables import START, by_period, check, new_business, note, note_by_year


def account_payments(*crediting_rates):
    """IE59-IE62: each year 3% is charged, interest is credited and two die. The last 194 mature in Year 3."""
    account, payments = 15, []
    for rate, leaving in zip(crediting_rates, (2, 2, 2 + 194), strict=True):
        account *= (1 - 0.03) * (1 + rate)
        payments.append(account * leaving)
    return payments


AS_EXPECTED = account_payments(0.08, 0.08, 0.08)
AFTER_LOWER_RETURNS = account_payments(0.08, 0.05, 0.05)  # IE63(a)
AFTER_DISCRETION = account_payments(0.08, 0.06, 0.06)  # IE63(b)


def issue_example_6(book):
    """The cash flows vary with a return of 10%, and the CSM earns the 4% of cash flows that do not (IE62)."""
    book.load(
        groups=group(curve="varying", accretion_curve="fixed"),
        curves=[flat({START: 0.10}, "varying"), flat({START: 0.04}, "fixed")],
        cashflows=estimate(
            premium=200 * 15,
            investment_component=AS_EXPECTED,
            risk_adjustment=[10, 10, 10],
            coverage_units=[200, 198, 196],
        ),
    )


def test_example_6_as_expected_on_initial_recognition(book):
    issue_example_6(book)
    book.load(actuals=actuals(premium=3000, investment_component=AS_EXPECTED))
    book.close(*YEARS)
    check(
        {"Initial": new_business(book)},
        """
        IE65                  | Initial
        inflows               | (3,000)
        outflows              |   2,596*
        present_value         |   (404)*
        risk_adjustment       |      30
        fulfilment_cash_flows |   (374)*
        csm                   |     374*
        """,
    )
    check(
        by_period(book),
        """
        IE65                  | Year 1  | Year 2  | Year 3
        pv_remaining          |  2,824* |  3,074* |      -
        ra_remaining          |     20  |     10  |      -
        fulfilment_cash_flows |  2,844* |  3,084* |      -
        """,
    )


def test_example_6_the_payments_that_the_tests_load():
    """The source rounds each year's balance before it goes on to the next."""
    estimates = {"Expected": AS_EXPECTED, "Returns": AFTER_LOWER_RETURNS, "Discretion": AFTER_DISCRETION}
    check(
        {name: {f"year_{year}": paid for year, paid in enumerate(payments, 1)} for name, payments in estimates.items()},
        """
        IE68-IE69       | Expected | Returns | Discretion
        year_1          |      31  |     31  |        31
        year_2          |      33  |     32  |        32
        year_2 + year_3 |   3,414* |  3,228* |     3,289*
        """,
    )


def revise_example_6(book, paid, *later_steps):
    """IE63: the return of Year 2 is 7%, and so is that expected for Year 3."""
    issue_example_6(book)
    returns = estimate(YEARS[1], cause="financial", step="returns", investment_component=AFTER_LOWER_RETURNS[2:])
    book.load(
        curves=flat({YEARS[1]: 0.07}, "varying"),
        cashflows=[returns, *later_steps],
        actuals=actuals(premium=3000, investment_component=paid[:2]),
    )
    book.close(*YEARS[:2])
    return note(book, "components", 2024)


DISCRETION = estimate(YEARS[1], cause="non_financial", step="discretion", investment_component=AFTER_DISCRETION[2:])


def test_example_6_present_values_before_and_after_discretion(new_book):
    """The ledger values a step at the opening curve. So discretion at 7% is the difference between two books."""
    before = revise_example_6(new_book(), AFTER_LOWER_RETURNS)["present_value"]
    after = revise_example_6(new_book(), AFTER_DISCRETION, DISCRETION)["present_value"]
    check(
        {"Returns": before, "Discretion": after, "Effect": {line: after[line] - before[line] for line in after}},
        """
        IE70                            | Returns | Discretion | Effect
        opening                         |  2,824* |     2,824* |
        closing - claims_paid - opening |    195  |            |
        closing - claims_paid           |  3,019* |     3,076* |     57
        claims_paid                     |         |       (32) |
        closing                         |         |     3,044* |
        """,
    )


def test_example_6_discretion_apart_from_financial_changes(book):
    check(
        revise_example_6(book, AFTER_DISCRETION, DISCRETION),
        """
        IE71            | present_value  | risk_adjustment |   csm | total
        opening         |         2,824* |              20 |   258 | 3,102
        finance         |           197  |               - |    10 |   207
        future_service  |            55  |               - |  (55) |     -
        current_service |             -  |            (10) | (107) | (117)
        claims_paid     |          (32)  |               - |     - |  (32)
        closing         |         3,044* |              10 |   106 | 3,160*
        """,
    )


def test_example_7_insurance_acquisition_cash_flows(book):
    """IE75: of acquisition cash flows of 120, only 90 are directly attributable to the portfolio."""
    flows = {"premium": 900, "acquisition": 90, "claim": [200, 200, 200]}
    book.load(
        groups=group(),
        cashflows=estimate(**flows, risk_adjustment=[5, 5, 5]),
        actuals=actuals(**flows, other_expense=120 - 90),
    )
    book.close(*YEARS)
    check(
        {"Initial": new_business(book)},
        """
        IE77                   | Initial
        inflows                |   (900)
        outflows + acquisition |     690
        present_value          |   (210)
        risk_adjustment        |      15
        fulfilment_cash_flows  |   (195)
        csm                    |     195
        """,
    )
    years = by_period(book)
    check(
        years,
        """
        IE77                  | Year 1 | Year 2 | Year 3
        pv_remaining          |    400 |    200 |      -
        ra_remaining          |     10 |      5 |      -
        fulfilment_cash_flows |    410 |    205 |      -
        """,
    )
    check(
        note_by_year(book, "lrc-lic", "total"),
        """
        IE78         | Year 1 | Year 2 | Year 3 | Total
        amortisation |     30 |     30 |     30 |    90
        """,
    )
    check(
        years,
        """
        IE78-IE79                  | Year 1 | Year 2 | Year 3 | Total
        csm_release                |     65 |     65 |     65 |   195
        insurance_revenue          |    300 |    300 |    300 |   900
        insurance_service_expenses |  (230) |  (230) |  (230) | (690)
        insurance_service_result   |     70 |     70 |     70 |   210
        other_expenses             |   (30) |      - |      - |  (30)
        profit                     |     40 |     70 |     70 |   180
        """,
    )
    check(
        note_by_year(book, "revenue", "amount"),
        """
        IE80                 | Year 1 | Year 2 | Year 3 | Total
        expected_claims      |    200 |    200 |    200 |   600
        csm_recognised       |     65 |     65 |     65 |   195
        risk_release         |      5 |      5 |      5 |    15
        acquisition_recovery |     30 |     30 |     30 |    90
        revenue              |    300 |    300 |    300 |   900
        """,
    )


def issue_example_8(book):
    """IE82-IE85: 800 at once for claims of 400 a year, at 5%, with 240 of risk released evenly."""
    book.load(
        groups=group(curve="base"),
        curves=flat({START: 0.05}),
        cashflows=estimate(premium=800, claim=[400, 400, 400], risk_adjustment=[80, 80, 80]),
    )


def test_example_8_as_expected_on_initial_recognition(book):
    issue_example_8(book)
    book.load(actuals=actuals(premium=800, claim=[400, 400, 400]))
    book.close(*YEARS)
    check(
        {"Initial": new_business(book)},
        """
        IE87                  | Initial
        inflows               |   (800)
        outflows              |   1,089
        present_value         |     289
        risk_adjustment       |     240
        fulfilment_cash_flows |     529
        csm                   |       -
        loss                  |     529
        """,
    )
    check(
        by_period(book),
        """
        IE87                  | Year 1  | Year 2 | Year 3
        pv_remaining          |    743* |    381 |      -
        ra_remaining          |    160  |     80 |      -
        fulfilment_cash_flows |    903* |    461 |      -
        """,
    )


def test_example_8_reversal_of_losses(book):
    issue_example_8(book)
    book.load(cashflows=estimate(YEARS[1], claim=[100]), actuals=actuals(premium=800, claim=[400, 400, 100]))  # IE89
    book.close(*YEARS)
    check(
        note(book, "components", 2023),
        """
        IE91            | present_value  | risk_adjustment | csm | total
        opening         |             -  |               - |   - |     -
        new_business    |           289  |             240 |   - |   529
        premiums        |           800  |               - |   - |   800
        finance         |            54  |               - |   - |    54
        current_service |             -  |            (80) |   - |  (80)
        claims_paid     |         (400)  |               - |   - | (400)
        closing         |           743* |             160 |   - |   903*
        """,
    )
    check(
        note(book, "lrc-lic", 2023),
        """
        IE92        | remaining | loss_component  |   lic | total
        opening     |         - |              -  |     - |     -
        premiums    |       800 |              -  |     - |   800
        losses      |         - |            529  |     - |   529
        finance     |        33 |             21* |     - |    54
        revenue     |     (289) |              -  |     - | (289)
        incurred    |         - |          (191)  |   400 |   209
        claims_paid |         - |              -  | (400) | (400)
        closing     |       544 |            359* |     - |   903*
        """,
    )
    check(
        note(book, "components", 2024),
        """
        IE94            | present_value  | risk_adjustment |  csm  | total
        opening         |           743* |             160 |    -  |   903*
        finance         |            37  |               - |    -  |    37
        future_service  |         (286)  |               - |  103* | (183)*
        current_service |             -  |            (80) | (52)* | (132)*
        claims_paid     |         (400)  |               - |    -  | (400)
        closing         |            94* |              80 |   51  |   225*
        """,
    )
    check(
        note(book, "lrc-lic", 2024),
        """
        IE95       | remaining  | loss_component  |   lic | total
        opening    |       544  |            359* |     - |   903*
        finance    |        22  |             15  |     - |    37
        revenue    |     (341)* |              -  |     - | (341)*
        incurred   |         -  |          (191)  |   400 |   209
        losses     |         -  |          (183)* |     - | (183)*
        cash_flows |         -  |              -  | (400) | (400)
        closing    |       225* |              -  |     - |   225*
        """,
    )
    check(
        note(book, "components", 2025),
        """
        IE97            | present_value  | risk_adjustment |  csm | total
        opening         |            94* |              80 |   51 |   225*
        finance         |             5  |               - |    3 |     8*
        current_service |             -  |            (80) | (54) | (134)
        claims_paid     |         (100)  |               - |    - | (100)
        closing         |             -  |               - |    - |     -
        """,
    )
    check(
        note(book, "lrc-lic", 2025),
        """
        IE98       | remaining  | loss_component |   lic | total
        opening    |       225* |              - |     - |   225*
        revenue    |     (233)* |              - |     - | (233)*
        incurred   |         -  |              - |   100 |   100
        finance    |         8* |              - |     - |     8*
        cash_flows |         -  |              - | (100) | (100)
        closing    |         -  |              - |     - |     -
        """,
    )
    check(
        note_by_year(book, "revenue", "amount"),
        """
        IE93, IE96, IE98(a) | Year 1 | Year 2  | Year 3
        expected_claims     |    400 |    400  |    100
        risk_release        |     80 |     80  |     80
        csm_recognised      |      - |     52* |     54
        loss_out_of_revenue |  (191) |  (191)  |      -
        revenue             |    289 |    341* |    233*
        """,
    )
