"""Triangles and accident periods as people have them, and dates that are questioned. See docs/inputs.md."""

import pytest
from support.typed_files import CASH, FLOWS, POLICIES, RESERVES, TRIANGLE

from ifrs17 import InputError

PAID = {2021: (100, 150, 160), 2022: (110, 170), 2023: (120,)}
CELLS = [[f"{year}-01-01", f"{year + lag}-12-31", paid] for year in PAID for lag, paid in enumerate(PAID[year])]


def wide(header, future):
    rows = [f"G,{year},cumulative," + ",".join(map(str, [*paid, future, future][:3])) for year, paid in PAID.items()]
    return "|".join([f"{TRIANGLE},{header}", *rows])


def long(header, step):
    rows = [
        f"G,{year}.0,cumulative,{step(year, lag)},{paid}"
        for year in PAID
        for lag, paid in enumerate([*PAID[year], "", 0][:3])
    ]
    return "|".join([f"{TRIANGLE},{header},amount", *rows])


@pytest.mark.parametrize(
    "text",
    [
        wide("12,24,36", "-"),
        wide("1,2,3", 0),
        wide("0,1,2", ""),
        wide("0,12,24", "–"),
        wide("1Y,2Y,3Y", 0),
        wide("Lag 1,Lag 2,Lag 3", ""),
        wide("Year 0,Year 1,Year 2", ""),
        f"{TRIANGLE},2021,2022,2023|G,2021,cumulative,100,150,160|G,2022,cumulative,0,110,170|G,2023,cumulative,-,,120",
        long("development", lambda year, lag: lag + 1),
        long("DevelopmentLag", lambda year, lag: lag),
        long("development (quarters)", lambda year, lag: 4 * lag + 4),
        long("development year", lambda year, lag: lag + 1),
        long("development", lambda year, lag: year + lag).replace("|G,2023.0,cumulative,2025,0", ""),
    ],
)
def test_every_way_to_count_development_gives_the_same_cells(desk, text):
    desk.load({"triangles": text})
    assert desk.stored("triangles", "accident_period", "date", "amount") == CELLS and not desk.warnings


def test_months_that_end_on_one_diagonal_stay_months(desk):
    rows = ["G,2022,incremental,1,5", "G,2022,incremental,14,6", "G,2023,incremental,2,7"]
    desk.load({"triangles": "|".join([f"{TRIANGLE},development,amount", *rows])})
    assert desk.stored("triangles", "date") == ["2022-01-31", "2023-02-28", "2023-02-28"]


@pytest.mark.parametrize(
    ("answer", "dates"),
    [
        ("months", ["2021-01-31", "2021-02-28"]),
        ("quarters", ["2021-03-31", "2021-06-30"]),
        ("lags", ["2021-12-31", "2022-12-31"]),
        ("lags-from-0", ["2022-12-31", "2023-12-31"]),
    ],
)
def test_a_shape_that_shows_nothing_is_asked_about(desk, answer, dates):
    files = {"triangles": f"{TRIANGLE},1,2|G,2021,cumulative,100,150"}
    with pytest.raises(InputError, match="row 2, column 1: '1' may count months.*--development"):
        desk.load(files)
    desk.load(files, development=answer)
    assert desk.stored("triangles", "date") == dates


def test_a_dash_after_a_payment_is_no_row_and_a_dated_zero_is_warned_of(desk):
    desk.load({"triangles": f"{TRIANGLE},12,24,36|G,2021,cumulative,-,150,-|G,2023,cumulative,5,,"})
    assert desk.stored("triangles", "amount") == [0, 150, 5]
    desk.load({"triangles": f"{TRIANGLE},date,amount|G,2020,cumulative,2020,9|G,2020,cumulative,2021,0"})
    assert desk.stored("triangles", "amount")[:2] == [9, 0] and "takes back all" in desk.warnings[0]


@pytest.mark.parametrize(
    ("periods", "options", "first_days"),
    [
        (("20241", "20242"), {}, ["2024-01-01", "2024-04-01"]),
        (("20241", "202410"), {}, ["2024-01-01", "2024-10-01"]),
        (("2022H1", "2022H2"), {}, ["2022-01-01", "2022-07-01"]),
        (("2021/22", "2022-2023"), {"year_start": 7}, ["2021-07-01", "2022-07-01"]),
        (("2010/10", "2010/11"), {}, ["2010-10-01", "2010-11-01"]),
    ],
)
def test_accident_periods(desk, periods, options, first_days):
    rows = "|".join(f"G,{period},cumulative,2024,1" for period in periods)
    desk.load({"triangles": f"{TRIANGLE},date,amount|{rows}"}, **options)
    assert desk.stored("triangles", "accident_period") == first_days


@pytest.mark.parametrize("period", ["2010/11", "2022/23"])
def test_a_year_that_runs_into_the_next_needs_its_month(desk, period):
    with pytest.raises(InputError, match=f"'{period}' is a year that runs into the next.*--year-start"):
        desk.load({"triangles": f"{TRIANGLE},12|G,{period},cumulative,1"})
    with pytest.raises(InputError, match="is no period of the calendar"):
        desk.load({"claims": f"{RESERVES}|G,2024,{period},yearly,1"}, year_start=7)


@pytest.mark.parametrize(
    ("name", "text", "doubt"),
    [
        ("actuals", f"{CASH}|G,2204-01-31,premium,5", "date: '2204-01-31' is over 10 years after"),
        ("actuals", f"{CASH}|G,1955-06-01,acquisition,5", "is long before G is recognised"),
        ("actuals", f"{CASH},incurred|G,2024,claim,5,1953-12-29", "incurred: '1953-12-29' is before the cover"),
        ("claims", f"{RESERVES}|G,2027,2027,yearly,5", "is long after the cover of G ends"),
        ("triangles", f"{TRIANGLE},date,amount|G,2019,cumulative,2020,5", "is before the cover"),
        ("cashflows", f"{FLOWS}|H,2024-01-01,claim,2030,5|H,2024-01-01,claim,31/12/99,5", "'2099-12-31' is over 10"),
        ("contracts", f"{POLICIES}|1,Motor,2024-01-01,2204-12-31,5", "is over 50 years from its start_date"),
    ],
)
def test_an_implausible_date_is_questioned(desk, name, text, doubt):
    desk.load({name: text})
    assert any(f"{name}.csv, row" in warning and doubt in warning for warning in desk.warnings)


def test_a_long_run_off_is_not_questioned(desk):
    desk.load({"actuals": "|".join([CASH, *(f"G,{year},claim,5" for year in range(2024, 2070, 5))])})
    assert not desk.warnings


def test_a_month_0_without_payments_is_only_the_start(desk):
    desk.load({"triangles": f"{TRIANGLE},0M,12M,24M|G,2021,cumulative,0,100,150"})
    assert desk.stored("triangles", "date") == ["2021-12-31", "2022-12-31"]


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        (f"Paid as at 30 June 2024|{TRIANGLE},2023,2024|G,2023,cumulative,1,2", "is as at 2024-06-30 by its title"),
        (f"{TRIANGLE},development year,amount|G,2021,cumulative,3,1", "If the first is 0"),
        (f"{TRIANGLE},12,24|G,2021,cumulative,150,0", "took the zeros at the end of row 2 for the future"),
    ],
)
def test_what_a_triangle_leaves_in_doubt_is_warned_of(desk, text, doubt):
    desk.load({"triangles": text})
    assert doubt in desk.warnings[0]
