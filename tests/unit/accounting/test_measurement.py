"""`measure` as a whole: what it hands to the book, and that it is a function of its argument alone."""

import dataclasses
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pytest
from pydantic import BaseModel
from support.periods import (
    MID_YEAR,
    START,
    YEAR_1,
    YEAR_2,
    YEAR_3,
    actuals,
    columns,
    dated,
    estimate,
    example_2,
    following,
    market,
    new_business,
    period,
)

from ledger.accounting.measurement import measure
from ledger.domain.dates import NO_DATE
from ledger.domain.kinds import CLAIM, KINDS
from ledger.domain.settings import Settings
from ledger.domain.treaties import Cession
from ledger.valuation.outlook import CashFlowShock, Outlook
from ledger.valuation.period import Underlying

MOVING_RATES = {START: 0.05, MID_YEAR: 0.04, YEAR_1: 0.03, YEAR_2: 0.06}


def eventful(**changed_terms):
    """Two tranches, a moving curve, unpaid claims, a guarantee, and revisions that make the group onerous."""
    return example_2(
        new_business(MID_YEAR, premium={MID_YEAR: 100}, claim={(YEAR_1, YEAR_3): 80}, guarantee_value={MID_YEAR: 5}),
        estimate(YEAR_1, "non_financial", claim={YEAR_2: 450, YEAR_3: 450}),
        estimate(YEAR_2, "financial", claim={YEAR_3: 470}, guarantee_value={YEAR_2: 9}),
        actuals(premium={MID_YEAR: 100}, acquisition={START - 1: 10}, claim={YEAR_2: 400}),
        rates=MOVING_RATES,
        **changed_terms,
    )


def second_year(**changed_terms):
    return following(eventful(**changed_terms), YEAR_2)


def reserved():
    reserve = dated("claims", YEAR_1, {"accident_period": START, "pattern": "slow", "ultimate": 500.0})
    pattern = columns({"month": 12, "share": 0.5}, {"month": 24, "share": 0.3}, {"month": 36, "share": 0.2})
    inputs = period(actuals(premium={START: 900}, claim={MID_YEAR: 200}), reserve, model="PAA")
    return replace(inputs, market=market(patterns={"slow": pattern}))


def quota_share():
    def covering(underlying, treaty):
        cover = Underlying(underlying.terms, Cession(share=0.3, derive=True), measure(underlying).state, underlying)
        return replace(treaty, underlying=[cover]).with_blobs(underlying.blobs)

    first = covering(eventful(group="U"), period(side="held", rates=MOVING_RATES))
    return covering(second_year(group="U"), following(first, YEAR_2))


def translated():
    euro = columns({"date": YEAR_1, "rate": 1.5, "average": 1.2}, {"date": YEAR_2, "rate": 2.0, "average": 1.8})
    in_dollars = market(MOVING_RATES, fx={"EUR": euro}, settings=Settings(reporting_currency="USD", decimals=2))
    return following(replace(eventful(), market=in_dollars), YEAR_2)


def shocked():
    factors = tuple(1.1 if kind == CLAIM else 1.0 for kind in range(len(KINDS)))
    return replace(second_year(), outlook=Outlook(True, True, CashFlowShock(YEAR_2, factors)))


PERIODS = {
    "recognition": eventful,
    "general model": second_year,
    "effective yield": lambda: second_year(oci="effective_yield"),
    "variable fee": lambda: second_year(model="VFA", oci="yes"),
    "premium allocation": lambda: second_year(model="PAA", oci="yes", paa_interest=True),
    "take-on": lambda: eventful(opening_csm=50, oci="yes"),
    "replayed history": lambda: eventful(end=YEAR_2, transition={"approach": "full_retrospective", "date": YEAR_1 + 1}),
    "derecognition": lambda: following(example_2(dated("derecognitions", YEAR_2, {"price": 300.0})), YEAR_2),
    "reserves": reserved,
    "quota share": quota_share,
    "translation": translated,
    "what-if": shocked,
}


def snapshot(value):
    """A deep copy as plain values. The private fields of dataclasses only remember answers, and are left out."""
    if isinstance(value, np.ndarray):
        return value.dtype.str, repr(value.tolist())  # as text, since NaN never equals itself
    if isinstance(value, BaseModel):
        return snapshot(value.model_dump())
    if dataclasses.is_dataclass(value):
        return {field.name: snapshot(getattr(value, field.name)) for field in dataclasses.fields(value) if field.repr}
    if isinstance(value, Mapping):
        return [(key, snapshot(item)) for key, item in value.items()]
    if isinstance(value, list | tuple):
        return [snapshot(item) for item in value]
    return value


@pytest.mark.parametrize("name", PERIODS)
def test_measuring_changes_none_of_its_inputs(name):
    inputs = PERIODS[name]()
    before = snapshot(inputs)
    assert measure(inputs).events
    assert snapshot(inputs) == before


@pytest.mark.parametrize("name", PERIODS)
def test_measuring_again_gives_the_same_result_and_leaves_the_first_alone(name):
    inputs = PERIODS[name]()
    first = measure(inputs)
    as_first_given = snapshot(first)
    assert snapshot(measure(inputs)) == as_first_given
    assert snapshot(first) == as_first_given


def test_what_a_shared_market_remembers_of_other_groups_changes_nothing():
    alone = measure(second_year())
    shared = market(MOVING_RATES)
    measure(replace(example_2(end=MID_YEAR, oci="effective_yield"), market=shared))
    assert measure(following(replace(eventful(), market=shared), YEAR_2)) == alone


def test_a_result_names_the_close_that_it_opened_from():
    assert (measure(eventful()).previous_close, measure(second_year()).previous_close) == (NO_DATE, YEAR_1)


def test_a_result_has_the_claims_of_each_accident_year_and_the_estimate_derived_from_them():
    result = measure(reserved())
    assert (result.state.claims_paid, result.state.claims_outstanding) == ({2021: 200_00}, {2021: 500_00 - 200_00})
    assert list(result.derived_blobs) == [estimate.digest for estimate in result.state.valuation.estimates]


def test_a_result_names_the_inputs_that_were_read_and_no_later_ones():
    inputs = example_2(estimate(YEAR_2, "non_financial", claim={YEAR_3: 140}), rates={START: 0.05, YEAR_2: 0.04})
    first_estimate, cash, _ = (record.position for record in inputs.records)
    assert measure(inputs).input_positions == (first_estimate, cash, inputs.opening_curve.position)
