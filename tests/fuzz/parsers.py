"""What must hold for any text in a cell, a header or a title, and a coverage-guided search for one that breaks it.

    pip install atheris
    PYTHONPATH=.:tests python tests/fuzz/parsers.py numbers -max_total_time=300

The targets are `numbers`, `dates` and `headers`. What they find goes into tests/unit/test_parsers.py.
"""

import math
import re
import sys
import tempfile
from fractions import Fraction
from pathlib import Path

SYMBOLS = "%‰$€£¥₹₩₽₺"
SEEDS = {
    "numbers": ["1,234.50", "(1 234,5 €)", "12 M€", "kEUR 3", "5%-", "21bp", "6 Mo", "Y1", "US$1.2bn", "€ -", "1e-3"],
    "dates": ["2024-12-31T10:00", "31/12/24", "Dec 31st 2024", "1Q24", "2022H2", "AY2024.0", "2022/23", "45657"],
    "headers": ["rate (%)", "amount_keur", "claims €'000", "Year 3", "0,5y", "term (months)", "Amounts in millions"],
}


def check_number(text):
    from ledger.inputs.files.numbers import factor_of, number_in
    from ledger.inputs.files.units import NO_UNIT
    from ledger.inputs.tables import TABLES

    for table, name in (("actuals", "amount"), ("curves", "rate"), ("curves", "term"), ("cashflows", "month")):
        column = TABLES[table].column(name)
        number = number_in(text, column)
        for value in number.meanings.values():
            assert not math.isnan(value), "it would pass for a blank"
            if number.is_dash:
                assert value == 0 and not re.search("[0-9]", text)
                continue
            mantissa = re.sub(r"(?<=[0-9.,])[eE][-+−–—]?[0-9]+", "", text)
            if any(character.isalpha() or character in SYMBOLS for character in mantissa):
                assert number.unit != NO_UNIT, "a unit was dropped"
            if value:
                assert (value < 0) == bool(re.search("[-−–—(]", mantissa)), "a sign was dropped or made up"
            digits = re.sub(r"\D", "", mantissa)
            if value and math.isfinite(value) and abs(value) > 1e-290:
                shift = math.log10(Fraction(abs(value)) / factor_of(number.unit, column) / int(digits))
                assert abs(shift - round(shift)) < 1e-9, "digits were dropped"


def check_date(text):
    from ledger.domain.dates import to_date
    from ledger.inputs.files import dates

    lasts = dates.meanings(text)
    firsts = dates.meanings(text, is_period=True)
    assert dates.months_in(text) in (None, *range(1, 13)), "no accident period is longer than a year"
    if lasts or firsts:
        assert not set(text) & set(SYMBOLS), "an amount passed for a date"
    in_ascii = re.sub(r"\d", lambda digit: str(int(digit[0])), text)
    is_serial = re.match(r"\D*\d{5,6}(?!\d)", text)
    for day in (*lasts.values(), *firsts.values()):
        assert is_serial or f"{to_date(day):%y}" in in_ascii, "the year was made up"


def check_header(text):
    from ledger.inputs.files.header_columns import lay_out
    from ledger.inputs.files.titles import units_in_title
    from ledger.inputs.files.units import NO_UNIT
    from ledger.inputs.mapping import SheetMapping
    from ledger.inputs.tables import TABLES

    for title in units_in_title([text], 1):
        assert title.unit != NO_UNIT
    for table, others in (
        ("actuals", ["group", "date"]),
        ("curves", ["curve", "date"]),
        ("cashflows", ["group", "valuation_date", "kind"]),
        ("assumptions", ["group", "date"]),
    ):
        layout = lay_out(TABLES[table], 0, [*others, text], SheetMapping())
        place = len(others)
        if place in layout.number_places and set(text) & set(SYMBOLS):
            assert layout.units.get(place, NO_UNIT) != NO_UNIT, "a unit was dropped"
        if layout.across in ("month", "term") and re.search(r"(?i)year|quarter|month|(?<![a-z])[yq](?![a-z])", text):
            assert layout.across_units[place].months, "a unit of time was dropped"


CHECKS = {"numbers": check_number, "dates": check_date, "headers": check_header}


def main():
    import atheris

    target = sys.argv.pop(1)
    with atheris.instrument_imports(include=["ledger.inputs"]):
        import ledger.inputs.reading  # noqa: F401
    atheris.enabled_hooks.add("RegEx")
    atheris.enabled_hooks.add("str")
    corpus = Path(tempfile.mkdtemp())
    for number, seed in enumerate(SEEDS[target]):
        (corpus / str(number)).write_text(seed, "utf-8")

    def one_input(data):
        text = data.decode(errors="ignore").strip()
        if text.isprintable():  # control characters mark typed cells, and are refused in a file's text
            CHECKS[target](text)

    atheris.Setup([*sys.argv, "-max_len=40", "-timeout=2", f"-artifact_prefix={corpus}/", str(corpus)], one_input)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
