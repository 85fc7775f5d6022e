"""What would stop a close is refused by the load that completes it, and what can have no effect is warned of."""

import pytest
from support.helpers import YEARS, actuals, balance, estimate, flat, group, notices, paa, table
from support.stored_books import database

from ifrs17 import InputError


def pattern(*months, name="p"):
    return table("\n".join(["pattern,month,share", *(f"{name},{month},{1 / len(months)}" for month in months)]))


def claims(day=YEARS[0], period="2023", **columns):
    row = table(f"group,valuation_date,accident_period,pattern\nG,{day},{period},p")
    return row.assign(**columns or {"outstanding": 10})


def triangle(day, period="2023", basis="cumulative"):
    return table(f"group,accident_period,date,basis,amount\nG,{period},{day},{basis},5")


def valuation(*more, day=YEARS[0], without=""):
    lines = [
        "remaining,closing,claim,,0",
        "remaining,expected,coverage_units,,1",
        "remaining,closing,coverage_units,,1",
    ]
    rows = ["liability,line,kind,issued,amount", *(line for line in lines if line != without), *more]
    return table("\n".join(rows)).assign(group="G", date=day)


def contract(name="C", start="2023-01-01", end=YEARS[0]):
    return table(f"contract,portfolio,group,start_date,end_date,premium\n{name},P,G,{start},{end},100")


LEAVES = {"derecognitions": table("group,date,price\nG,2023-06-30,0")}
LINK = table("held_group,underlying_group,share,derive\nT,G,0.5,yes")
TRANSITION = table("group,approach,fair_value\nG,fair_value,10")
RULE = table("curve,base,ufr,alpha,last_liquid_term\nlong,base,0.03,0.1,0.5")

# The groups, two inputs that are each sound with them, and what is wrong with both together
PAIRS = {
    "actuals after leaving": (paa(), LEAVES, {"actuals": actuals(claim={"2023-07-01": 5})}, "after the derecognition"),
    "an estimate after leaving": (paa(), LEAVES, {"cashflows": estimate(YEARS[0], claim=[5])}, "after the derecog"),
    "a valuation after leaving": (group(), LEAVES, {"valuations": valuation()}, "after the derecognition"),
    "a triangle after leaving": (paa(), LEAVES, {"triangles": triangle(YEARS[0])}, "after the derecognition"),
    "estimates and valuations": (group(), {"cashflows": estimate(premium=1)}, {"valuations": valuation()}, "have both"),
    "reserves and valuations": (paa(), {"claims": claims()}, {"valuations": valuation()}, "have both"),
    "premiums twice": (
        [paa(), paa("T", side="held")],
        {"reinsurance": LINK},
        {"actuals": actuals("T", premium=5)},
        "would count twice",
    ),
    "ultimates and allocated claims": (
        paa(),
        {"claims": claims(ultimate=10)},
        {"allocations": table("portfolio,date,kind,amount,driver\nP,2023-06-30,claim,9,equal")},
        "Give paid",
    ),
    "an odd first step": (paa(), {"claims": claims()}, {"patterns": pattern(5, 12)}, "must begin at month 1, 3"),
    "quarters for years": (paa(), {"claims": claims()}, {"patterns": pattern(3, 6)}, "of another length"),
    "a triangle by years": (
        paa(),
        {"claims": claims(period="2023Q1"), "patterns": pattern(3, 6)},
        {"triangles": triangle(YEARS[0])},
        "of another length",
    ),
    "two bases": (
        paa(),
        {"triangles": triangle(YEARS[0])},
        {"triangles": triangle(YEARS[1], basis="incremental")},
        "both cumulative and incremental",
    ),
    "a short season": (paa(), {"groups": paa("S", season="p")}, {"patterns": pattern(1, 2)}, "the months 1 to 12"),
    "nothing liquid": (paa(curve="long"), {"curve_rules": RULE}, {"curves": flat({"2023-01-01": 0.01})}, "cannot fit"),
}


@pytest.mark.parametrize("step", [1, -1], ids=["in order", "reversed"])
@pytest.mark.parametrize("case", PAIRS)
def test_inputs_that_cannot_stand_together_are_refused_in_either_order(book, case, step):
    groups, *pair, fault = PAIRS[case]
    first, second = pair[::step]
    book.load(first, groups=groups)
    with pytest.raises(InputError, match=fault) as refusal:
        book.load(second)
    assert refusal.value.problems[0].file == f"DataFrame {next(iter(second))}" or len(second) > 1


