"""A workbook is read for what it shows, whichever program wrote it."""

import datetime as dt
import re
import struct
import subprocess
import sys
import zipfile

import openpyxl
import pytest
import xlsxwriter
import xlwt
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from openpyxl.worksheet.formula import ArrayFormula
from support.helpers import group

from ifrs17 import InputError
from ledger.inputs.files.cells import FORMATTED, NOT_CALCULATED, TYPED, UNFIT, UNNAMED_ERROR, as_shown
from ledger.inputs.files.errors import UnreadableFile
from ledger.inputs.files.workbooks import read_workbook

ACTUALS = [["group", "date", "kind", "amount"], ["G", "2023-01-01", "premium", 100]]
MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
ODF = {"office": "office", "table": "table", "text": "text", "style": "style", "number": "datastyle"}
NAMESPACES = " ".join(f'xmlns:{key}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for key, name in ODF.items())
CALC = 'xmlns:calc="urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"'


def body_of(path, header_row=0):
    (body,) = read_workbook(path)[0].whole(header_row, set())
    return body


def column(path, place=0):
    return [cell or "" for cell in body_of(path).columns[place].to_pylist()]


def shown(path, place=0):
    return list(map(as_shown, column(path, place)))


def by_openpyxl(folder, rows, **cells):
    workbook = openpyxl.Workbook()
    workbook.active.title = "actuals"
    for row in rows:
        workbook.active.append(row)
    for address, value in cells.items():
        workbook.active[address] = value
    workbook.save(folder / "in.xlsx")
    return folder / "in.xlsx"


def rewritten(path, change, part="xl/worksheets/sheet1.xml"):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts[part] = change(parts[part].decode())
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path


def xlsx_of(folder, rows):
    """The XML of the rows under a header, with a prefix to every name."""
    xml = f'<worksheet xmlns:x="{MAIN}"><dimension ref="A1"/><sheetData><row><c t="str"><v>name</v></c></row>'
    xml = re.sub(r"<(/?)", r"<\1x:", f"{xml}{rows}</sheetData></worksheet>")
    return rewritten(by_openpyxl(folder, []), lambda _: xml)


def ods_cell(value, attributes=""):
    if value is None:
        return "<table:table-cell/>"
    if isinstance(value, str):
        return f'<table:table-cell office:value-type="string" {attributes}><text:p>{value}</text:p></table:table-cell>'
    return f'<table:table-cell office:value-type="float" office:value="{value}" {attributes}/>'


def ods_row(*cells, repeated=1):
    return f'<table:table-row table:number-rows-repeated="{repeated}">{"".join(cells)}</table:table-row>'


def ods_of(folder, *rows, styles="", before="", after="", columns=""):
    table = f'<table:table table:name="actuals">{columns}{"".join(rows)}</table:table>'
    with zipfile.ZipFile(folder / "in.ods", "w") as archive:
        archive.writestr(
            "content.xml",
            f"<office:document-content {NAMESPACES} {CALC}><office:automatic-styles>{styles}</office:automatic-styles>"
            f"<office:body><office:spreadsheet>{before}{table}{after}</office:spreadsheet></office:body>"
            "</office:document-content>",
        )
    return folder / "in.ods"


NAME_ROW = ods_row(ods_cell("name"))


def merged_workbook(folder, suffix, rows, ranges):
    """Each range is its first row, last row, first place and last place."""
    path = folder / f"in.{suffix}"
    if suffix == "xlsx":
        refs = "".join(f'<mergeCell ref="{"ABCD"[a]}{top + 1}:{"ABCD"[b]}{end + 1}"/>' for top, end, a, b in ranges)
        merges = f"</sheetData><mergeCells>{refs}</mergeCells>"
        return rewritten(by_openpyxl(folder, rows), lambda xml: xml.replace("</sheetData>", merges))
    if suffix == "xls":
        workbook = xlwt.Workbook()
        sheet = workbook.add_sheet("actuals")
        for row, cells in enumerate(rows):
            for place, cell in enumerate(cells):
                sheet.write(row, place, cell)
        sheet.merged_ranges.extend(ranges)
        workbook.save(path)
        return path
    spans = {
        (top, left): f'table:number-rows-spanned="{end - top + 1}" table:number-columns-spanned="{right - left + 1}"'
        for top, end, left, right in ranges
    }
    cells = [[ods_cell(cell, spans.get((y, x), "")) for x, cell in enumerate(row)] for y, row in enumerate(rows)]
    return ods_of(folder, *(ods_row(*row) for row in cells))


def test_hidden_sheets_and_the_1904_epoch(tmp_path):
    new = openpyxl.Workbook()
    new.epoch = CALENDAR_MAC_1904
    new.active["A1"] = dt.date(2028, 12, 31)
    new.create_sheet("old").sheet_state = "hidden"
    new.create_sheet("older").sheet_state = "veryHidden"
    new.save(tmp_path / "in.xlsx")
    old = xlwt.Workbook()
    old.dates_1904 = True
    for visibility, name in enumerate(["new", "old", "older"]):
        old.add_sheet(name).visibility = visibility
    old.save(tmp_path / "in.xls")
    ods_of(
        tmp_path,
        styles='<style:style style:name="h"><style:table-properties table:display="false"/></style:style>',
        before='<table:calculation-settings><table:null-date table:date-value="1904-01-01"/>'
        "</table:calculation-settings>",
        after='<table:table table:name="old" table:style-name="h"/><table:table table:name="o" table:style-name="h"/>',
    )
    for name in ("in.xlsx", "in.xls", "in.ods"):
        sheets = read_workbook(tmp_path / name)
        assert [sheet.is_hidden for sheet in sheets] == [False, True, True]
        assert all(sheet.epoch.year == 1904 for sheet in sheets)
    assert read_workbook(tmp_path / "in.xlsx")[0].head == [["2028-12-31"]]
    assert read_workbook(by_openpyxl(tmp_path, ACTUALS))[0].epoch.year == 1899


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
class TestMergedCells:
    def test_a_range_is_filled_down_and_marked(self, suffix, tmp_path):
        rows = [["a", "b", "c", "d"], ["G", 5, None, 1], [None, None, None, 2], ["H", "x", None, 3]]
        path = merged_workbook(tmp_path, suffix, rows, [(1, 2, 0, 0), (1, 2, 1, 2), (3, 3, 1, 2)])
        assert [shown(path, place) for place in range(3)] == [["G", "G", "H"], ["5", "5", "x"], ["", "", ""]]
        marks = {place: mask.tolist() for place, mask in body_of(path).merged.items()}
        assert marks == {0: [False, True, False], 1: [False, True, False], 2: [True, True, False]}

    def test_a_header_merged_down_shows_in_its_last_row_and_fills_nothing(self, suffix, tmp_path):
        rows = [["group", "paid"], [None, "claim"], [None, 5]]
        path = merged_workbook(tmp_path, suffix, rows, [(0, 1, 0, 0)])
        assert read_workbook(path)[0].head[1] == ["group", "claim"]
        assert shown(path) == ["", ""]
        assert not body_of(path).merged

    def test_a_huge_range_makes_no_rows(self, suffix, tmp_path):
        path = merged_workbook(tmp_path, suffix, [["a", "b"], ["G", 1], [None, 2]], [(1, 65_000, 0, 0)])
        assert shown(path) == ["G", "G"]

    def test_another_value_under_a_range_is_unfit(self, suffix, tmp_path):
        path = merged_workbook(tmp_path, suffix, [["a", "b"], ["G", 1], ["G", 2], ["H", 3]], [(1, 3, 0, 0)])
        assert column(path) == ["G", "G", UNFIT + "#hidden under a merged cell: H"]


FORMATS = [
    ("0%", 0.05, "0.05", "%"),
    ("0.000%;[Red]-0.000%", -0.05, "-0.05", "%"),
    ('0.00"%"', 3.5, "0.035", "%"),
    ("0.0\\%", 0.7, "0.007", "%"),
    ("0.0_%", 3.5, "3.5", ""),
    ("#,##0.00", 5000, "5000", ""),
    ("#,##0,", 5000, "5000", "/"),
    ('0.0,,"m"', 5e6, "5000000", "/"),
    ('[>=1000]0,"k";0', 500, "500", ""),
    ("[$£-809]#,##0,;([$£-809]#,##0,)", -5000, "-5000", "/£"),
    ("[$GBP] #,##0", 5, "5", "GBP"),
    ("[$-409]#,##0", 5, "5", ""),
    ('#,##0 "EUR"', 5, "5", "EUR"),
    ('#,##0 "NET"', 5, "5", ""),
    ("#,##0\\ \\€", 5, "5", "€"),
    ("#,##0_€", 5, "5", ""),
    ('"$"#,##0_);("$"#,##0)', 5, "5", ""),  # built in, and so in the currency of whoever opens it
]


def test_number_formats_give_their_units(tmp_path):
    new, old = openpyxl.Workbook(), xlwt.Workbook()
    sheet = old.add_sheet("rates")
    for row, (code, value, _, _) in enumerate(FORMATS, 1):
        new.active.cell(row + 1, 1, value).number_format = code
        sheet.write(row, 0, value, xlwt.easyxf(num_format_str=code))
    new.save(tmp_path / "in.xlsx")
    old.save(tmp_path / "in.xls")
    expected = [TYPED + digits + (unit and FORMATTED + unit) for _, _, digits, unit in FORMATS]
    assert column(tmp_path / "in.xlsx") == expected
    assert column(tmp_path / "in.xls") == expected


def test_ods_takes_a_unit_from_the_cell_its_style_or_its_column(tmp_path):
    styles = (
        '<number:number-style style:name="N"><number:number number:display-factor="1000"/></number:number-style>'
        '<style:style style:name="parent" style:family="table-cell" style:data-style-name="N"/>'
        '<style:style style:name="child" style:family="table-cell" style:parent-style-name="parent"/>'
    )
    path = ods_of(
        tmp_path,
        NAME_ROW,
        ods_row('<table:table-cell office:value-type="percentage" office:value="0.05"/>'),
        ods_row('<table:table-cell office:value-type="currency" office:currency="GBP" office:value="5"/>'),
        ods_row(ods_cell(5000, 'table:style-name="child"')),
        ods_row(ods_cell(7, 'table:number-columns-repeated="2"')),
        styles=styles,
        columns='<table:table-column/><table:table-column table:default-cell-style-name="child"/>',
    )
    assert [cell[1:].split(FORMATTED) for cell in column(path)] == [["0.05", "%"], ["5", "GBP"], ["5000", "/"], ["7"]]
    assert column(path, 1)[-1] == f"{TYPED}7{FORMATTED}/"


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("<c><f>1+1</f></c>", NOT_CALCULATED),
        ('<c s="0" r="A2" t="n"><f t="shared" si="0"/><v/></c>', NOT_CALCULATED),
        ('<c t="str"><f>B1</f></c>', NOT_CALCULATED),
        ('<c t="str"><f>""</f><v></v></c>', ""),
        ("<c><f>1+1</f><v>2</v></c>", "2"),
        ("<c t='e'><v>#CALC!</v></c>", "#CALC!"),
        ('<c t="e"><v>#ARVO!</v></c>', UNNAMED_ERROR),
        ('<c t="e"/>', UNNAMED_ERROR),
        ("<c><v>NaN</v></c>", UNNAMED_ERROR),
        ('<c t="inlineStr"><is><r><t>Ter</t></r><r><t>m</t></r><rPh><t>x</t></rPh></is></c>', "Term"),
        ('<c t="d"><v>2024-12-31T00:00:00.000</v></c>', "2024-12-31T00:00:00"),
    ],
)
def test_xlsx_cells_with_prefixes_and_without_addresses(cell, expected, tmp_path):
    path = xlsx_of(tmp_path, f"<row>{cell}<c><v>9</v></c></row>")
    assert (shown(path), shown(path, 1)) == ([expected], ["9"])


