"""A unit that is recognised is converted, or refused; a dash, a blank and a zero differ. See docs/inputs.md."""

import sqlite3
from contextlib import closing

import openpyxl
import pandas as pd
import pytest
from support.helpers import actuals, balance, estimate, group, table
from support.typed_files import CASH, COVER, POLICIES, RESERVES

from ifrs17 import InputError
from ledger.domain.formats import SECOND_FORMAT
from ledger.inputs.tables import TABLES

PREMIUM = "G,2024-01-31,premium"


@pytest.mark.parametrize(
    ("text", "source"),
    [
        (f"{CASH}|{PREMIUM},12 k€", "cells"),
        (f"{CASH},currency|{PREMIUM},12,kEUR", "rows"),
        (f"{CASH},scale|{PREMIUM},12,1000", "rows"),
        (f"{CASH} (k€)|{PREMIUM},12", "header"),
        (f"{CASH}_keur|{PREMIUM},12", "header"),
        ("group,date,premium (EUR '000)|G,2024-01-31,12", "header"),
        (f"{CASH}|,,,k€|{PREMIUM},12", "header"),
        (f"Amounts in thousands of euros||{CASH}|{PREMIUM},12", "title"),
        (f"In millions|{CASH} (k€)|{PREMIUM},12", "header"),
        (f"{CASH} (€m)|{PREMIUM},12 k€", "cells"),
    ],
)
def test_thousands_wherever_they_are_stated(desk, text, source):
    desk.load({"actuals": text})
    assert desk.stored("actuals", "amount") == [12_000]
    assert f"in thousands, as the {source} say" in desk.said and not desk.warnings


@pytest.mark.parametrize(
    "text",
    [
        "curve,date,term,rate (%)|c,2024-01-01,6M,0.21",
        "curve,date,term (months),rate (bps)|c,2024-01-01,6,21",
        "Rates in %|curve,date,6 Mo,1 Yr|c,2024-01-01,0.21,-",
        "curve,date,M6|c,2024-01-01,21bp",
    ],
)
def test_rates_and_terms(desk, text):
    desk.load({"curves": text})
    assert desk.stored("curves", "term", "rate") == [[0.5, 0.0021]]


@pytest.mark.parametrize(
    "rest",
    ["Y1,Y2|H,2024-01-01,claim,1,2", "Q4,2 years|H,2024-01-01,claim,1,2"]
    + [f"year,amount|H,2024-01-01,claim,{year},1|H,2024-01-01,claim,{year + 1},2" for year in (1, 2024)],
)
def test_a_projection_in_years(desk, rest):
    desk.load({"cashflows": f"group,valuation_date,kind,{rest}"})
    assert desk.stored("cashflows", "date", "amount") == [["2024-12-31", 1], ["2025-12-31", 2]]


def test_fractions_under_a_percent_sign_are_kept_only_where_they_can_be_nothing_else(desk):
    desk.load({"assumptions": "group,date,loss ratio (%),expenses (%)|G,2024-01-01,0.65,0.5"})
    assert desk.stored("assumptions", "loss_ratio", "expenses") == [[0.65, 0.5]] and len(desk.warnings) == 2
    desk.load({"curves": "curve,date,term,rate (%)|c,2024-01-01,1,0.5"})
    assert desk.stored("curves", "rate") == [0.005] and "If these are fractions" in desk.warnings[0]


