"""Example 15: the systematic allocation of finance between profit or loss and OCI (IE152-IE172).

The premium of 1,500 leaves a CSM of 80, whose interest is in the income statement too. The source's tables are of the
fulfilment cash flows alone, so that interest, from the note by component, is added back.
"""

from support.helpers import YEARS, actuals, estimate, flat, group, table
from support.published_tables import START, YEAR_ENDS, by_period, check, new_business, note_by_year


def run_off(book, first_payment, revised_payment, crediting=(), **policies):
    """IE155-IE156: one payment at the end of Year 3, which is revised when the market rate falls from 10% to 5%."""
    book.load(
        groups=group(curve="market", **policies),
        curves=[flat({START: 0.10, YEARS[0]: 0.05}, "market"), *crediting],
        cashflows=[
            estimate(premium=100 * 15, investment_component=[0, 0, first_payment]),
            estimate(YEARS[0], cause="financial", investment_component=[0, revised_payment]),
        ],
        actuals=actuals(premium=1500, investment_component=[0, 0, revised_payment]),
    )
    book.close(*YEARS)
    check(
        {"Initial": new_business(book)},
        """
        IE155    | Initial
        inflows  | (1,500)
        outflows |   1,420
        """,
    )
    years = by_period(book)
    csm = note_by_year(book, "components", "csm")
    present_value = note_by_year(book, "components", "present_value")
    for year in YEAR_ENDS:
        years[year]["csm_interest"] = csm[year]["finance"]
        years[year]["before_payment"] = present_value[year]["closing"] - present_value[year]["claims_paid"]
    return years


def test_example_15a_the_effective_yield(book):
    years = run_off(book, first_payment=1890, revised_payment=1802, oci="effective_yield")  # IE155(c), IE161(c)
    check(
        years,
        """
        IE163                            | Year 1  | Year 2 | Year 3
        before_payment                   |  1,635* |  1,716 |  1,802
        before_payment + accumulated_oci |  1,562  |  1,678 |  1,802
        -accumulated_oci                 |     73* |     38 |      -
        """,
    )
    check(
        years,
        """
        IE164                                  | Year 1  | Year 2  | Year 3
        insurance_finance + csm_interest       |  (142)  |  (116)  |  (124)
        oci                                    |   (73)* |     35* |     38
        insurance_finance + csm_interest + oci |  (215)* |   (81)* |   (86)
        """,
    )


def test_example_15b_the_projected_crediting_rate(book):
    crediting = table("""
        curve,date,term,rate,basis
        credited,2023-01-01,3,8%,forward
        credited,2023-12-31,1,8%,forward
        credited,2023-12-31,2,3%,forward""")
    first = round(1500 * 1.08 * 1.08 * 1.08, 2)  # IE166
    revised = round(1500 * 1.08 * 1.08 * 1.03, 2)  # IE168
    years = run_off(book, first, revised, [crediting], oci="projected_crediting", crediting_curve="credited")
    check(
        years,
        """
        IE171                            | Year 1 | Year 2 | Year 3
        before_payment                   |  1,635 |  1,716 |  1,802
        before_payment + accumulated_oci |  1,562 |  1,718 |  1,802
        -accumulated_oci                 |     73 |    (2) |      -
        """,
    )
    check(
        years,
        """
        IE172                                  | Year 1 | Year 2  | Year 3
        insurance_finance + csm_interest       |  (142) |  (156)  |   (84)
        oci                                    |   (73) |     75* |    (2)
        insurance_finance + csm_interest + oci |  (215) |   (81)* |   (86)
        """,
    )
