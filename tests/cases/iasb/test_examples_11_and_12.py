"""Examples 11 and 12: reinsurance contracts held (IE124-IE138O).

The ledger measures a treaty with the lines of a contract issued, so its `inflows` are the premiums that it pays, and
its `outflows` the recoveries.
"""

import pandas as pd
from support.helpers import YEARS, actuals, estimate, group
from support.published_tables import START, by_period, check, new_business, note, statements


def covers(*underlying):
    """In every example, the treaty pays 30% of each claim."""
    return pd.DataFrame({"held_group": "Treaty", "underlying_group": underlying, "share": "30%"})


def reinsure_example_11(book, premium):
    """IE125-IE127. The source gives present values, so the claims are undiscounted and may fall on any date."""
    book.load(
        groups=[group("Underlying"), group("Treaty", side="held")],
        reinsurance=covers("Underlying"),
        cashflows=[
            estimate(name="Underlying", premium=1000, claim=[900], risk_adjustment=[60]),
            estimate(name="Treaty", premium=premium, claim=[0.3 * 900], risk_adjustment=[0.3 * 60]),
        ],
        actuals=[actuals("Underlying", premium=1000), actuals("Treaty", premium=premium)],
    )
    book.close(START)
    return book


def test_example_11_measurement_on_initial_recognition(new_book):
    books = {"11A": reinsure_example_11(new_book(), premium=260), "11B": reinsure_example_11(new_book(), premium=300)}
    check(
        {"Underlying": new_business(books["11A"], side="issued")},
        """
        IE126                 | Underlying
        inflows               |    (1,000)
        outflows              |        900
        present_value         |      (100)
        risk_adjustment       |         60
        fulfilment_cash_flows |       (40)
        csm                   |         40
        """,
    )
    check(
        {name: new_business(book, side="held") for name, book in books.items()},
        """
        IE129                       |   11A |   11B
        outflows                    | (270) | (270)
        inflows                     |   260 |   300
        present_value               |  (10) |    30
        risk_adjustment             |  (18) |  (18)
        fulfilment_cash_flows       |  (28) |    12
        csm                         |    28 |  (12)
        fulfilment_cash_flows + csm |     - |     -
        """,
    )
    check(
        {name: statements(book, START, START, side="held") for name, book in books.items()},
        """
        IE129  | 11A | 11B
        profit |   - |   -
        """,
    )


def revise_example_12(book, increase):
    """IE135-IE136. The groups are taken on as they stand on the eve of the year end, with all their service to come."""
    eve = "2023-12-30"
    terms = {"recognition_date": eve, "coverage_end": YEARS[1]}
    units = {YEARS[0]: 0, YEARS[1]: 1}
    book.load(
        groups=[group("Underlying", opening_csm=100, **terms), group("Treaty", side="held", opening_csm=-25, **terms)],
        reinsurance=covers("Underlying"),
        cashflows=[
            estimate(eve, "Underlying", claim={YEARS[1]: 300}, coverage_units=units),
            estimate(eve, "Treaty", claim={YEARS[1]: 90}, coverage_units=units),
            estimate(YEARS[0], "Underlying", claim=[300 + increase]),
            estimate(YEARS[0], "Treaty", claim=[90 + 0.3 * increase]),
        ],
    )
    book.close(eve, YEARS[0])
    check(
        {name: statements(book, eve, eve, group=name) for name in ("Underlying", "Treaty")},
        """
        IE135                 | Underlying | Treaty
        fulfilment_cash_flows |        300 |   (90)
        csm                   |        100 |   (25)
        total                 |        400 |  (115)
        """,
    )
    return {name: statements(book, START, YEARS[0], group=name) for name in ("Underlying", "Treaty")}


def test_example_12a_the_underlying_group_is_not_onerous(book):
    check(
        revise_example_12(book, increase=50),
        """
        IE137                 | Underlying | Treaty
        fulfilment_cash_flows |        350 |  (105)
        csm                   |         50 |   (10)
        total                 |        400 |  (115)
        profit                |          - |      -
        """,
    )