@pytest.mark.parametrize(
    ("attributes", "paragraph", "expected"),
    [
        ('office:value-type="string" office:string-value="" calc:value-type="error"', "#DIV/0!", "#DIV/0!"),
        ('calc:value-type="error" office:value-type="string" office:string-value=""', "Err:502", "Err:502"),
        ('calc:value-type="error"', "#ARVO!", UNNAMED_ERROR),
        ('office:value-type="float" office:value="0"', "#N/A", "#N/A"),
        ('office:value-type="float" office:value="0"', "0", "0"),
        ('office:value-type="float"', "", NOT_CALCULATED),
        ("", None, NOT_CALCULATED),
        ("", "", ""),
    ],
)
def test_ods_formulas(attributes, paragraph, expected, tmp_path):
    content = "" if paragraph is None else f"<text:p>{paragraph}</text:p>"
    comment = "<office:annotation><text:p>Checked</text:p></office:annotation>"
    cell = f'<table:table-cell table:formula="of:=[.B2]" {attributes}>{comment}{content}</table:table-cell>'
    assert shown(ods_of(tmp_path, NAME_ROW, ods_row(cell, ods_cell(9)))) == [expected]


@pytest.mark.parametrize("mode", ["auto", "manual"])
@pytest.mark.parametrize(
    ("formulas", "expected"),
    [
        ([("=150+50",)], [NOT_CALCULATED]),
        ([("=MAX(1,2)",), ("=5-5",)], [NOT_CALCULATED, NOT_CALCULATED]),
        ([("=5-5", None, 0.0)], ["0"]),
        ([("=150+50", None, 200), ("=A2-200", None, 0), ("=MIN(A2,0)", None, 0)], ["200", "0", "0"]),
        ([("=150+50", None, 200), ("=SUM($A$2:A2)/2",), ("=A3",)], ["200", NOT_CALCULATED, NOT_CALCULATED]),
    ],
)
def test_xlsxwriters_zero_is_believed_only_among_results(formulas, expected, mode, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "in.xlsx") as workbook:
        workbook.set_calc_mode(mode)
        sheet = workbook.add_worksheet()
        for row, formula in enumerate(formulas, 1):
            sheet.write_formula(row, 0, *formula)
    assert shown(tmp_path / "in.xlsx") == expected