@pytest.mark.parametrize(
    ("terms", "inputs", "change", "fault"),
    [
        (paa(), LEAVES, {"recognition_date": "2023-07-01"}, "derecognitions of G.*is before the recognition"),
        (paa(), {"actuals": actuals(premium=5)}, {"recognition_date": "2023-02-01"}, "actuals of G.*is before G is"),
        (paa(), {"cashflows": estimate(premium=5)}, {"recognition_date": "2023-02-01"}, "before the recognition"),
        (paa(), {"triangles": triangle("2023-01-31")}, {"recognition_date": "2023-02-01"}, "is before G is"),
        (paa(), {"contracts": contract(end=YEARS[1])}, {"acquisition": "expense"}, "cannot be expensed"),
        (paa(), {"contracts": contract()}, {"recognition_date": "2023-02-01"}, "is before G is recognised"),
        (paa(), {"claims": claims(outstanding=9, risk_adjustment=1)}, {"ra_percent": 0.1}, "stands beside G's ra_p"),
        (group(), {"cashflows": estimate(risk_adjustment=[5])}, {"ra_percent": 0.1}, "stands beside G's ra_percent"),
        (group(cost_of_capital=0.06), {"cashflows": estimate(capital=[5])}, {"cost_of_capital": 0}, "needs a cost_of"),
        (group(units="reserve"), {"cashflows": estimate(reserve=[5])}, {"units": "given"}, "gives G no units"),
        (group(), {"valuations": valuation()}, {"oci": "yes"}, "needs the line closing_locked_in"),
    ],
)
def test_new_terms_must_fit_what_the_group_has_as_new_inputs_must_fit_its_terms(new_book, terms, inputs, change, fault):
    book = new_book()
    book.load(inputs, groups=terms)
    with pytest.raises(InputError, match=f"groups, row 1: conflicts with the book's.*{fault}"):
        book.load(groups=terms.assign(**change), replace=True)
    with pytest.raises(InputError, match=fault.rpartition("*")[-1]):
        new_book().load(inputs, groups=terms.assign(**change))


def test_withdrawing_a_transition_cannot_leave_its_history_before_recognition(book):
    book.load(groups=group(), transition=TRANSITION, triangles=triangle("2022-12-31", period="2022"))
    with pytest.raises(InputError, match="triangles of G.*is before G is recognised"):
        book.load(transition=TRANSITION, withdraw=True)


@pytest.mark.parametrize(
    ("inputs", "fault"),
    [
        ({"valuations": valuation("incurred,closing,guarantee_value,,5")}, "row 4.*belongs to remaining coverage"),
        ({"valuations": valuation(without="remaining,closing,claim,,0")}, "has no closing line"),
        ({"valuations": valuation(without="remaining,closing,coverage_units,,1")}, "coverage_units on two lines"),
        ({"valuations": valuation("remaining,new_business,claim,2024-01-01,5")}, "row 4.*outside the period"),
        ({"cashflows": estimate(premium=9e14)}, "beyond the largest amount"),
        ({"actuals": actuals(premium=9e14)}, "beyond the largest amount"),
        ({"actuals": actuals(acquisition_asset_used={"2022-12-31": 5})}, "is before G is recognised"),
    ],
)
def test_a_record_that_no_close_could_post_is_refused(book, inputs, fault):
    with pytest.raises(InputError, match=fault):
        book.load(inputs, groups=group())


@pytest.mark.parametrize(
    ("terms", "units"),
    [(group(units="outflows"), {}), (group(), {"coverage_units": [1]})],
)
def test_a_short_season_is_only_warned_of_where_the_group_need_not_earn_by_time(book, terms, units):
    flows = estimate(premium=9, claim=[5], **units)
    said = notices(book.load(groups=terms.assign(season="p"), patterns=pattern(1, 2), cashflows=flows))
    assert "must give the months 1 to 12" in said
    book.close(YEARS[0])


def test_a_curve_that_was_superseded_before_any_group_began_need_not_fit_its_rule(book):
    curves = table("curve,date,term,rate\nbase,2020-01-01,5,0.01\nbase,2023-01-01,0.5,0.01")
    book.load(groups=paa(curve="long"), curve_rules=RULE, curves=curves)
    book.close(YEARS[0])


def test_a_conflict_that_the_book_already_has_stops_neither_other_loads_nor_its_withdrawal(book, monkeypatch):
    late = [actuals(claim={"2023-07-01": 5}), actuals(claim={"2023-07-02": 5})]
    with monkeypatch.context() as first_release:
        first_release.setattr("ledger.services.load.storing.conflicts", lambda outcome: ())
        book.load(LEAVES, groups=paa(), actuals=late)
    book.load(LEAVES, groups=paa(earning="days"), actuals=[*late, actuals(premium=9)], replace=True)
    for row in late:
        book.load(actuals=row, withdraw=True)
    book.close(YEARS[0])
    assert balance(book, "total", YEARS[0]) == [0]


