"""Every row that is read is stored, added, held or passed over, and none is counted twice. See docs/inputs.md."""

import re
from decimal import Decimal

import openpyxl
import pytest
from support.helpers import ROOT, balance
from support.typed_files import CASH, COVER, FLOWS, POLICIES, RESERVES, TRIANGLE, write

from ifrs17 import InputError
from ledger.domain import records
from ledger.inputs import partition as partitioning
from ledger.inputs import sheet_reading
from ledger.inputs.options import ReadOptions
from ledger.inputs.trial_balance import read_trial_balance
from ledger.services.load import versions

CLAIM = "G,2024-03-31,claim"
FLOW = "H,2024-01-01,claim"
RESERVE = "G,2023-12-31,2023,yearly"


def test_the_manuals_example(desk):
    page = (ROOT / "docs" / "inputs.md").read_text()
    file, line = re.search(
        r"```csv\n(group,date,kind,amount,claim_no.*?)```\n\n```text\n(.*?)\n```", page, re.S
    ).groups()
    totals = desk.load({"actuals": file})
    assert line in desk.said.splitlines() and not desk.warnings
    assert totals.to_numpy().tolist() == [["actuals", "claim", "EUR", 2, Decimal(300)]]


def test_rows_that_the_book_has_and_rows_that_are_withdrawn(desk):
    desk.load({"actuals": f"{CASH},reference|{CLAIM},100,a|{CLAIM},7,other"})
    desk.load({"actuals": f"{CASH},reference|{CLAIM},100,a|{CLAIM},50,b"})
    assert "2 rows read (150.00) = 1 stored (50.00) + 0 added together + 1 already held (100.00) + 0" in desk.said
    desk.load({"actuals": f"{CASH},reference|{CLAIM},100,a"}, withdraw=True)
    assert "1 row read (100.00) = 1 withdrawn (100.00) + 0" in desk.said and not desk.warnings
    desk.load({"actuals": f"{CASH},reference|{CLAIM},1,b"}, withdraw=True)
    assert "the book had 50.00 under amount for what was withdrawn, not 1.00" in desk.warnings[0]


def halved(rows):
    return rows | {"amount": rows["amount"] / 2}


def spoil_canonical(monkeypatch, change):
    canonical = versions.canonical

    def spoilt(*arguments):
        rows = canonical(*arguments)
        return rows._replace(columns=change(rows.columns))

    monkeypatch.setattr(versions, "canonical", spoilt)


@pytest.mark.parametrize(
    "fault",
    ["a part is lost", "a row of nil is lost", "an amount changes", "it changes on its way", "nothing is written"],
)
def test_a_load_that_does_not_add_up_is_refused(desk, monkeypatch, fault):
    match fault:
        case "a part is lost":
            partition = sheet_reading.partition
            monkeypatch.setattr(sheet_reading, "partition", lambda *arguments: list(partition(*arguments))[1:])
        case "a row of nil is lost":
            spoil_canonical(monkeypatch, lambda rows: records.take(rows, rows["amount"] != 0))
        case "an amount changes":
            spoil_canonical(monkeypatch, lambda rows: rows | {"amount": rows["amount"] + 0.01})
        case "it changes on its way":
            columns_of = partitioning._other_columns
            monkeypatch.setattr(partitioning, "_other_columns", lambda batch: halved(columns_of(batch)))
        case "nothing is written":
            monkeypatch.setattr(versions.VersionWriter, "_record", lambda *arguments: None)
    with pytest.raises(InputError, match="(accounted for|the book would hold).*fault of the program"):
        desk.load({"actuals": f"{CASH}|{CLAIM},100|G,2024-03-30,claim,0|G,2024-06-30,claim,5"})
    assert "actuals" not in desk.book.inputs()


@pytest.mark.parametrize(
    ("name", "column", "header", "row"),
    [
        ("claims", "outstanding", RESERVES, f"{RESERVE},5000"),
        ("contracts", "premium", POLICIES, f"1,{COVER},5000"),
        ("triangles", "amount", f"{TRIANGLE},date,amount", "G,2023,incremental,2023,5000"),
        ("actuals", "amount", CASH, f"{CLAIM},5000"),
    ],
)
@pytest.mark.parametrize("second_number", ["b", "a"])
def test_a_listing_is_added_up_and_identical_rows_are_warned_of(desk, name, column, header, row, second_number):
    totals = desk.load({name: f"{header},vehicle|{row},a|{row},{second_number}"})
    assert desk.stored(name, column) == [10_000] == [amount for amount in totals["amount"] if amount]
    assert ["wholly identical" in warning for warning in desk.warnings] == [True] * (second_number == "a")