def test_a_zero_that_a_spreadsheet_calculated_is_believed(tmp_path):
    path = xlsx_of(tmp_path, "<row><c><f>MIN(0,1)</f><v>0</v></c></row>")
    rewritten(path, lambda xml: xml.replace('fullCalcOnLoad="1"', ""), "xl/workbook.xml")
    assert shown(path) == ["0"]


def test_every_cell_of_an_uncalculated_array_is_marked(tmp_path):
    path = by_openpyxl(tmp_path, [["a", "b"], [None, 1], [None, 2]], A2=ArrayFormula("A2:A3", "=B2:B3*2"))
    assert shown(path) == [NOT_CALCULATED, NOT_CALCULATED]
    with xlsxwriter.Workbook(path) as workbook:
        workbook.add_worksheet().write_array_formula("A2:A3", "{={2;4}}", None, 2)
    assert shown(path) == ["2", NOT_CALCULATED]


@pytest.mark.parametrize(("owner", "expected"), [("None", NOT_CALCULATED), ("\4\0\0Calc", "")])  # with its length
def test_an_empty_result_in_xls_is_blank_only_from_a_spreadsheet(owner, expected, tmp_path):
    workbook = xlwt.Workbook()
    workbook.owner = owner
    sheet = workbook.add_sheet("actuals")
    sheet.write(1, 0, xlwt.Formula('IF(B2>9,1,"")'))
    sheet.write(1, 1, 9)
    workbook.save(tmp_path / "in.xls")
    assert shown(tmp_path / "in.xls") == [expected]


