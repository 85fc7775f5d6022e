"""Examples 1 to 3: a group under the general model, from its recognition to its presentation (IE4-IE41)."""

from support.helpers import YEARS, actuals, estimate, flat, group
from support.published_tables import START, by_period, check, new_business, note, note_by_year, statements


def issue(book, yearly_outflow, investment_component=0):
    """IE5-IE8 and IE14: 900 at once, outflows at each of three year ends, 5%, and 120 of risk released evenly."""
    flows = {"claim": [yearly_outflow - investment_component] * 3, "investment_component": [investment_component] * 3}
    book.load(
        groups=group(curve="base"),
        curves=flat({START: 0.05}),
        cashflows=estimate(premium=900, risk_adjustment=[40, 40, 40], **flows),
        actuals=actuals(premium=900),
    )
    return book


def run_off(book, paid, risk_of_year_3, investment_component=0):
    """At the end of Year 2, the outflow of Year 3 is revised to what will be paid (IE15)."""
    claims = [amount - investment_component for amount in paid]
    issue(book, 200, investment_component).load(
        cashflows=estimate(YEARS[1], claim=claims[2:], risk_adjustment=[risk_of_year_3]),
        actuals=actuals(claim=claims, investment_component=[investment_component] * 3),
    )
    book.close(*YEARS)


FAVOURABLE = {"paid": [200, 150, 140], "risk_of_year_3": 30}  # IE18
UNFAVOURABLE = {"paid": [200, 400, 450], "risk_of_year_3": 88}  # IE24


def test_example_1_measurement_on_initial_recognition(new_book):
    books = {"1A": issue(new_book(), yearly_outflow=200), "1B": issue(new_book(), yearly_outflow=400)}
    for book in books.values():
        book.close(START)
    check(
        {name: new_business(book) for name, book in books.items()},
        """
        IE10                        |    1A |    1B
        inflows                     | (900) | (900)
        outflows                    |   545 | 1,089
        present_value               | (355) |   189
        risk_adjustment             |   120 |   120
        fulfilment_cash_flows       | (235) |   309
        csm                         |   235 |     -
        fulfilment_cash_flows + csm |     - |   309
        """,
    )
    first_day = {name: statements(book, START, START) for name, book in books.items()}
    check(
        first_day,
        """
        IE10                       | 1A |    1B
        insurance_service_expenses |  - | (309)
        profit                     |  - | (309)
        """,
    )
    check(
        first_day,
        """
        IE11                  |  1A |    1B
        pv_remaining          | 545 | 1,089
        ra_remaining          | 120 |   120
        fulfilment_cash_flows | 665 | 1,209
        csm                   | 235 |     -
        total                 | 900 | 1,209
        """,
    )


def test_example_2_as_expected_on_initial_recognition(book):
    issue(book, 200).load(actuals=actuals(claim=[200, 200, 200]))
    book.close(*YEARS)
    years = by_period(book)
    check(
        years,
        """
        IE16                  | Year 1 | Year 2  | Year 3
        pv_remaining          |    372 |    191* |      -
        ra_remaining          |     80 |     40  |      -
        fulfilment_cash_flows |    452 |    231* |      -
        """,
    )
    check(
        note(book, "components", 2023),
        """
        IE17            | present_value | risk_adjustment |  csm | total
        opening         |             - |               - |    - |     -
        new_business    |         (355) |             120 |  235 |     -
        premiums        |           900 |               - |    - |   900
        finance         |            27 |               - |   12 |    39
        current_service |             - |            (40) | (82) | (122)
        claims_paid     |         (200) |               - |    - | (200)
        closing         |           372 |              80 |  165 |   617
        """,
    )
    check(
        years,
        """
        IE17(e)     | Year 1 | Year 2 | Year 3
        csm_release |     82 |     86 |     91
        """,
    )