def test_claims_with_their_own_dates_of_loss_are_added_up_by_the_close(desk):
    rows = "|".join(f"G,2023-12-31,2023-{day},yearly,{amount}" for day, amount in (("02-03", 5000), ("11-30", 3000)))
    desk.load({"claims": f"{RESERVES.replace('accident_period', 'date of loss')}|{rows}"})
    assert balance(desk.book, "lic", "2023-12-31", group="G") == [8000]


@pytest.mark.parametrize(
    ("name", "column", "text"),
    [
        ("claims", "outstanding", f"{RESERVES}|{RESERVE},5"),
        ("contracts", "premium", f"{POLICIES}|1,{COVER},5"),
        ("triangles", "amount", f"{TRIANGLE},date,amount|G,2023,incremental,2023,5"),
    ],
)
def test_a_row_that_another_file_repeats_is_already_held(desk, name, column, text):
    with pytest.raises(InputError, match="differs from 5 in.*only rows of one sheet are added"):
        desk.load({f"{name} a": text, f"{name} b": f"{text}0"}, replace=name == "contracts")  # else successive
    totals = desk.load({f"{name} a": text, f"{name} b": f"{text}.0"})
    assert desk.stored(name, column) == [5] == totals["amount"].tolist()
    assert "2 rows read (10.00) = 1 stored (5.00) + 0 added together + 1 already held (5.00)" in desk.said


def test_cumulative_cells_and_rates_are_never_added(desk):
    cell = "G,2023,cumulative,2023,5"
    with pytest.raises(InputError, match="row 3: has the amount of .* row 2, but differs in a column"):
        desk.load({"triangles": f"{TRIANGLE},date,amount,claim_no|{cell},a|{cell},b"})
    rate = "c,2024-01-01,1,2%"
    desk.load({"triangles": f"{TRIANGLE},date,amount|{cell}|{cell}", "curves": f"curve,date,term,rate|{rate}|{rate}"})
    assert desk.stored("triangles", "amount") == [5] and desk.stored("curves", "rate") == [0.02]


def test_the_parts_of_a_contract_must_agree_in_their_dates(desk):
    with pytest.raises(InputError, match="column end_date.*Rows that are added up must agree"):
        desk.load({"contracts": f"{POLICIES}|1,{COVER},5|1,Motor,2024-01-01,2024-06-30,5"})


@pytest.mark.parametrize(
    "text",
    [
        f"{CASH},model point|{CLAIM},100,1|{CLAIM},200,2|{CLAIM},300,Total",
        f"{CASH},reference|{CLAIM},300,Sous-total|{CLAIM},100,a|{CLAIM},200,b",
        f"{CASH}|{CLAIM},100|G Total,,,100|H,2024-03-31,claim,200|H Total,,,200|Grand Total,,,300",
        f"{CASH}|{CLAIM},100|G,2024-04-30,claim,200|G,Total,claim,300|,,,300",
        f"{CASH}|{CLAIM},100.4|G,2024-04-30,claim,199.6|TOTAL,,,300.1",
        "group,date,premium,claim,Total|G,2024-03-31,100,50,150|G,2024-04-30,,150,150|All,,100,200,300",
    ],
)
def test_totals_are_passed_over(desk, text):
    desk.load({"actuals": text})
    assert sum(desk.stored("actuals", "amount")) == 300 and not desk.warnings


def test_a_total_that_is_no_sum_is_refused(desk):
    with pytest.raises(InputError, match="row 4, column contract: 'Total' begins a totals row.*rows are missing"):
        desk.load({"contracts": f"{POLICIES}|1,{COVER},100|2,{COVER},200|Total,,,,900"})


def test_rows_that_only_look_like_totals_are_loaded(desk):
    desk.load({"actuals": f"{CASH},reference|{CLAIM},100,a|{CLAIM},100,Total loss"})
    assert desk.stored("actuals", "amount") == [100, 100] and not desk.warnings
    losses = "|".join(f"{FLOW},2025,{row}" for row in ("5,Partial,a", "6,Partial,b", "11,Total,c"))
    desk.load({"cashflows": f"{FLOWS},loss,claim_no|{losses}"}, '[columns]\nloss = "ignore"')
    assert desk.stored("cashflows", "amount") == [22] and not desk.warnings


