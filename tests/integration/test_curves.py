"""Curves from EIOPA's workbooks, and curves made by a rule."""

import os
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from support.helpers import group, near, table

from ledger.domain.dates import parse_day
from ledger.services.catalogue import Catalogue


def spot_rates(book, name, date, terms):
    with book._store.read() as view:
        return Catalogue(view).market.curve(name, parse_day(date)).spot_rates(parse_day(date), np.array(terms, float))


def test_a_workbook_in_eiopas_layout_and_a_curve_with_an_illiquidity_premium(book, tmp_path):
    workbook = openpyxl.Workbook()
    for name, extra in (("RFR_spot_with_VA", 0.002), ("RFR_spot_no_VA", 0), ("Spot_NO_VA_shock_UP", 0.5)):
        sheet = workbook.create_sheet(name)
        head = [
            [],
            [None, "Main menu", "Euro", "Japan"],
            [None, None, "EUR_31_12_2022_SWP_LLP_20", "JP_31_12_2022_GVT"],
        ]
        for row in (
            *head,
            [None, "UFR", 3.45, 3.5],
            [None, "VA", 19, "n/a"],
            [None, 1, 0.01 + extra, 0],
            [None, 2, 0.02 + extra, 0],
        ):
            sheet.append(row)
    workbook.save(tmp_path / "EIOPA.xlsx")
    rule = table("curve,base,illiquidity_premium\nAnnuities,Euro,0.5%")
    book.load(
        tmp_path / "EIOPA.xlsx", curve_rules=rule, groups=[group(n, curve=n) for n in ("Annuities", "Euro with VA")]
    )
    assert spot_rates(book, "Euro with VA", 2022, [1, 2]) == near([0.012, 0.022], 1e-12)
    assert spot_rates(book, "Annuities", 2022, [1, 2]) == near([0.015, 0.025], 1e-12)


def test_smith_wilson_fits_the_liquid_rates_and_converges_to_the_ultimate_forward(book):
    liquid = pd.DataFrame(
        {"curve": "swap", "date": "2022-12-31", "term": [1, 5, 20, 30], "rate": [0.01, 0.02, 0.025, 0.2]}
    )
    rule = table("curve,base,ufr,alpha,last_liquid_term\nfull,swap,3.45%,0.12,20")
    book.load(curves=liquid, curve_rules=rule, groups=group(curve="full"))
    rates = spot_rates(book, "full", 2022, [1, 5, 20, 149, 150])
    assert rates[:3] == near([0.01, 0.02, 0.025], 1e-10)
    assert (1 + rates[4]) ** 150 / (1 + rates[3]) ** 149 == near(1.0345, 1e-6)


def test_eiopas_own_workbook_and_extrapolation(book):
    """EIOPA's files may not be redistributed, so this runs where IFRS17_TEST_DATA holds them."""
    data = Path(os.environ.get("IFRS17_TEST_DATA", "")) / "eur_spot_curves.csv"
    if not data.exists():
        pytest.skip("IFRS17_TEST_DATA does not hold EIOPA's curves")
    published, rules = pd.read_csv(data), pd.read_csv(data.with_name("eur_smith_wilson_parameters.csv"))
    rules = rules.assign(
        base=rules["curve"], curve="fit " + rules["curve"], ufr=rules["ufr_percent"] / 100, last_liquid_term=20
    )
    book.load(
        data.with_name("EIOPA_RFR_20181231_Term_Structures.xlsx"),
        curves=published,
        curve_rules=rules[["curve", "base", "date", "ufr", "alpha", "last_liquid_term"]],
        groups=[group(name, curve=name) for name in ("fit no_VA", "fit with_VA", "Euro", "Euro with VA")],
    )
    for (date, name), curve in published.groupby(["date", "curve"]):
        assert spot_rates(book, f"fit {name}", date, curve["maturity_years"]) == near(list(curve["spot_rate"]), 0.6e-4)
        if date == "2018-12-31":
            loaded = spot_rates(book, {"no_VA": "Euro", "with_VA": "Euro with VA"}[name], date, curve["maturity_years"])
            assert loaded == near(list(curve["spot_rate"]), 1e-12)
