"""A faulty file is refused with a message that names the place and the cause."""

import openpyxl
import pytest
from support.helpers import balance, estimate, flat, group
from support.saved_files import HEADER, D

from ifrs17 import InputError

ROW = "G,2023-01-01,claim,2023-12-31,"
FAULTS = [
    ("G,01/01/2023,claim,01/02/2024,5", "row 2, column date: '01/02/2024' can be read two ways.*--dates day-first"),
    (ROW + '"1,234"', "row 2, column amount: '1,234' can be read two ways.*--decimal"),
    (
        ROW + '"1,5"\n' + ROW + '"2,5"\n' + ROW + "2.5",
        "row 4, column amount: '2.5' is not written with a decimal comma",
    ),
    ("G,2023-01-01,claim,13/01/2024,5\nG,2023-01-01,claim,01/13/2024,5", "row 3, column date"),
    (ROW + "1,234.50", "row 2.*'234.50' lies outside the header"),
    (ROW + "#REF!", "'#REF!' is not a number. Mend the formula"),
    ("\n" + ROW, "row 3, column amount: is blank"),
    (ROW + "inf", "'inf' is outside the range"),
    (ROW + "nan", "'nan' is not a number"),
    (ROW + "1e300", "outside the range"),
    (ROW + "5\nTotal,,,,7", "row 3, column group: 'Total' begins a totals row"),
    ("G,2023-01-01,clam,2023-12-31,5", "'clam' is not a valid kind. Did you mean 'claim'"),
    ("G,2023-01-01,claim,2022-12-31,5", "'2022-12-31' is before its valuation_date"),
    ("G,2023-01-01,claim,2023-02-30,5", "'2023-02-30' is not a date"),
    ("G,2023-01-01,claim,2290-12-31,5", "over 200 years ahead"),
    ("G,2023-06-30,claim,2023-06-30,5", "is the valuation date of a non_financial estimate"),
    ("g,2023-01-01,claim,2023-12-31,5", "row 2, column group: 'g' is an unknown group. Did you mean 'G'"),
    (ROW + '"5\n' + ROW + "6", "quote left open"),
]


@pytest.mark.parametrize(("body", "message"), FAULTS)
def test_a_fault_is_named_with_its_place_and_nothing_is_stored(body, message, book, tmp_path):
    (tmp_path / "cashflows.csv").write_text(",".join(HEADER) + "\n" + body + "\n")
    with pytest.raises(InputError, match=f"cashflows.csv.*{message}"):
        book.load(tmp_path / "cashflows.csv", groups=group())
    assert [path.name for path in tmp_path.iterdir()] == ["cashflows.csv"]


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"curves": flat({"2023-01-01": 5})}, "'5' is outside.*0.05 or 5%"),
        ({"curves": [flat({"2023-01-01": 0.01}), flat({"2023-01-01": 0.02})]}, "'0.02' differs from 0.01"),
        ({"cashflows": estimate(claim=[5]).assign(incurred="2024-01-31")}, "'2024-01-31' is after its date"),
        ({"cashflows": estimate(claim=[5]).assign(incured="2023-06-30")}, "'incured'.*Did you mean 'incurred'"),
        ({"cashflows": estimate(claim=[5]).assign(Amount=6)}, "names a column twice"),
        ({"cashflows": estimate(claim=[5]).drop(columns="kind")}, "needs the column kind"),
        ({"cashflows": [estimate(claim=[5]), estimate(claim=[5])]}, "is a copy of"),
        ({"groups": group("H", currency="EURO")}, "'EURO' is not a currency"),
    ],
)
def test_faults_in_frames(tables, message, book):
    with pytest.raises(InputError, match=message):
        book.load({"groups": group()}, tables)


def test_the_options_settle_what_a_file_leaves_open(new_book, tmp_path):
    (tmp_path / "cashflows.csv").write_text(
        "group;valuation_date;kind;date;amount\nG;01/01/2023;claim;01/02/2024;1,234\n"
    )
    for options, expected in (
        ({"dates": "day-first", "decimal": "point"}, 1234),
        ({"dates": "month-first", "decimal": "comma"}, 0),
    ):
        book = new_book()
        book.load(tmp_path / "cashflows.csv", groups=group(), **options)
        assert balance(book, "pv_remaining", "2024-01-15") == [expected]


def test_problems_come_together_and_are_capped(book):
    flows = estimate(claim=[1] * 100).assign(amount="x", kind="nonsense")
    with pytest.raises(InputError, match="201 problems") as refusal:
        book.load(groups=group(), cashflows=flows, curves=flat({"2023-01-01": 7}))
    assert len(refusal.value.problems) == 11


@pytest.mark.parametrize(("cell", "remedy"), [("#REF!", "Mend the formula"), ("=A1+1", "recalculate it in full")])
def test_a_workbooks_error_or_uncalculated_formula_is_no_blank(cell, remedy, book, tmp_path):
    workbook = openpyxl.Workbook()
    workbook.active.title = "Cashflows"
    for row in ([], [*HEADER, "incurred"], ["G", D(2023, 1, 1), "claim", D(2024, 1, 1), 5, cell]):
        workbook.active.append(row)
    workbook.save(tmp_path / "in.xlsx")
    with pytest.raises(InputError, match=f"sheet Cashflows, row 3, column incurred: '#.*{remedy}"):
        book.load(tmp_path / "in.xlsx", groups=group())