def test_example_12b_the_underlying_group_becomes_onerous(book):
    check(
        revise_example_12(book, increase=160),
        """
        IE138                 | Underlying | Treaty
        fulfilment_cash_flows |        460 |  (138)
        csm                   |          - |      5
        total                 |        460 |  (133)
        profit                |       (60) |     18
        """,
    )


def test_example_12c_the_recovery_of_losses(book):
    """IE138B-IE138J: three even years of claims, of which the last is revised up by 10% at the end of Year 2."""
    premium_and_yearly_claims = {"Profitable": (900, 200), "Onerous": (210, 100), "Treaty": (315, 90)}
    estimates, cash = [], []
    for name, (premium, claims) in premium_and_yearly_claims.items():
        revised = claims * 110 / 100
        estimates += [
            estimate(name=name, premium=premium, claim=[claims] * 3),
            estimate(YEARS[1], name, claim=[revised]),
        ]
        cash.append(actuals(name, premium=premium, claim=[claims, claims, revised]))
    book.load(
        groups=[group("Profitable"), group("Onerous"), group("Treaty", side="held")],
        reinsurance=covers("Profitable", "Onerous"),
        cashflows=estimates,
        actuals=cash,
    )
    book.close(START, *YEARS)

    def each_group(start, end):
        return {name: statements(book, start, end, group=name) for name in premium_and_yearly_claims}

    recognised = {name: new_business(book, group=name) for name in premium_and_yearly_claims}
    check(
        recognised | {"Total": new_business(book, side="issued")},
        """
        IE138G                | Profitable | Onerous |   Total
        inflows               |      (900) |   (210) | (1,110)
        outflows              |        600 |     300 |     900
        fulfilment_cash_flows |      (300) |      90 |   (210)
        csm                   |        300 |       - |     300
        loss                  |          - |      90 |      90
        """,
    )
    check(
        recognised,
        """
        IE138K, before the recovery | Treaty
        outflows                    |  (270)
        inflows                     |    315
        fulfilment_cash_flows       |     45
        csm                         |   (45)
        """,
    )
    # The source measures the asset before the premium is paid, so here the cash is added back.
    check(
        each_group(START, START),
        """
        IE138G, IE138K | Profitable | Onerous | Treaty
        loss_component |            |         |   (27)
        csm            |        300 |       - |   (72)
        total + cash   |          - |      90 |   (27)
        profit         |          - |    (90) |     27
        """,
    )
    check(
        each_group(START, YEARS[0]),
        """
        IE138L                | Profitable | Onerous | Treaty
        fulfilment_cash_flows |        400 |     200 |  (180)
        csm                   |        200 |       - |   (48)
        total                 |        600 |     200 |  (228)
        """,
    )
    check(
        each_group("2024-01-01", YEARS[1]),
        """
        IE138M                | Profitable | Onerous | Treaty
        fulfilment_cash_flows |        220 |     110 |   (99)
        csm                   |         90 |       - |   (21)
        total                 |        310 |     110 |  (120)
        """,
    )
    check(
        {name: note(book, "lrc-lic", 2024, group=name)["total"] for name in ("Onerous", "Treaty")},
        """
        IE138M  | Onerous | Treaty
        -losses |    (10) |      3
        """,
    )
    check(
        note(book, "lrc-lic", 2024, side="held"),
        """
        IE138N            | remaining | loss_component |  lic | total
        opening           |     (210) |           (18) |    - | (228)
        revenue           |       102 |              - |    - |   102
        losses + incurred |         - |              6 | (90) |  (84)
        cash_flows        |         - |              - |   90 |    90
        closing           |     (108) |           (12) |    - | (120)
        """,
    )
    check(
        by_period(book),
        """
        IE138O                                         | Year 1 | Year 2 | Year 3 | Total
        insurance_revenue                              |    370 |    360 |    380 | 1,110
        insurance_service_expenses                     |  (360) |  (280) |  (290) | (930)
        insurance_revenue + insurance_service_expenses |     10 |     80 |     90 |   180
        reinsurance_premiums                           |  (105) |  (102) |  (108) | (315)
        reinsurance_recoveries                         |    108 |     84 |     87 |   279
        reinsurance_premiums + reinsurance_recoveries  |      3 |   (18) |   (21) |  (36)
        insurance_service_result                       |     13 |     62 |     69 |   144
        """,
    )