@pytest.mark.parametrize(
    "rows",
    [
        f"G,2024-03-31,premium,1000,Total premium|{CLAIM},600,paid|G,2024-03-31,expense,400,admin",
        f"{CLAIM},500,a|G,2024-04-30,claim,500,b|G,2024-05-31,claim,1000,Total Energies",
        f"{CLAIM},500,a|{CLAIM},501,b|{CLAIM},999,Motor Total",
    ],
)
@pytest.mark.parametrize("column", ["description", "reference"])
def test_a_complete_row_that_may_be_a_total_is_loaded_with_a_warning(desk, rows, column):
    mapping = '[columns]\ndescription = "ignore"'
    desk.load({"actuals": f"{CASH},{column}|{rows}".replace("Total premium", "Total due")}, mapping)
    assert sum(desk.stored("actuals", "amount")) == 2000 and "words are those of a total" in desk.warnings[0]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("actuals", "group,kind,Jan-24,Feb-24,Mar-24,Q1 2024,2024,Total|G,claim,10,20,30,60,60,60"),
        ("actuals", f"{CASH}|G,2024-01,claim,25|G,2024-02,claim,35|G,2024Q1,claim,60"),
        ("actuals", "group,date,premium,claim|G,2024-01,10,5|G,2024-02,20,25|G,2024Q1,30,30"),
        ("cashflows", "group,valuation_date,kind,Q1,Q2,Q3,Q4,Y1,Y2|H,2024-01-01,claim,5,5,10,10,30,30"),
    ],
)
def test_a_period_that_is_the_sum_of_shorter_ones_is_passed_over(desk, name, text):
    desk.load({name: text})
    assert sum(desk.stored(name, "amount")) == 60 and "of totals" in desk.said


def test_a_level_premium_is_no_total_of_its_first_day(desk):
    desk.load({"cashflows": "group,valuation_date,kind,0,Y1,Y2|H,2024-01-01,premium,100,100,100"})
    assert desk.stored("cashflows", "amount") == [100] * 3 and not desk.warnings


def test_a_column_of_totals_must_be_one_in_every_row(desk):
    with pytest.raises(InputError, match="row 3, column 2024Q1: '70' is in a column of totals"):
        desk.load({"actuals": "group,kind,2024-01,2024-02,2024Q1|G,claim,10,20,30|G,premium,10,20,70"})


def test_a_total_without_labels_beside_constants_and_a_scale_for_one_kind(desk):
    mapping = '[constants]\ngroup = "G"\ndate = 2024-03-31\nkind = "claim"'
    desk.load({"actuals": "policy,amount|P1,100|P2,200|,300"}, mapping)
    desk.load({"actuals": f"{CASH}|G,2023,claim,1|G,2022,claim,2|Total,,,3"}, "[scale]\nclaim = 1000")
    assert desk.stored("actuals", "amount") == [2000, 1000, 300]


def test_files_of_other_months_are_no_versions_of_each_other(desk):
    desk.load({"actuals_2024_01_01": f"{CASH}|{month(1)}", "actuals_2024_02_01_v2": f"{CASH}|{month(2)}"})
    assert sum(desk.stored("actuals", "amount")) == 203 and not desk.warnings


def test_a_trial_balance_has_its_totals_passed_over_and_its_currency_kept(tmp_path):
    write(tmp_path, {"tb": "account,balance (USD)|cash,600|bank,400|Total,1000"})
    balances = list(read_trial_balance(tmp_path / "tb.csv", ReadOptions()))
    assert [(row.currency, row.balance) for row in balances] == [("USD", 600), ("USD", 400)]


def test_a_printed_reports_page_breaks_and_footnotes(desk):
    desk.load({"actuals": f"{CASH}|{CLAIM},1|{CASH}|G,2024-04-30,claim,2||Source: SAP|Amounts in thousands"})
    assert desk.stored("actuals", "amount") == [1000, 2000] and not desk.warnings
    with pytest.raises(InputError, match="row 3, column date: is blank"):
        desk.load({"actuals": f"{CASH}|{CLAIM},1|G"})


def test_a_subtotal_without_a_word_is_warned_of(desk):
    desk.load({"cashflows": f"{FLOWS},model point|{FLOW},2025,100,1|{FLOW},2025,200,2|{FLOW},2025,300,"})
    assert "Delete any that is a subtotal (row 4)" in desk.warnings[0]


