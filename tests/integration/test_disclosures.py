"""Statements, notes, currencies and the pack."""

import io
import sqlite3

import openpyxl
import pandas as pd
import pytest
from support.helpers import YEARS, actuals, balance, estimate, group, lines, near, rows, table

from ifrs17 import Refused


def note(book, name, year, **options):
    frame = book.disclose(name, year, year, **options).set_index("line")
    return {line: [float(x) for x in row.iloc[2:]] for line, row in frame.iterrows()}


def assert_lines(found, expected, tolerance):
    for line, amounts in expected.items():
        assert found[line][: len(amounts)] == near(amounts, tolerance), line


def test_a_note_that_does_not_tie_is_refused(own_sample):
    with sqlite3.connect(own_sample.location) as connection:
        connection.execute("UPDATE postings SET amount = amount + 1 WHERE movement = 'csm_release'")
    with pytest.raises(Refused, match="does not tie"):
        own_sample.disclose("components", 2024, 2024)


def test_portfolios_are_assets_or_liabilities_as_a_whole(book):
    owed = {"A": ("P", 100), "B": ("P", -30), "C": ("Q", -50)}
    terms = [group(name, portfolio=portfolio, opening_csm=0) for name, (portfolio, _) in owed.items()]
    flows = [estimate(name=name, **{"claim" if x > 0 else "premium": [0, abs(x)]}) for name, (_, x) in owed.items()]
    book.load(
        groups=[*terms, group("T", side="held", opening_csm=0)], cashflows=[*flows, estimate(name="T", claim=[0, 8])]
    )
    found = book.statements(2023, 2023).set_index("line")["current"]
    assert list(found.iloc[:5]) == [50, 8, 70, 0, 12]
    assert_lines(note(book, "lrc-lic", 2023, side="issued"), {"closing_assets": [-50], "closing_liabilities": [70]}, 0)


def test_expected_csm_release_and_maturity_by_band(book):
    flows = estimate(premium=1000, claim=[0, 100, 0, 200], coverage_units=[2, 3, 1, 4])
    book.load(groups=group(), cashflows=flows, actuals=actuals(premium=1000))
    book.close(YEARS[0])
    assert note(book, "csm-release", 2023)["total"] == [210, 70, 280, 0, 0, 0, 0, 560]
    assert note(book, "maturity", 2023)["total"] == [100, 0, 200, 0, 0, 0, 0, 300]


def test_the_analysis_of_change_shows_the_users_steps(book):
    steps = [estimate(YEARS[0], step=step, claim=[amount]) for step, amount in (("lapse", 130), ("mortality", 110))]
    book.load(groups=group(), cashflows=[estimate(premium=500, claim=[0, 100]), *steps], actuals=actuals(premium=500))
    book.close(YEARS[0])
    assert_lines(
        note(book, "analysis-of-change", 2023), {"step:lapse": [30, 0, -30], "step:mortality": [-20, 0, 20]}, 0
    )


def test_the_acquisition_asset_and_when_it_is_expected_to_go(book):
    paid = actuals(asset_taken_on=40, acquisition=50, recoverable_amount=[70])
    book.load(groups=group(recognition_date="2025-06-30"), actuals=paid)
    book.close(YEARS[0])
    expected = {"take_on": [40], "acquisition_paid": [50], "impaired": [-20], "closing": [70], "year_2": [70]}
    assert_lines(note(book, "acquisition-assets", 2023), expected, 0)


FX = "currency,date,rate,average\nUSD,2023-01-01,1.0,\nUSD,2023-12-31,0.8,0.9"


@pytest.mark.parametrize(("flows", "received"), [("average", 810), ("transaction", 900)])
def test_a_group_is_a_monetary_item(book, flows, received):
    settings = pd.DataFrame([{"reporting_currency": "EUR", "fx_flows": flows}])
    inputs = {"cashflows": estimate(premium=900), "actuals": actuals(premium=900)}
    book.load(inputs, groups=group(currency="USD"), settings=settings, fx=table(FX))
    book.close(YEARS[0])
    assert (balance(book, "csm", YEARS[0]), balance(book, "csm", YEARS[0], translate=True)) == ([600], [480])
    found = lines(book, 2023, 2023, translate=True)
    assert (found["insurance_revenue"], found["exchange_differences"]) == (270, received - 270 - 480)
    with pytest.raises(Refused, match="G: there is no average exchange rate for USD on 2024-12-31"):
        book.close(YEARS[1])
    moved = book.restate(fx=table(FX.replace("0.8", "0.5")), reason="wrong rate")
    assert list(moved[moved["line"] == "csm"]["after"]) == [300]
    with pytest.raises(Refused, match="reporting currency cannot change"):
        book.restate(settings=settings.assign(reporting_currency="GBP"), reason="moved")


def test_currencies_are_never_added_together(book):
    book.load(
        groups=[group(), group("Yen", currency="JPY")], cashflows=[estimate(premium=9), estimate(name="Yen", premium=9)]
    )
    assert list(book.balances(2023)["currency"]) == ["EUR", "JPY"]
    with pytest.raises(Refused, match="no reporting currency"):
        book.balances(2023, translate=True)


def test_the_packs_totals_are_live_formulas_whose_cached_values_are_right(sample):
    data = sample.pack(2024, 2024)
    live, cached = (openpyxl.load_workbook(io.BytesIO(data), data_only=only) for only in (False, True))
    assert sample.verify()["detail"].iloc[-1] in [cell.value for cell in live["Contents"]["B"]]
    checked = 0
    for sheet in live.worksheets:
        values = {cell.coordinate: cell.value or 0 for row in cached[sheet.title] for cell in row}
        for cell in (cell for row in sheet for cell in row if cell.data_type == "f" and "Checks" not in sheet.title):
            if cell.value.startswith("=SUM"):
                total = sum(values[part.coordinate] for row in sheet[cell.value[5:-1]] for part in row)
            else:
                total = eval(cell.value[1:], {}, values)
            assert total == near(values[cell.coordinate], 0.001)
            checked += 1
    results = [row[5] for row in cached["17 Checks"].iter_rows(min_row=4, values_only=True)]
    assert checked > 150 and set(results) == {"OK"} and len(live["18 Charts"]._charts) == 2
    profit = next(row[1] for row in cached.worksheets[2].values if row[0] == "Profit before tax")
    assert profit == float(rows(sample.income(2024, 2024).query("line == 'profit'"))[0]["amount"])