def test_a_column_beside_the_tables_own_is_ignored_as_it_always_was(desk):
    desk.load({"cashflows": "group,valuation_date,kind,month,year,amount,amount_usd|H,2024-01-01,claim,3,2024,5,6"})
    assert desk.stored("cashflows", "date", "amount") == [["2024-03-31", 5]]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("actuals", f"{CASH},Ccy|{PREMIUM},5,EUR|{PREMIUM},5,GBP", "row 3, column Ccy: 'GBP'.*G is in EUR"),
        ("actuals", f"{CASH}|{PREMIUM},£5", "row 2, column amount: '£5'.*G is in EUR"),
        ("actuals", f"{CASH} ($)|{PREMIUM},5", r"row 1: 'amount \(\$\)'.*G is in EUR"),
        ("actuals", f"USD '000|{CASH}|{PREMIUM},5", "row 1.*USD, but G is in EUR"),
        ("contracts", f"{POLICIES},currency|1,{COVER},5,USD", "USD, but Motor is in EUR"),
        ("allocations", "portfolio,date,kind,amount,driver|P,2024-01-31,claim,$5,equal", "but P is in EUR"),
        ("claims", f"{RESERVES}|G,2023-12-31,2023,yearly,5 CHF", "CHF, but G is in EUR"),
        ("actuals", f"{CASH}|{PREMIUM},5%", "row 2, column amount: '5%' is in percent, but amount holds amounts"),
        ("contracts", f"{POLICIES},commission (%)|1,{COVER},5,10", "is in percent, but commission holds amounts"),
        ("curves", "curve,date,term,rate|c,2024-01-01,1,€0.5", "is an amount of money"),
        ("patterns", "pattern,month,share|p,30D,1", "is in days, but month holds whole months"),
        ("actuals", f"In thousands|In millions|{CASH}|{PREMIUM},5", "row 2.*is another unit than"),
        ("actuals", ",,,k€|group,date,premium,claim|G,2024-01-31,1,2", "may or may not be the unit of premium"),
    ],
)
def test_a_unit_that_conflicts_is_refused(desk, name, text, message):
    with pytest.raises(InputError, match=f"{name}.csv.*{message}"):
        desk.load({name: text})
    assert name == "patterns" or name not in desk.book.inputs()


def test_a_currency_is_checked_in_a_file_that_is_read_in_batches(desk):
    path = desk.folder / "actuals.parquet"
    rows = pd.DataFrame({"group": "G", "date": "2024-01-31", "kind": "claim", "amount": [1.0, 2.0]})
    rows.assign(currency=["EUR", "USD"]).to_parquet(path)
    with pytest.raises(InputError, match="row 2, column currency: 'USD'"):
        desk.load(path)


@pytest.mark.parametrize(
    ("header", "value", "shown_as", "expected"),
    [
        ("amount (k€)", 5000, "#,##0,", 5000),
        ("amount", 5, '0" k€"', 5000),
        ("amount (k€)", 5, "General", 5000),
        ("rate (%)", 0.05, "0%", 0.05),
        ("rate (%)", 5, "0.00", 0.05),
    ],
)
def test_a_workbooks_number_format_comes_before_the_header(desk, header, value, shown_as, expected):
    name, labels = ("curves", ["c", "2024-01-01", 1]) if "rate" in header else ("actuals", PREMIUM.split(","))
    workbook = openpyxl.Workbook()
    workbook.active.title = name
    workbook.active.append([*(["curve", "date", "term"] if name == "curves" else CASH.split(",")[:3]), header])
    workbook.active.append([*labels, value])
    workbook.active["D2"].number_format = shown_as
    workbook.save(desk.folder / "in.xlsx")
    desk.load(desk.folder / "in.xlsx")
    assert desk.stored(name, TABLES[name].value) == [expected]


def test_a_scale_in_a_files_name_is_only_warned_of(desk):
    desk.load({"actuals_kEUR": f"{CASH}|{PREMIUM},12"})
    assert desk.stored("actuals", "amount") == [12] and "speaks of thousands" in desk.warnings[0]


def test_a_dash_does_not_make_a_take_on(book):
    book.load(groups=group(opening_csm="-", season="–"), cashflows=estimate(premium=1000, claim=[1400]))
    assert balance(book, "loss_component", "2023-01-01") == [400]
    assert not {"opening_csm", "season"} & set(book.inputs()["groups"].columns)


def test_a_dash_is_nil_where_an_amount_is_needed_and_no_row_for_a_level(desk):
    cash = "group,date,claim,recoverable_amount|G,2024-01-31,-,-"
    desk.load({"claims": f"{RESERVES}|G,2023-12-31,2023,yearly,-", "actuals": cash})
    assert desk.stored("claims", "outstanding") == [0] and desk.stored("actuals", "kind", "amount") == [["claim", 0]]


