"""Where the rounding of remaining coverage goes."""

import pytest
from support.periods import EUR, position, postings, values

from ledger.accounting.contractual_service_margin import NO_CSM_INTEREST
from ledger.accounting.fulfilment_cash_flows import accrete_interest, provide_service
from ledger.accounting.rounding import RoundedResults, round_to_closing
from ledger.domain.errors import Refused
from ledger.valuation.roll_forward import RollForward


def rounded(closing, interest=0.0, tolerance=0.0):
    """The postings of a group that opens with claims of 500 and a risk adjustment of 80, and expects 200 and 40."""
    roll = RollForward(interest=values(claim=interest), expected=values(claim=200, risk_adjustment=40), closing=closing)
    before = position(pv_remaining=500_00, ra_remaining=80_00)
    before = before.after(accrete_interest(roll, NO_CSM_INTEREST, EUR), provide_service(roll.expected, EUR))
    return postings(*round_to_closing(before, RoundedResults(interest=0, service=1), roll, tolerance, EUR).events)


def test_interest_takes_the_remainder():
    posted = rounded(values(claim=500 + 25 - 200 + 0.01, risk_adjustment=40), interest=25)
    assert posted == {"interest": 25_01, "expected_claims": 200_00, "risk_release": 40_00}


def test_where_there_is_no_interest_the_release_takes_it():
    posted = rounded(values(claim=300.01, risk_adjustment=39.98))
    assert posted == {"expected_claims": 199_99, "risk_release": 40_02}


def test_a_remainder_that_is_too_large_to_be_rounding_is_refused():
    with pytest.raises(Refused, match="the present value is 1.00 EUR away from a fresh valuation"):
        rounded(values(claim=301, risk_adjustment=40))


def test_a_tolerance_lets_it_pass():
    assert rounded(values(claim=301, risk_adjustment=40), tolerance=1)["expected_claims"] == 199_00