def test_example_2_with_discounted_coverage_units(book):
    flows = {"premium": 900, "claim": [200, 200, 200]}
    book.load(
        groups=group(curve="base", discount_units="yes"),
        curves=flat({START: 0.05}),
        cashflows=estimate(**flows, risk_adjustment=[40, 40, 40], coverage_units=[100, 100, 100]),
        actuals=actuals(**flows),
    )
    book.close(*YEARS)
    check(
        by_period(book),
        """
        IE17(e)     | Year 1 | Year 2 | Year 3
        csm_release |     86 |     86 |     86
        """,
    )


def test_example_2a_changes_that_increase_future_profitability(book):
    run_off(book, **FAVOURABLE)
    years = by_period(book)
    check(
        years,
        """
        IE19                  | Year 1 | Year 2 | Year 3
        pv_remaining          |    372 |    133 |      -
        ra_remaining          |     80 |     30 |      -
        fulfilment_cash_flows |    452 |    163 |      -
        """,
    )
    check(
        note(book, "components", 2024),
        """
        IE20            | present_value  | risk_adjustment |   csm  | total
        opening         |           372  |              80 |   165  |   617
        finance         |            19  |               - |     8  |    27
        future_service  |          (58)* |            (10) |    68* |     -
        current_service |          (50)  |            (40) | (121)* | (211)*
        claims_paid     |         (150)  |               - |     -  | (150)
        closing         |           133  |              30 |   120  |   283
        """,
    )
    check(
        note(book, "components", 2025),
        """
        IE22            | present_value | risk_adjustment |   csm | total
        opening         |           133 |              30 |   120 |   283
        finance         |             7 |               - |     6 |    13
        current_service |             - |            (30) | (126) | (156)
        claims_paid     |         (140) |               - |     - | (140)
        closing         |             - |               - |     - |     -
        """,
    )
    check(
        years,
        """
        IE23                     | Year 1 | Year 2  | Year 3 | Total
        cash                     |  (700) |  (550)  |  (410) |
        total                    |    617 |    283  |      - |
        equity                   |     83 |    267  |    410 |
        insurance_service_result |    122 |    211* |    156 |   489
        insurance_finance        |   (39) |   (27)  |   (13) |  (79)
        profit                   |     83 |    184* |    143 |   410
        """,
    )


def test_example_2b_changes_that_make_the_group_onerous(book):
    run_off(book, **UNFAVOURABLE)
    years = by_period(book)
    check(
        years,
        """
        IE25                  | Year 1 | Year 2 | Year 3
        pv_remaining          |    372 |    429 |      -
        ra_remaining          |     80 |     88 |      -
        fulfilment_cash_flows |    452 |    517 |      -
        """,
    )
    check(
        note(book, "components", 2024),
        """
        IE26            | present_value | risk_adjustment |   csm | total
        opening         |           372 |              80 |   165 |   617
        finance         |            19 |               - |     8 |    27
        future_service  |           238 |              48 | (173) |   113
        current_service |           200 |            (40) |     - |   160
        claims_paid     |         (400) |               - |     - | (400)
        closing         |           429 |              88 |     - |   517
        """,
    )
    check(
        note(book, "components", 2025),
        """
        IE27            | present_value | risk_adjustment | csm | total
        opening         |           429 |              88 |   - |   517
        finance         |            21 |               - |   - |    21
        current_service |             - |            (88) |   - |  (88)
        claims_paid     |         (450) |               - |   - | (450)
        closing         |             - |               - |   - |     -
        """,
    )
    check(
        years,
        """
        IE28                                      | Year 1 | Year 2 | Year 3 | Total
        cash                                      |  (700) |  (300) |    150 |
        total                                     |    617 |    517 |      - |
        equity                                    |     83 |  (217) |  (150) |
        insurance_service_result - onerous_losses |    122 |  (160) |     88 |    50
        onerous_losses                            |      - |  (113) |      - | (113)
        insurance_finance                         |   (39) |   (27) |   (21) |  (87)
        profit                                    |     83 |  (300) |     67 | (150)
        """,
    )


