"""Files as people save them: each form gives the clean file's balances."""

from decimal import Decimal
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
import xlwt
from support.helpers import balance, estimate, flat, group, notices, rows, run
from support.saved_files import FLOWS, HEADER, NAMES, D, text

from ifrs17 import Book, InputError


def figures(book, *sources, **options):
    terms = [group(name, curve="base") for name in NAMES]
    book.load(*sources, groups=terms, curves=flat({"2023-01-01": 0.05}), **options)
    return rows(book.balances(["2023-06-30", "2024-06-30"], by="group"))


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return figures(Book(tmp_path_factory.mktemp("clean") / "book.db"), cashflows=pd.DataFrame(FLOWS, columns=HEADER))


def grouped(separator, decimal="."):
    return lambda x: f"{x:,.2f}".translate({ord(","): separator, ord("."): decimal})


FRENCH = {"premium": "Primes", "claim": "Sinistres", "expense": "Frais", "risk_adjustment": "Ajustement pour risque"}
TEXTS = {
    "semicolons and decimal commas": text(delimiter=";", number=grouped("", ",")),
    "tabs": text(delimiter="\t"),
    "stated separator": text(delimiter=";", before="sep=;\n"),
    "title and empty rows": text(before="Run 12, final\n\n,,\n", after=",,,,\n\n"),
    "empty columns": "\n".join(f",{line},," for line in text().splitlines()),
    "spaces after commas": text().replace(",", ", "),
    "case and spacing": text(
        ["GROUP", "Valuation Date", " Kind", "DATE", "Amount "], word=lambda w: w.replace("_", " ").title()
    ),
    "French": text(["Groupe", "Date d'évaluation", "Nature", "Date de paiement", "Montant"], ";", word=FRENCH.get),
    "thousands commas": text(number=grouped(",")),
    "thousands points": text(delimiter=";", number=grouped(".", ",")),
    "spaces": text(number=grouped(" ", ",")),
    "narrow spaces": text(number=grouped("\u202f", ",")),
    "apostrophes": text(number=grouped("'")),
    "brackets and dashes": text(number=lambda x: "-" if not x else f"({-x:,.2f})" if x < 0 else f"{x:,.2f}"),
    "trailing minus": text(number=lambda x: f"{-x}-" if x < 0 else x),
    "currency signs": text(number=lambda x: f"-€{-x:,.2f}" if x < 0 else f"{x:,.2f} EUR"),
    "scientific": text(number=lambda x: f"{x:.10E}"),
    "time of day": text(date=lambda d: f"{d} 00:00:00"),
    "day first": text(date=lambda d: f"{d:%d/%m/%Y}"),
    "month first": text(date=lambda d: f"{d.month}/{d.day}/{d:%y}"),
    "month names": text(date=lambda d: f"{d:%d-%b-%Y}"),
    "American names": text(date=lambda d: f"{d:%B} {d.day}, {d.year}"),
    "French months": text(date=lambda d: f"{d.day} { {1: 'janv.', 3: 'mars', 12: 'décembre'}[d.month] } {d.year}"),
    "serials": text(date=lambda d: (d - D(1899, 12, 30)).days),
    "months": text(date=lambda d: str(d) if d.day == 1 else f"{d:%Y-%m}"),
    "quarters": text(date=lambda d: str(d) if d.day == 1 else f"{d.year}Q{d.month // 3}"),
    "model points": "\n".join(
        f"{line},{n if n else 'model point'}"
        for n, line in enumerate(text(flows=[[*row[:4], row[4] / 2] for row in FLOWS * 2]).splitlines())
    ),
}


@pytest.mark.parametrize("form", TEXTS)
def test_text_forms(form, book, tmp_path, clean):
    (tmp_path / "run 12.csv").write_text(TEXTS[form], "utf-8", newline="")
    assert figures(book, tmp_path / "run 12.csv") == clean


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_encodings(encoding, book, tmp_path, clean):
    (tmp_path / "cashflows.tsv").write_bytes(text(delimiter="\t").encode(encoding))
    assert figures(book, tmp_path / "cashflows.tsv") == clean