def test_a_dash_is_no_rate_of_nil(desk):
    with pytest.raises(InputError, match="row 2, column rate: '-' is blank"):
        desk.load({"curves": "curve,date,term,rate|c,2024-01-01,1,-"})


def test_dashes_that_the_first_release_stored_as_they_were_are_not_loaded_twice(desk, monkeypatch):
    files = {
        "actuals": f"{CASH},reference|{PREMIUM},5,-|{PREMIUM},7,",
        "cashflows": "group,valuation_date,step,kind,date,amount|H,2024-01-01,-,claim,2024-12-31,7",
        "contracts": f"{POLICIES},commission|1,{COVER},5,-",
    }
    with monkeypatch.context() as as_the_first_release:
        as_the_first_release.setattr("ledger.inputs.files.columns.DASHES", ())
        desk.load(files | {"contracts": files["contracts"].replace(",-", ",0")})
    assert desk.stored("actuals", "reference") == ["", "-"] and desk.stored("cashflows", "step") == ["-"]
    events = len(desk.book.trail())
    desk.load(files)
    assert len(desk.book.trail()) == events


def test_each_rate_of_a_curve_is_on_its_own_basis(book):
    curve = table("term,rate,basis\n1,1%,spot\n2,5%,forward\n3,2%,spot\n4,10%,forward")
    claims = {"2024-12-31": 1_000_000, "2026-12-31": 1_000_000}
    book.load(
        groups=group(curve="c", coverage_end="2026-12-31"),
        curves=curve.assign(curve="c", date="2023-01-01"),
        cashflows=estimate(claim=claims),
        actuals=actuals(premium=0),
    )
    expected = 1e6 / (1.01 * 1.05) + 1e6 / (1.02**3 * 1.1)
    assert balance(book, "pv_remaining", "2023-01-01") == [pytest.approx(expected, abs=0.01)]
    with closing(sqlite3.connect(book.location)) as database:
        assert database.execute("SELECT * FROM ifrs17_format").fetchall() == [(SECOND_FORMAT,)]


def test_an_exchange_rate_that_is_quoted_for_a_hundred(desk):
    desk.load({"fx": "currency,date,rate,unit|JPY,2024-01-01,0.61,100|USD,2024-01-01,0.9,1"})
    assert desk.stored("fx", "rate") == [0.0061, 0.9]


def test_a_column_of_business_units_or_counts_scales_nothing(desk):
    desk.load({"actuals": f"In thousands|{CASH},units,unit|{PREMIUM},1,1000,MN|G,2024-02-29,premium,2,1,TX"})
    assert desk.stored("actuals", "amount") == [1000, 2000]


@pytest.mark.parametrize(
    ("title", "amount"),
    [("Acme motor book in kEUR", 12_000), ("Prepared by (MM)", 12), ("Amounts in EUR; wages in thousands", 12)],
)
def test_a_title_whose_subject_is_not_known_is_warned_of(desk, title, amount):
    desk.load({"actuals": f"{title}|{CASH}|{PREMIUM},12"})
    assert desk.stored("actuals", "amount") == [amount] and "If that is wrong" in desk.warnings[0]


def test_a_unit_in_a_headers_format_or_in_a_note_beside_the_table(desk):
    workbook = openpyxl.Workbook()
    sheet = workbook.active
    sheet.append([None, "group", "valuation_date", "kind", 1, 2])
    sheet.append([None, "H", "2024-01-01", "claim", 5, 6])
    sheet["A4"] = "Amounts in EUR thousands"
    sheet["E1"].number_format = sheet["F1"].number_format = '"Year "0'
    workbook.save(desk.folder / "cashflows.xlsx")
    desk.load(desk.folder / "cashflows.xlsx")
    assert desk.stored("cashflows", "date", "amount") == [["2024-12-31", 5000], ["2025-12-31", 6000]]