@pytest.mark.parametrize(
    ("terms", "inputs", "idle"),
    [
        (paa(oci="yes", opening_oci=5), {}, "opening_oci has no effect under the PAA"),
        (paa(premium_variance_to_csm=0), {}, "premium_variance_to_csm has no effect"),
        (paa(paa_interest="yes"), {}, "paa_interest has no effect without a curve"),
        (group(risk_mitigation_share=0.5), {}, "risk_mitigation_share has no effect"),
        (group(crediting_curve="c"), {}, "crediting_curve has no effect"),
        (group(entered_date="2023-01-01"), {}, "entered_date has no effect"),
        (group(units="outflows", earning="days"), {}, "earning has no effect"),
        (group(), {"transition": TRANSITION.assign(past_interest=3)}, "past_interest in `transition` has no effect"),
        (group(opening_loss_component=3), {"transition": TRANSITION}, "opening_loss_component has no effect"),
        (group(units="time"), {"cashflows": estimate(coverage_units=[1])}, "coverage_units rows in `cashflows`"),
        (group(), {"cashflows": estimate(coverage_units=[1], reserve=[9])}, "reserve rows in `cashflows`"),
        (group(), {"assumptions": table("group,date,loss_ratio\nG,2023-01-01,1")}, "test only PAA groups"),
        (paa(), {"actuals": actuals(excess_return=[1])}, "excess_return has no effect"),
        (paa(), {"claims": claims(), **LEAVES}, "`claims` dated after its derecognition"),
        (paa(), {"contracts": contract(start="2023-07-01"), **LEAVES}, "`contracts` dated after its derecognition"),
        (paa(), {"contracts": contract(), "actuals": actuals(coverage_units=[1])}, "earned contract by contract"),
        (group(model="VFA"), {"valuations": valuation("remaining,locked_in,claim,,5")}, "locked_in has no effect"),
        (group(), {"valuations": valuation("remaining,closing_locked_in,claim,,5")}, "closing_locked_in has no"),
        (
            group(),
            {"settings": table("reporting_currency\nEUR"), "fx": table("currency,date,rate\nEUR,2023-12-31,1.1")},
            "reporting currency itself",
        ),
    ],
)
def test_an_input_without_effect_is_warned_of_once(book, terms, inputs, idle):
    assert idle in notices(book.load(inputs, groups=terms))
    assert "effect" not in notices(book.load(inputs, groups=terms))


@pytest.mark.parametrize(
    ("terms", "inputs", "change", "idle"),
    [
        (group(), {"cashflows": estimate(coverage_units=[1])}, {"units": "time"}, "coverage_units rows"),
        (group(model="VFA"), {"actuals": actuals(underlying_return=[5])}, {"model": "GMM"}, "it is no VFA group"),
        (paa(), {"contracts": contract()}, {"model": "GMM"}, "it is no PAA group"),
    ],
)
def test_rows_that_new_terms_leave_idle_are_warned_of(book, terms, inputs, change, idle):
    assert "effect" not in notices(book.load(inputs, groups=terms))
    assert idle in notices(book.load(groups=terms.assign(**change), replace=True))


def test_a_cohort_that_grows_beyond_a_year_load_by_load_is_refused_or_warned_of(book, new_book):
    book.load(groups=paa(), contracts=contract())
    assert "(22)" not in notices(book.load(contracts=contract("D", "2024-01-01", YEARS[1])))
    with pytest.raises(InputError, match=r"over a year after the group's first, 2023-01-01 \(22\)"):
        book.load(contracts=contract("E", "2024-01-02", YEARS[1]))
    other = new_book()
    new_business = "remaining,new_business,claim,,5"
    said = notices(other.load(groups=group(), valuations=[valuation(new_business, day=day) for day in YEARS[:2]]))
    assert "(22)" not in said
    assert "after its recognition (22)" in notices(other.load(valuations=valuation(new_business, day=YEARS[2])))


STEP = estimate(YEARS[0], claim=[1])
NEW_BUSINESS = estimate(YEARS[0], cause="new_business", claim=[1])


@pytest.mark.parametrize(
    ("terms", "inputs", "format"),
    [
        ({"risk_mitigation": "yes"}, {"actuals": actuals(acquisition=5)}, 1),
        ({"risk_mitigation": "guarantee"}, {"cashflows": [NEW_BUSINESS, STEP]}, 1),
        ({}, {"cashflows": [STEP, NEW_BUSINESS]}, 2),
        ({"risk_mitigation": "entity_share"}, {}, 2),
        ({"risk_mitigation": "Guarantee and non-varying"}, {}, 2),
        ({}, {"actuals": actuals(acquisition_asset_used=5)}, 2),
        ({}, {"actuals": actuals(recoverable_amount={"2022-12-31": 5})}, 1),
        ({}, {"actuals": actuals(recoverable_amount=5)}, 2),
    ],
)
def test_the_format_rises_with_an_input_that_the_first_release_would_misread(book, terms, inputs, format):
    book.load(inputs, groups=group(model="VFA", **terms))
    with database(str(book.location)) as connection:
        assert connection.execute("SELECT version FROM ifrs17_format").fetchall() == [(format,)]