@pytest.mark.parametrize("suffix", ["xlsx", "xlsm", "ods", "xls", "parquet"])
def test_workbooks_and_parquet(suffix, book, tmp_path, clean):
    path, frame = tmp_path / f"inputs.{suffix}", pd.DataFrame(FLOWS, columns=HEADER)
    if suffix == "parquet":
        frame.to_parquet(path)
    elif suffix == "xls":
        workbook = xlwt.Workbook()
        sheet, as_date = workbook.add_sheet("Cashflows"), xlwt.easyxf(num_format_str="dd/mm/yyyy")
        for row, cells in enumerate([HEADER, *FLOWS]):
            for column, cell in enumerate(cells):
                sheet.write(row, column, cell, *([as_date] if isinstance(cell, D) else []))
        workbook.save(path)
    else:
        frame.to_excel(
            path,
            sheet_name="Cashflows",
            index=False,
            startrow=2,
            startcol=1,
            engine="odf" if suffix == "ods" else "openpyxl",
        )
    assert figures(book, path) == clean


@pytest.mark.parametrize("across", ["kind", "date", "month"])
def test_wide_layouts(across, book, tmp_path, clean):
    frame = pd.DataFrame(FLOWS, columns=HEADER)
    if across == "month":
        frame["month"] = [(d.year - 2023) * 12 + d.month * (d.day > 1) for d in frame.pop("date")]
    index = [name for name in frame.columns if name not in (across, "amount")]
    frame.pivot(index=index, columns=across, values="amount").to_csv(tmp_path / "cashflows.csv")
    assert figures(book, tmp_path / "cashflows.csv") == clean


def test_a_mapping_renames_a_systems_columns_and_kinds(book, tmp_path, clean):
    theirs = {"premium": "PREM_INC", "claim": "DEATH_OUTGO"}
    flows = [*FLOWS, ["007", D(2023, 1, 1), "NO_POLS", D(2023, 12, 31), 55]]
    (tmp_path / "out.csv").write_text(text(["SPCODE", *HEADER[1:]], word=lambda w: theirs.get(w, w), flows=flows))
    mapping = '[columns]\nSPCODE = "group"\n[kinds]\nPREM_INC = "premium"\nDEATH_OUTGO = "claim"\nNO_POLS = "ignore"'
    (tmp_path / "map.toml").write_text(mapping)
    assert figures(book, tmp_path / "out.csv", mapping=tmp_path / "map.toml") == clean


def test_negative_outflows_need_their_option(new_book, clean):
    signed = pd.DataFrame([[*row[:4], row[4] if row[2] == "premium" else -row[4]] for row in FLOWS], columns=HEADER)
    assert figures(new_book(), signed, signs="outflows-negative") == clean
    with pytest.raises(InputError, match="outflows are negative.*--signs outflows-negative"):
        figures(new_book(), signed)


@pytest.mark.parametrize(("spread", "months"), [("year", 12), ("quarter", 3)])
def test_amounts_are_spread_over_their_months(new_book, spread, months):
    ends = pd.date_range(end="2024-12-31", periods=months, freq="ME").strftime("%Y-%m-%d")
    found = []
    for claims, option in (({"2024-12-31": 1200}, spread), (dict.fromkeys(ends, 1200 / months), None)):
        found.append(figures(new_book(), [estimate(name=n, premium=2000, claim=claims) for n in NAMES], spread=option))
    assert found[0] == found[1]


def test_a_folder_passes_over_what_is_no_table_and_prints_control_totals(book, tmp_path):
    folder = tmp_path / "in"
    folder.mkdir()
    group().to_csv(folder / "groups.csv", index=False)
    estimate(premium=900, claim=[200.1, 300.2]).to_csv(folder / "cashflows_2023Q1.csv", index=False)
    for name in ("~$inputs.xlsx", "notes.txt", "minutes.csv", "chart.png"):
        (folder / name).write_text("who,what\nus,this")
    checked = run(book, "load", folder, "--check")
    assert checked.stderr.count("Passed over") == 4 and not Path(book.location).exists()
    assert ["cashflows", "claim", "EUR", 2, Decimal("500.30")] in book.load(folder).to_numpy().tolist()


def test_the_template_loads_once_it_is_filled_in(book, tmp_path):
    book.template(tmp_path / "inputs.xlsx")
    workbook = openpyxl.load_workbook(tmp_path / "inputs.xlsx")
    assert workbook["groups"]["C1"].comment.text and workbook["groups"].data_validations.count
    for name, frame in (("groups", group()), ("cashflows", estimate(premium=900))):
        for column, cell in enumerate(workbook[name][1], 1):
            workbook[name].cell(2, column, frame.iloc[0].get(cell.value))
    workbook.save(tmp_path / "inputs.xlsx")
    assert "Passed over" not in notices(book.load(tmp_path / "inputs.xlsx"))
    assert balance(book, "csm", 2023) == [600]
