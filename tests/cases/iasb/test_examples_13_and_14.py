"""Examples 13 and 14: contracts acquired in a transfer, and in a business combination (IE139-IE151)."""

import pandas as pd
from support.helpers import estimate, group
from support.published_tables import START, check, statements


def acquire(book, approach, net_outflow):
    """For a consideration, or a fair value, of 30. The outflow is a present value, so it may fall on any date."""
    book.load(
        groups=group(),
        transition=pd.DataFrame([{"group": "G", "approach": approach, "consideration": 30}]),
        cashflows=estimate(claim=[net_outflow]),
    )
    book.close(START)
    return statements(book, START, START)


def test_example_13_a_transfer_from_another_entity(new_book):
    acquired = {name: acquire(new_book(), "portfolio_transfer", net) for name, net in (("13A", 20), ("13B", 45))}
    check(
        acquired,
        """
        IE145                 | 13A |  13B
        fulfilment_cash_flows |  20 |   45
        csm                   |  10 |    -
        total                 |  30 |   45
        profit                |   - | (15)
        """,
    )


def test_example_14_a_business_combination(new_book):
    acquired = {name: acquire(new_book(), "business_combination", net) for name, net in (("14A", 20), ("14B", 45))}
    check(
        acquired,
        """
        IE151                 | 14A |  14B
        fulfilment_cash_flows |  20 |   45
        csm                   |  10 |    -
        total                 |  30 |   45
        profit                |   - |    -
        goodwill              |   - | (15)
        """,
    )
