"""Files as people save them: each form gives the clean file's balances, or a message that names the cause."""

import csv
import datetime as dt
import io
import os
import zipfile
from decimal import Decimal
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt
from helpers import balance, estimate, flat, group, near, notices, rows, run, table
from hypothesis import given, settings
from hypothesis import strategies as st

from ifrs17 import Book, InputError, Refused
from ledger.domain.dates import parse_day, to_date
from ledger.inputs.options import ReadOptions
from ledger.inputs.reading import read
from ledger.services.catalogue import Catalogue

D = dt.date
NAMES = ("007", "NA", "1E5", "Prévoyance")
HEADER = ["group", "valuation_date", "kind", "date", "amount"]
FLOWS = [
    [name, D(2023, 1, 1), kind, date, amount]
    for name in NAMES
    for kind, date, amount in [
        ("premium", D(2023, 1, 1), 1234567.5),
        ("claim", D(2023, 12, 31), 400000.25),
        ("claim", D(2024, 3, 31), -1234.0),
        ("claim", D(2024, 12, 31), 300000.0),
        ("expense", D(2024, 12, 31), 0.0),
        ("risk_adjustment", D(2024, 12, 31), 9000.0),
    ]
]


def figures(book, *sources, **options):
    terms = [group(name, curve="base") for name in NAMES]
    book.load(*sources, groups=terms, curves=flat({"2023-01-01": 0.05}), **options)
    return rows(book.balances(["2023-06-30", "2024-06-30"], by="group"))


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return figures(Book(tmp_path_factory.mktemp("clean") / "book.db"), cashflows=pd.DataFrame(FLOWS, columns=HEADER))


def text(header=HEADER, delimiter=",", date=D.isoformat, number=str, word=str, flows=FLOWS, before="", after=""):
    out = io.StringIO()
    body = [[name, date(valued), word(kind), date(paid), number(amount)] for name, valued, kind, paid, amount in flows]
    csv.writer(out, delimiter=delimiter).writerows([header, *body])
    return before + out.getvalue() + after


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
    (ROW + "5\nTotal,,,,5", "row 3, column group: 'Total' begins a totals row"),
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


@pytest.mark.parametrize("cell", ["#REF!", "=A1+1"])
def test_a_workbooks_error_or_uncalculated_formula_is_no_blank(cell, book, tmp_path):
    workbook = openpyxl.Workbook()
    workbook.active.title = "Cashflows"
    for row in ([], [*HEADER, "incurred"], ["G", D(2023, 1, 1), "claim", D(2024, 1, 1), 5, cell]):
        workbook.active.append(row)
    workbook.save(tmp_path / "in.xlsx")
    with pytest.raises(InputError, match="sheet Cashflows, row 3, column incurred: '#.*Mend the formula"):
        book.load(tmp_path / "in.xlsx", groups=group())


def test_workbooks_past_the_limits_are_refused(book, tmp_path, monkeypatch):
    workbook = openpyxl.Workbook()
    workbook.active["A1"], workbook.active["XFD1048576"] = "group", 1
    workbook.save(tmp_path / "far.xlsx")
    with pytest.raises(InputError, match="used range"):
        book.load(tmp_path / "far.xlsx")
    monkeypatch.setattr("ledger.inputs.workbooks.LARGEST_WORKBOOK", 2**20)
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(2**21))
    with pytest.raises(InputError, match="unpacks to more than 1 MiB"):
        book.load(tmp_path / "big.xlsx")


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


@settings(max_examples=120)
@given(
    st.lists(st.tuples(st.dates(D(2023, 1, 1), D(2099, 1, 1)), st.integers(-(10**12), 10**12)), min_size=1, max_size=8),
    st.sampled_from([",", ";", "\t"]),
    st.sampled_from(["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%d %B %Y", "%Y%m%d", "%Y-%m-%dT10:30:00"]),
    st.sampled_from([("", "."), (",", "."), (".", ","), (" ", ","), ("'", "."), ("", ",")]),
    st.sampled_from([0, 2, 3]),
    st.sampled_from(["utf-8", "utf-16", "cp1252"]),
)
def test_random_conventions_are_read_back_or_refused_as_ambiguous(
    tmp_path_factory, cells, delimiter, date, marks, places, encoding
):
    flows = [["Sécu", D(2023, 1, 1), "claim", day, number / 10**places] for day, number in cells]
    translation = {ord(","): marks[0], ord("."): marks[1]}
    written = text(
        HEADER, delimiter, lambda d: d.strftime(date), lambda x: f"{x:,.{places}f}".translate(translation), flows=flows
    )
    path = tmp_path_factory.getbasetemp() / "cashflows.csv"
    path.write_bytes(written.encode(encoding))
    reading = read([path], ReadOptions())
    if reading.problems.count or (
        delimiter == "," and marks[0] == "." and not places
    ):  # with commas, 1.234 is a fraction
        assert all("two ways" in problem.message for problem in reading.problems.shown)
        reading = read(
            [path],
            ReadOptions("month-first" if date[1] == "m" else "day-first", "point" if marks[1] == "." else "comma"),
        )
    found = reading.drafts["cashflows"]["Sécu", ("2023-01-01", "", "")].stacked()
    assert [[to_date(day), amount] for day, amount in zip(found["date"], found["amount"], strict=True)] == [
        f[3:] for f in flows
    ]


@settings(max_examples=250)
@given(st.binary(max_size=40), st.integers(0, 250), st.sampled_from(["csv", "csv", "csv", "xlsx", "parquet", "xls"]))
def test_arbitrary_bytes_never_give_a_traceback(tmp_path_factory, noise, place, suffix):
    path, valid = tmp_path_factory.getbasetemp() / f"cashflows.{suffix}", text(flows=FLOWS[:5]).encode()
    path.write_bytes(valid[:place] + noise + valid[place:] if place else noise)
    try:
        totals = Book(path.with_name("none.db")).load(path, groups=group("007"), check=True)
    except Refused as refusal:
        assert "cashflows" in str(refusal)
    else:
        assert "groups" in set(totals["table"])
