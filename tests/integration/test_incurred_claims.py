"""Incurred claims from ultimates, patterns and triangles."""

import os
from pathlib import Path

import pandas as pd
import pytest
from support.helpers import YEARS, balance, flat, lines, near, paa, table

from ifrs17 import Refused

PATTERN = table("pattern,month,share\nshort,12,0.5\nshort,24,0.3\nshort,36,0.2")


@pytest.mark.parametrize(("basis", "paid"), [("cumulative", (400, 700)), ("incremental", (400, 300))])
def test_claims_from_ultimates_a_pattern_and_a_triangle(book, basis, paid):
    triangle = pd.DataFrame([{"group": "G", "accident_period": 2023, "basis": basis, "12": paid[0], "24": paid[1]}])
    ultimates = table("valuation_date,ultimate\n2023-12-31,1000\n2024-12-31,950")
    book.load(
        groups=paa(curve="base"),
        curves=flat({"2023-01-01": 0.1}),
        patterns=PATTERN,
        triangles=triangle,
        claims=ultimates.assign(group="G", accident_period="2023", pattern="short"),
    )
    book.close(*YEARS[:2])
    expected = [600 * (0.6 / 1.1**0.5 + 0.4 / 1.1**1.5), 250 / 1.1**0.5]
    assert balance(book, "lic", YEARS[:2]) == near(expected)


def test_the_open_accident_year_stays_current_service_through_its_quarters(book):
    claims = table("valuation_date,outstanding\n2023-03-31,100\n2023-06-30,210\n2024-03-31,190")
    book.load(groups=paa(), patterns=PATTERN, claims=claims.assign(group="G", accident_period="2023", pattern="short"))
    book.close("2023-03-31", "2023-06-30")
    assert not book.journal(2023, "2023-06-30")["description"].str.contains("past").any()


def schedule_p():
    """The Casualty Actuarial Society's Schedule P data where IFRS17_TEST_DATA holds it; else made-up figures."""
    path = Path(os.environ.get("IFRS17_TEST_DATA", "")) / "schedule_p.csv"
    if path.exists():
        data = pd.read_csv(path)
        return data[data["GRCODE"] == 7080]
    cells = [(year, lag) for year in range(1988, 1998) for lag in range(1998 - year)]
    made_up = [(y, y + lag, 9000 + y - 40 * lag, round(8000 * (1 - 0.6 ** (lag + 1))), "made up") for y, lag in cells]
    return pd.DataFrame(made_up, columns=["AccidentYear", "DevelopmentYear", "IncurLoss", "CumPaidLoss", "LOB"])


def test_ten_years_of_schedule_p_tie_to_the_data(book):
    data = schedule_p()
    labels = {"group": data["LOB"] + data["AccidentYear"].astype(str), "accident_period": data["AccidentYear"]}
    years = pd.DataFrame(labels).drop_duplicates()
    book.load(
        groups=[
            paa(name, currency="USD", recognition_date=f"{y}-01-01", coverage_end=f"{y}-12-31")
            for name, y in years.values
        ],
        patterns=PATTERN,
        claims=pd.DataFrame(
            labels | {"valuation_date": data["DevelopmentYear"], "ultimate": data["IncurLoss"], "pattern": "short"}
        ),
        triangles=pd.DataFrame(
            labels | {"date": data["DevelopmentYear"], "amount": data["CumPaidLoss"], "basis": "cumulative"}
        ),
    )
    book.close(every="year", until=1997)
    totals = data.groupby("DevelopmentYear")[["IncurLoss", "CumPaidLoss"]].sum()
    assert balance(book, "lic", range(1988, 1998)) == list(totals["IncurLoss"] - totals["CumPaidLoss"])
    assert [-lines(book, 1988, year)["insurance_service_expenses"] for year in totals.index] == list(
        totals["IncurLoss"]
    )
    note = book.disclose("claims-development", 1997, 1997).set_index("line")
    for (year, valued), cell in data.groupby(["AccidentYear", "DevelopmentYear"]).sum().iterrows():
        assert note[str(year)][f"estimate_after:{valued - year}"] == cell["IncurLoss"]
        assert valued < 1997 or note[str(year)]["paid"] == -cell["CumPaidLoss"]


@pytest.mark.parametrize(
    ("periods", "more", "cause"),
    [
        (["2023Q4"], {}, "first step of another length"),
        (
            ["2023-03-31"],
            {"claims": table("group,date,accident_period,ultimate,pattern\nG,2023-12-31,2023-12-31,5,short")},
            "two rows in one accident period",
        ),
        (
            ["2023"],
            {"allocations": table("portfolio,date,kind,amount,driver\nP,2023-06-30,claim,9,equal")},
            "Give paid",
        ),
    ],
)
def test_ultimates_whose_payments_cannot_be_told_are_refused(book, periods, more, cause):
    labels = {"group": "G", "valuation_date": YEARS[0], "ultimate": 1000, "pattern": "short"}
    with pytest.raises(Refused, match=cause):
        book.load(more, groups=paa(), patterns=PATTERN, claims=pd.DataFrame({"accident_period": periods, **labels}))