def test_an_uncalculated_formula_in_an_ignored_column_does_no_harm(book, tmp_path):
    book.load(by_openpyxl(tmp_path, ACTUALS, E1="check", E2="=D2*2"), groups=group())
    assert book.inputs()["actuals"]["amount"].tolist() == [100]


def test_rows_keep_their_numbers_across_gaps(tmp_path):
    path = by_openpyxl(tmp_path, ACTUALS, A50000="H", B50000="2023-01-01", XFD1048576=" ")
    assert body_of(path).row_numbers.tolist() == [2, 3, 50000]
    assert shown(path) == ["G", "", "H"]


@pytest.mark.parametrize("cell", ["XFD1048576", "XFD2", "A1048576", "CA1048576"])
def test_a_stray_value_is_refused_by_its_cell(cell, book, tmp_path):
    with pytest.raises(InputError, match=f"stray value 'x' in cell {cell} of the sheet actuals.*Delete it"):
        book.load(by_openpyxl(tmp_path, ACTUALS, **{cell: "x"}), groups=group())


def test_a_stray_value_on_a_sheet_of_notes_does_no_harm(book, tmp_path):
    workbook = openpyxl.load_workbook(by_openpyxl(tmp_path, ACTUALS))
    notes = workbook.create_sheet("remarks")
    notes["A1"] = notes["XFD1048576"] = "Checked"
    workbook.save(tmp_path / "in.xlsx")
    book.load(tmp_path / "in.xlsx", groups=group())
    assert book.inputs()["actuals"]["amount"].tolist() == [100]