def test_example_3a_presentation_of_a_profitable_group(book):
    run_off(book, **FAVOURABLE, investment_component=100)  # IE32
    check(
        note(book, "lrc-lic", 2023),
        """
        IE33        | remaining |   lic | total
        opening     |         - |     - |     -
        premiums    |       900 |     - |   900
        revenue     |     (222) |     - | (222)
        incurred    |         - |   100 |   100
        investment  |     (100) |   100 |     -
        finance     |        39 |     - |    39
        claims_paid |         - | (200) | (200)
        closing     |       617 |     - |   617
        """,
    )
    check(
        note(book, "lrc-lic", 2024),
        """
        IE35       | remaining  |   lic | total
        opening    |       617  |     - |   617
        revenue    |     (261)* |     - | (261)*
        incurred   |         -  |    50 |    50
        investment |     (100)  |   100 |     -
        finance    |        27  |     - |    27
        cash_flows |         -  | (150) | (150)
        closing    |       283  |     - |   283
        """,
    )
    check(
        note(book, "lrc-lic", 2025),
        """
        IE36       | remaining |   lic | total
        opening    |       283 |     - |   283
        revenue    |     (196) |     - | (196)
        incurred   |         - |    40 |    40
        investment |     (100) |   100 |     -
        finance    |        13 |     - |    13
        cash_flows |         - | (140) | (140)
        closing    |         - |     - |     -
        """,
    )
    check(
        note_by_year(book, "revenue", "amount"),
        """
        IE33(a), IE35(a), IE36(a) | Year 1 | Year 2  | Year 3
        expected_claims           |    100 |    100  |     40
        risk_release              |     40 |     40  |     30
        csm_recognised            |     82 |    121* |    126
        """,
    )
    check(
        by_period(book),
        """
        IE37                       | Year 1 | Year 2  | Year 3 | Total
        insurance_revenue          |    222 |    261* |    196 |   679
        insurance_service_expenses |  (100) |   (50)  |   (40) | (190)
        insurance_service_result   |    122 |    211* |    156 |   489
        insurance_finance          |   (39) |   (27)  |   (13) |  (79)
        profit                     |     83 |    184* |    143 |   410
        """,
    )


def test_example_3b_presentation_of_a_group_that_becomes_onerous(book):
    run_off(book, **UNFAVOURABLE, investment_component=100)  # IE32
    check(
        note(book, "lrc-lic", 2024),
        """
        IE39              | remaining  | loss_component |   lic | total
        opening           |       617  |              - |     - |   617
        revenue           |     (140)  |              - |     - | (140)
        losses + incurred |         -  |            113 |   300 |   413
        investment        |     (100)  |              - |   100 |     -
        finance           |        27  |              - |     - |    27
        claims_paid       |         -  |              - | (400) | (400)
        closing           |       404* |            113 |     - |   517
        """,
    )
    check(
        note(book, "lrc-lic", 2025),
        """
        IE40       | remaining  | loss_component |   lic | total
        opening    |       404* |            113 |     - |   517
        finance    |        16* |              5 |     - |    21
        revenue    |     (320)  |              - |     - | (320)
        incurred   |         -  |          (118) |   350 |   232
        investment |     (100)  |              - |   100 |     -
        cash_flows |         -  |              - | (450) | (450)
        closing    |         -  |              - |     - |     -
        """,
    )
    check(
        note_by_year(book, "revenue", "amount"),
        """
        IE39(a), IE40(a)    | Year 2 | Year 3
        expected_claims     |    100 |    350
        risk_release        |     40 |     88
        loss_out_of_revenue |      - |  (118)
        """,
    )
    check(
        by_period(book),
        """
        IE41                       | Year 1 | Year 2 | Year 3 | Total
        insurance_revenue          |    222 |    140 |    320 |   682*
        insurance_service_expenses |  (100) |  (413) |  (232) | (745)
        insurance_service_result   |    122 |  (273) |     88 |  (63)
        insurance_finance          |   (39) |   (27) |   (21) |  (87)
        profit                     |     83 |  (300) |     67 | (150)
        """,
    )
