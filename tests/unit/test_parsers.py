"""What one cell, header or title means. The last tests hold what the fuzzer in tests/fuzz found."""

from fractions import Fraction

import numpy as np
import pytest
from fuzz import parsers
from hypothesis import given, settings
from hypothesis import strategies as st

from ledger.domain.dates import iso
from ledger.inputs.files import dates, labels, scaling
from ledger.inputs.files.numbers import number_in
from ledger.inputs.files.titles import Certainty, units_in_title
from ledger.inputs.files.units import codes_of
from ledger.inputs.tables import TABLES

AMOUNT = TABLES["actuals"].column("amount")
RATE = TABLES["curves"].column("rate")
TERM = TABLES["curves"].column("term")
MONTH = TABLES["cashflows"].column("month")


@pytest.mark.parametrize(
    ("text", "column", "value", "currency"),
    [
        ("12 M€", AMOUNT, 12e6, "€"),
        ("12 K€", AMOUNT, 12e3, "€"),
        ("12 MIO", AMOUNT, 12e6, ""),
        ("12 Mio. EUR", AMOUNT, 12e6, "EUR"),
        ("12 TEUR", AMOUNT, 12e3, "EUR"),
        ("kEUR 12", AMOUNT, 12e3, "EUR"),
        ("(€12m)", AMOUNT, -12e6, "€"),
        ("M$ 12", AMOUNT, 12e6, "$"),
        ("US$1.2bn", AMOUNT, 1.2e9, "US$"),
        ("12 MKD", AMOUNT, 12, "MKD"),
        ("kr. 12-", AMOUNT, -12, "kr"),
        ("€ -", AMOUNT, 0, ""),
        ("21bp", RATE, 0.0021, ""),
        ("(7%)", RATE, -0.07, ""),
        ("2.5 ‰", RATE, 0.0025, ""),
        ("6M", TERM, 0.5, ""),
        ("3 Mo", TERM, 0.25, ""),
        ("2 ans", TERM, 2, ""),
        ("73D", TERM, 0.2, ""),
        ("Y2", MONTH, 24, ""),
        ("Q2", MONTH, 6, ""),
    ],
)
def test_a_unit_in_a_cell(text, column, value, currency):
    number = number_in(text, column)
    assert (number.meanings["point"], number.unit.currency) == (value, currency)


@pytest.mark.parametrize("text", ["12 ABC", "M12", "12 k M", "$12 €", "12 Y", "5 % €", "-(12)", "1" + " " * 100 + "k"])
def test_what_is_no_amount(text):
    assert number_in(text, AMOUNT).meanings == {}


def test_a_symbol_stands_for_the_currencies_that_use_it():
    assert {"USD", "CAD", "MXN"} <= codes_of("$") and "EUR" not in codes_of("$")
    assert codes_of("US$") == {"USD"} and codes_of("R$") == {"BRL"}