def test_ods_repeats_cost_nothing_or_are_refused(tmp_path):
    everywhere = 'table:number-columns-repeated="16384"'
    twice = ods_row(ods_cell("G"), repeated=2)
    assert shown(ods_of(tmp_path, NAME_ROW, twice, ods_row(ods_cell(" ", everywhere), repeated=10**6))) == ["G", "G"]
    with pytest.raises(UnreadableFile, match="sheet actuals, as in A4:XFD1000003"):
        body_of(ods_of(tmp_path, NAME_ROW, twice, ods_row(ods_cell("x", everywhere), repeated=10**6)))


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has /proc")
def test_a_far_cell_takes_no_memory(tmp_path):
    path = by_openpyxl(tmp_path, ACTUALS, CA1048576=" ")
    script = (
        "import pathlib, sys; from ledger.inputs.files.workbooks import read_workbook;"
        "list(read_workbook(pathlib.Path(sys.argv[1]))[0].whole(0, set()));"
        "print(pathlib.Path('/proc/self/status').read_text())"
    )
    status = subprocess.run([sys.executable, "-c", script, path], capture_output=True, text=True, check=True).stdout
    assert int(re.search(r"VmHWM:\s*(\d+) kB", status)[1]) < 300_000  # a pointer for each position would be 660 MB


def test_workbooks_past_the_limits_are_refused(book, tmp_path, monkeypatch):
    monkeypatch.setattr("ledger.inputs.files.worksheet.MOST_EMPTY_CELLS", 10)
    with pytest.raises(InputError, match="scattered among more than 10 empty cells"):
        book.load(by_openpyxl(tmp_path, ACTUALS, A3="G", B4="2023-01-01", C5="claim", D6=5))
    monkeypatch.setattr("ledger.inputs.files.workbooks.LARGEST_WORKBOOK", 2**20)
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(2**21))
    with pytest.raises(InputError, match="unpacks to more than 1 MiB"):
        book.load(tmp_path / "big.xlsx")


def test_a_damaged_sheet_is_refused(book, tmp_path):
    with pytest.raises(InputError, match="may be damaged"):
        book.load(rewritten(by_openpyxl(tmp_path, ACTUALS), lambda xml: xml[:-40]))


def test_xlsb(tmp_path):
    def record(kind, content):
        return (bytes([kind]) if kind < 128 else bytes([kind & 127 | 128, kind >> 7])) + bytes([len(content)]) + content

    def string(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    def relation(kind, target):
        return f'<Relationships><Relationship Id="r" Type="types/{kind}" Target="{target}"/></Relationships>'

    values = [(6, string("G")), (5, struct.pack("<d", 1.5)), (2, struct.pack("<i", -1234 << 2 | 3)), (11, b"\x07")]
    rows = [record(0, struct.pack("<I", row)) + record(kind, bytes(8) + v) for row, (kind, v) in enumerate(values, 1)]
    with zipfile.ZipFile(tmp_path / "in.xlsb", "w") as archive:
        archive.writestr("_rels/.rels", relation("officeDocument", "xl/workbook.bin"))
        archive.writestr("xl/_rels/workbook.bin.rels", relation("worksheet", "/xl/sheet.bin"))
        archive.writestr("xl/workbook.bin", record(156, bytes(8) + string("r") + string("actuals")))
        archive.writestr("xl/sheet.bin", b"".join(rows))
    assert shown(tmp_path / "in.xlsb") == ["G", "1.5", "-12.34", "#DIV/0!"]
