"""`--signs`, and the question about signs, in every table with amounts. See docs/inputs.md."""

import pytest
from support.typed_files import CASH, COVER, FLOWS, POLICIES, RESERVES, TRIANGLE

from ifrs17 import InputError

VALUATION = "|".join(
    f"H,2024-12-31,{line}"
    for line in (
        "new_business,premium,{premium}",
        "new_business,claim,{claim}",
        "expected,premium,{premium}",
        "closing,claim,{claim}",
        "expected,coverage_units,1",
        "closing,coverage_units,1",
    )
)
TWO_YEARS = ("2022", "2023")
TABLES = {
    "actuals": (CASH, [f"G,{year},{kind},{{{kind}}}" for year in TWO_YEARS for kind in ("premium", "claim")]),
    "treaty": (CASH, [f"R,{year},{row}" for year in TWO_YEARS for row in ("premium,{claim}", "claim,{premium}")]),
    "allocations": (
        "portfolio,date,kind,amount,driver",
        [f"P,{year},{kind},{{{kind}}},equal" for year in TWO_YEARS for kind in ("premium", "claim")],
    ),
    "valuations": ("group,date,line,kind,amount", [VALUATION]),
    "contracts": (f"{POLICIES},commission", [f"{number},{COVER},{{premium}},{{claim}}" for number in (1, 2)]),
    "claims": (RESERVES, [f"G,2023,{year},yearly,{{claim}}" for year in TWO_YEARS]),
    "triangles": (f"{TRIANGLE},12", [f"G,{year},cumulative,{{claim}}" for year in TWO_YEARS]),
}
SIGNED = {"outflows-negative": (900, -200), "inflows-negative": (-900, 200), "natural": (900, 200)}
CASES = [
    (name, signs)
    for name in TABLES
    for signs in ("outflows-negative", "inflows-negative")
    if signs == "outflows-negative" or name not in ("claims", "triangles")
]


def files(name, signs):
    header, rows = TABLES[name]
    premium, claim = SIGNED[signs]
    return {name.replace("treaty", "actuals"): "|".join([header, *rows]).format(premium=premium, claim=claim)}


@pytest.mark.parametrize(("name", "signs"), CASES)
def test_signed_amounts_are_questioned_and_turned_round(desk, name, signs):
    with pytest.raises(InputError, match=f"row \\d, column \\w+: '-.00' is negative.*--signs {signs}"):
        desk.load(files(name, signs))
    desk.load(files(name, signs), signs=signs)
    assert not desk.warnings
    desk.load(files(name, "natural"))
    assert " = 0 stored" in desk.said and "new" not in desk.said


def test_reserves_that_are_positive_already_are_left_so(desk):
    desk.load(files("actuals", "outflows-negative") | files("claims", "natural"), signs="outflows-negative")
    assert desk.stored("claims", "outstanding") == [200, 200] and "positive already" in desk.said


@pytest.mark.parametrize(
    ("name", "text", "warnings"),
    [
        ("actuals", f"{CASH}|G,2023,premium,-50", 0),
        ("actuals", f"{CASH}|G,2023,premium,-900|G,2023,claim,200", 1),
        ("triangles", f"{TRIANGLE},12|G,2023,cumulative,-200", 1),
        ("actuals", f"{CASH}|G,2023,claim,900|G,2022,claim,900|R,2023,premium,-5|R,2022,premium,-5", 1),
    ],
)
def test_a_few_negative_amounts_are_loaded_as_they_are(desk, name, text, warnings):
    desk.load({name: text})
    assert min(desk.stored(name, "amount")) < 0 and len(desk.warnings) == warnings


def test_a_risk_adjustment_is_judged_by_its_whole_estimate(desk):
    rows = ["2024-01-01,risk_adjustment,2025,10", "2024-06-30,claim,2025,-3", "2024-01-01,risk_adjustment,2026,-1"]
    desk.load({"cashflows": "|H,".join([FLOWS, *rows])}, signs="outflows-negative")
    assert desk.stored("cashflows", "amount") == [10, -1, 3]