@pytest.mark.parametrize(
    ("sheets", "mapping", "premiums"),
    [
        ({"actuals": 100, "actuals 2": -90}, None, [100]),
        ({"notes": 0, "actuals": -90}, None, [90]),
        ({"actuals": 100, "actuals 2": -90}, '[sheets]\n"actuals 2" = "actuals"\n"*" = "ignore"', [90]),
    ],
)
def test_a_hidden_sheet_is_read_only_if_it_is_needed_or_named(desk, sheets, mapping, premiums):
    workbook = openpyxl.Workbook()
    for name, amount in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in (CASH.split(","), ["G", "2024-01-31", "premium", abs(amount)]) if amount else ():
            sheet.append(row)
        sheet.sheet_state = "hidden" if amount < 0 else "visible"
    workbook.save(desk.folder / "in.xlsx")
    desk.load(desk.folder / "in.xlsx", mapping)
    assert desk.stored("actuals", "amount") == premiums
    assert ["hidden" in warning for warning in desk.warnings] == ([] if mapping else [True])


def flows(*amounts, more=""):
    rows = "|".join(f"{FLOW},{year},{amount}{more and ','}{more}" for year, amount in enumerate(amounts, 2024))
    return f"{FLOWS}{more and ',model point'}|{rows}"


@pytest.mark.parametrize(
    "files",
    [
        {"cashflows": flows(100), "cashflows_v2": flows(110)},
        {"cashflows": flows(100, more="1"), "cashflows (2)": flows(110, more="2")},
        {"cashflows a": flows(1, 2, 3, 4), "cashflows b": flows(1, 2, 3, 5)},
        {"actuals": f"{CASH}|{CLAIM},5", "actuals - Copy": f"{CASH}|G,2024-03-30,claim,5"},
        {"cashflows a": flows(1), "cashflows a 1": flows(2), "cashflows a v2": flows(3)},
    ],
)
def test_two_versions_in_one_load_are_refused(desk, files):
    with pytest.raises(InputError, match="in both.*Load one"):
        desk.load(files)


@pytest.mark.parametrize(("numbers", "warnings"), [(("1", "2"), 0), (("", ""), 1), (("1", "1"), 1)])
def test_parts_of_an_estimate_are_added_up(desk, numbers, warnings):
    desk.load({"cashflows term": flows(100, more=numbers[0]), "cashflows riders": flows(10, more=numbers[1])})
    assert desk.stored("cashflows", "amount") == [110] and len(desk.warnings) == warnings


def test_a_months_file_beside_the_years_counts_each_payment_once(desk):
    january = f"{CASH},reference|G,2024-01-31,premium,5,a"
    totals = desk.load({"actuals january": january, "actuals year": f"{january}|G,2024-02-29,premium,5,a"})
    assert desk.stored("actuals", "amount") == [5, 5] and totals["amount"].tolist() == [10] and not desk.warnings


@pytest.mark.parametrize(("other", "total"), [("G,2024-02-29,claim,1", 6), ("G,2024-01-31,claim,1", 11)])
def test_a_payment_without_a_reference_counts_once_only_in_a_file_that_goes_on(desk, other, total):
    first = f"{CASH}|G,2024-01-31,premium,5"
    desk.load({"actuals north": first, "actuals south": f"{first}|{other}"})
    assert sum(desk.stored("actuals", "amount")) == total and len(desk.warnings) == 1


def test_a_step_of_new_business_that_is_called_total_is_refused(desk):
    with pytest.raises(InputError, match="'Total' would be added to the other steps"):
        desk.load({"cashflows": f"{FLOWS},step|{FLOW},2025,1,a|{FLOW},2025,1,Total"})


def month(number):
    return f"G,2024-{number:02}-05,premium,100|G,2024-{number:02}-20,claim,{number}"


@pytest.mark.parametrize("routine", ["one name", "own names", "one folder", "growing", "growing with own names"])
def test_an_ordinary_monthly_file_draws_no_warning(desk, routine):
    for number in range(1, 5):
        rows = "|".join(map(month, range(1, number + 1))) if "growing" in routine else month(number)
        files = {"actuals" if routine in ("one name", "growing") else f"actuals {number}": f"{CASH}|{rows}"}
        desk.load(write(desk.folder / "all", files) if routine == "one folder" else files)
        assert not desk.warnings
    assert sum(desk.stored("actuals", "amount")) == 410