@pytest.mark.parametrize(
    ("header", "name", "currency"),
    [
        ("PREM_KEUR_NET", "thousands", "EUR"),
        ("Paid (€) in thousands", "thousands", "€"),
        ("Paid k€ gross", "thousands", "€"),
        ("Claims SAR m", "millions", "SAR"),
        ("Taux (%)", "percent", ""),
        *((header, "", "") for header in ("PREMIUM_M", "MD_CLAIMS", "Claims (MD)", "PROV_PB", "PV_BEL", "PREM_STD")),
    ],
)
def test_the_unit_of_a_header_that_a_mapping_renames(header, name, currency):
    unit = labels.unit_in(header, of_time=False)
    assert (unit.name, unit.currency) == (name, currency)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["Amounts in thousands of euros, unless otherwise stated"], [("thousands", "EUR")]),
        (["Sinistres (en milliers d'euros)"], [("thousands", "EUR")]),
        (["Paid claims 2024 USD '000"], [("thousands", "USD")]),
        (["Cash flows - £m"], [("millions", "£")]),
        (["Beträge in 1.000 EUR"], [("thousands", "EUR")]),
        (["Scale", "1000"], [("thousands", "")]),
        (["Currency:", "CHF"], [("", "CHF")]),
        (["Amounts in millions; rates in %"], [("millions", ""), ("percent", "")]),
        (["", "Development year"], [("years", "")]),
        (["Term (months)"], [("months", "")]),
        (["Claims over EUR 1 million"], []),
        (["Threshold: EUR 1,000"], []),
        (["Reporting currency: USD"], []),
        (["In thousands of policies"], []),
        (["Run 000, 1000 scenarios"], []),
        (["Annuitants (M)"], []),
        (["CRA (bp)", "10"], []),
        (["Policy term (years): 10"], []),
        (["Retention (EUR m)", "2.5"], []),
        (["Amounts in EUR, rounded to thousands"], [("", "EUR")]),
        (["Premiums in EUR. Sums insured in millions"], [("", "EUR")]),
        (["Large claims: over one million euros"], []),
        (["All amounts below are in EUR thousands (1)"], [("thousands", "EUR")]),
        (["Base case (EUR thousands)"], [("thousands", "EUR")]),
        (["Amounts in EUR thousands", "202403"], [("thousands", "EUR")]),
        (["Amounts in thousands of Swedish kronor"], [("thousands", "")]),
        (["Discount rate (%)", "3"], []),
        (["IFRS 17 kEUR"], [("thousands", "EUR")]),
        (["Montants en K€ 31/12/2024"], [("thousands", "€")]),
        (["Amounts in EUR x 1,000"], [("thousands", "EUR")]),
        (["Montants exprimés en Keuros"], [("thousands", "EUR")]),
        (["Line of business", "(ALL)"], []),
        (["Accident year"], []),
        (["Projection year", "2024"], []),
    ],
)
def test_a_title_states_a_unit_only_where_it_can_mean_nothing_else(cells, expected):
    applied = [title.unit for title in units_in_title(cells, 1) if title.certainty > Certainty.DOUBTFUL]
    assert [(unit.name, unit.currency) for unit in applied] == expected


@pytest.mark.parametrize(
    ("text", "first_day", "months"),
    [
        ("2024.0", "2024-01-01", 12),
        ("AY 2024", "2024-01-01", 12),
        ("202403.0", "2024-03-01", 1),
        ("2022H2", "2022-07-01", 6),
        ("S1 2022", "2022-01-01", 6),
        ("3Q24", "2024-07-01", 3),
        ("Q4'98", "1998-10-01", 3),
        ("2022-07-01/2023-06-30", "2022-07-01", 12),
        ("2022-07-15", "2022-07-15", None),
    ],
)
def test_accident_periods(text, first_day, months):
    assert {iso(day) for day in dates.meanings(text, is_period=True).values()} == {first_day}
    assert dates.months_in(text) == months


@settings(max_examples=60)
@given(st.integers(-(10**14), 10**14), st.integers(0, 22), st.sampled_from([-4, -2, 3, 6, 9]))
def test_a_scaled_number_is_the_float_that_its_digits_would_give(digits, places, exponent):
    values = np.array([float(f"{digits}e-{places}")])
    assert scaling.times(values, Fraction(10) ** exponent)[0] == float(f"{digits}e{exponent - places}")


FOUND = [
    ("dates", "Dec %24"),
    ("dates", "Dec 31st$2024"),
    ("headers", "$rate %*"),
    ("headers", "rate% % *"),
    ("headers", "2/Y$"),
    ("headers", "Q$ 1"),
    ("dates", "Dec ۳4"),  # rightly 2034
]


@pytest.mark.parametrize(("target", "text"), FOUND)
def test_what_the_fuzzer_found(target, text):
    parsers.CHECKS[target](text)


@pytest.mark.parametrize("target", parsers.SEEDS)
def test_the_fuzzers_own_seeds_pass_its_checks(target):
    for text in parsers.SEEDS[target]:
        parsers.CHECKS[target](text)
