"""A column of a Parquet file or a DataFrame, of whatever type, is read for what it means or is refused."""

import datetime as dt
import hashlib
import subprocess
import sys
import uuid
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from pyarrow import parquet
from support.helpers import group

from ifrs17 import InputError
from ledger.inputs.files.arrays import as_text
from ledger.inputs.files.cells import UNFIT, as_shown
from ledger.inputs.files.frames import FrameSheet
from ledger.inputs.files.parquet import ParquetSheet
from ledger.inputs.files.periods import period_text

KEY = "550e8400-e29b-41d4-a716-446655440000"
ACTUAL = {"group": ["G"], "date": ["2023-01-01"], "kind": ["premium"], "amount": [100.0]}
PARIS_MIDNIGHT = pd.Timestamp("2024-01-01", tz="Europe/Paris")


def saved(folder, table, **options):
    parquet.write_table(table, folder / "actuals.parquet", **options)
    return folder / "actuals.parquet"


def texts(sheet, place=0):
    """The same by every way of reading."""
    ways = [sheet.whole, sheet.batches] if isinstance(sheet, ParquetSheet) else [sheet.whole]
    bodies = [body for way in ways for body in way(0, {place})]
    (cells,) = {tuple(as_text(body.columns[place]).expanded()) for body in bodies}
    return [cell if cell.startswith(UNFIT) else as_shown(cell) for cell in cells]


def both_sheets(folder, frame):
    frame.to_parquet(folder / "frame.parquet")
    return FrameSheet(frame, None), ParquetSheet(folder / "frame.parquet")


PLAIN = {
    "uuid": (pa.array([None, uuid.UUID(KEY).bytes], pa.uuid()), ["", KEY]),
    "binary": (pa.array(["Ré".encode(), b"\xff\x01", None]), ["Ré", "ff01", ""]),
    "binary counter": (pa.array([b"\x00\x01", b"R1"], pa.binary(2)), ["0001", "R1"]),
    "large": (pa.array(["R1", None], pa.large_string()), ["R1", ""]),
    "view": (pa.array(["R1", None], pa.string_view()), ["R1", ""]),
    "binary view": (pa.array([b"R1", b"\xff"], pa.binary_view()), ["R1", "ff"]),
    "json": (pa.array(["1"], pa.json_()), ["1"]),
    "coded bytes": (pa.array([b"R1", None, b"R1"]).dictionary_encode(), ["R1", "", "R1"]),
    "coded numbers": (pa.array([7, None]).dictionary_encode(), ["7", ""]),
    "small decimal": (pa.array([Decimal("1.10")], pa.decimal32(5, 2)), ["1.10"]),
    "large decimal": (pa.array([Decimal("1.10")], pa.decimal256(50, 2)), ["1.10"]),
    "half": (pa.array(np.array([0.1, 4112, 300.25, np.nan], np.float16)), ["0.1", "4112", "300.25", ""]),
    "boolean": (pa.array([True, False]), ["yes", "no"]),
    "zone": (pa.array([PARIS_MIDNIGHT]), ["2024-01-01T00:00:00+01:00"]),
    "time": (pa.array([dt.time(9, 30)]), ["09:30:00"]),
    "null": (pa.nulls(1), [""]),
}
UNUSABLE = {
    "list": (pa.array([["Dec 2024"]]), "['Dec 2024']"),
    "struct": (pa.array([{"a": 1, "b": 2}]), "{'a': 1, 'b': 2}"),
    "map": (pa.array([[("a", 1)]], pa.map_(pa.string(), pa.int8())), "[('a', 1)]"),
    "duration": (pa.array([dt.timedelta(days=45000)]), "45000 days"),
    "interval": (pa.array(pd.arrays.IntervalArray.from_breaks([0, 5])), "'right': 5"),
    "infinity": (pa.array([2**31 - 1], pa.date32()), "out of range"),
    "Latin text": (pa.array([b"R\xe9"]).view(pa.string()), "not UTF-8"),
    "unknown zone": (pa.array([0], pa.timestamp("us", "Mars/Olympus")), "Mars/Olympus"),
}


@pytest.mark.parametrize("name", PLAIN)
def test_types_become_plain(name, tmp_path):
    array, expected = PLAIN[name]
    assert texts(ParquetSheet(saved(tmp_path, pa.table({"x": array})))) == expected
    assert texts(FrameSheet(pd.DataFrame({"x": pd.arrays.ArrowExtensionArray(array)}), None)) == expected


@pytest.mark.parametrize("name", UNUSABLE)
def test_what_is_no_single_value_is_refused_where_it_is_read(name, book, tmp_path):
    array, content = UNUSABLE[name]
    book.load(saved(tmp_path, pa.table({"extra": array} | ACTUAL)), groups=group())
    assert book.inputs()["actuals"]["amount"].tolist() == [100]
    for column in ("reference", "amount", "date", "kind"):
        with pytest.raises(InputError) as refusal:
            book.load(saved(tmp_path, pa.table(ACTUAL | {column: array})))
        problem = refusal.value.problems[0]
        assert (problem.row, problem.column) == (1, column)
        assert content in problem.value


def test_payments_that_differ_only_in_their_uuid_are_both_kept(book, tmp_path):
    keys = [KEY, KEY.replace("5", "6")]
    for key in keys:
        reference = pa.array([uuid.UUID(key).bytes], pa.uuid())
        book.load(saved(tmp_path, pa.table(ACTUAL | {"reference": reference})), groups=group())
    assert sorted(book.inputs()["actuals"]["reference"]) == keys


@pytest.mark.parametrize("raw", [b"\x00\x01", b"\x015", b"\x99\x99"])
def test_raw_bytes_are_no_amount(raw, book, tmp_path):
    mixed = pd.DataFrame({name: values * 2 for name, values in ACTUAL.items()} | {"amount": [1.5, raw]})
    for source in (saved(tmp_path, pa.table(ACTUAL | {"amount": [raw]})), {"actuals": mixed}):
        with pytest.raises(InputError, match="column amount: .#bytes"):
            book.load(source, groups=group())


def test_every_row_of_a_long_column_of_lists_is_unfit(tmp_path):
    cells = texts(ParquetSheet(saved(tmp_path, pa.table({"x": [None, *[[1]] * 200]}))))
    assert [cell[:1] for cell in cells] == ["", *[UNFIT] * 200]


@pytest.mark.parametrize(
    ("frequency", "expected"),
    [
        ("D", "2023-03-15"),
        ("M", "2023-03"),
        ("Q", "2023Q1"),
        ("Y", "2023"),
        ("Q-MAR", "2023-01-01/2023-03-31"),
        ("Y-JUN", "2022-07-01/2023-06-30"),
        ("6M", "2023-03-01/2023-08-31"),
        ("W", "2023-03-13/2023-03-19"),
        ("h", "2023-03-15 00:00"),
    ],
)
def test_periods(frequency, expected, tmp_path):
    periods = pd.Series([pd.Period("2023-03-15", frequency), pd.NaT])
    others = [FrameSheet(periods.astype(kind).to_frame("x"), None) for kind in (object, "category")]
    for sheet in (*both_sheets(tmp_path, periods.to_frame("x")), *others):
        assert texts(sheet) == [expected, ""]


@pytest.mark.parametrize("frequency", ["W-MON", "W-THU", "W-SUN", "Q-JAN", "Q-NOV", "Y-FEB", "2Q", "3D"])
def test_a_periods_span_is_that_of_pandas(frequency):
    for day in ("1965-02-03", "1970-01-01", "2024-02-29"):
        period = pd.Period(day, frequency)
        assert period_text(period.ordinal, period.freqstr) == f"{period.start_time:%Y-%m-%d}/{period.end_time:%Y-%m-%d}"


def test_fiscal_periods_in_a_header(tmp_path):
    frame = pd.DataFrame([[1]], columns=pd.PeriodIndex(["2024Q1"], freq="Q-MAR"))
    assert [sheet.head for sheet in both_sheets(tmp_path, frame)] == [[["2023-04-01/2023-06-30"]]] * 2


@pytest.mark.parametrize(
    ("objects", "expected"),
    [
        ([dt.date(2024, 1, 1), 45657], ["2024-01-01", "45657"]),
        (
            [pd.Timestamp("2024-01-01", tz="UTC"), PARIS_MIDNIGHT],
            ["2024-01-01T00:00:00+00:00", PARIS_MIDNIGHT.isoformat()],
        ),
        ([1.5, True], ["1.5", "yes"]),
        ([uuid.UUID(KEY), None], [KEY, ""]),
        ([b"R1", 2, np.datetime64("2024-01-01")], ["R1", "2", "2024-01-01"]),
        (["R1", ["R2"], 1j], ["R1", UNFIT + "#list ['R2']", UNFIT + "#complex 1j"]),
    ],
)
def test_each_object_keeps_its_own_type(objects, expected):
    assert texts(FrameSheet(pd.DataFrame({"x": pd.Series(objects, dtype=object)}), None)) == expected


def test_sparks_timestamps_do_not_wrap_round(tmp_path):
    table = pa.table({"x": [dt.datetime(2290, 12, 31)]})
    path = saved(tmp_path, table, use_deprecated_int96_timestamps=True, store_schema=False)
    assert texts(ParquetSheet(path)) == ["2290-12-31T00:00:00"]


def test_repeated_and_dotted_names_keep_their_own_columns(tmp_path):
    columns = [pa.array([{"b": "nested", "c": 1}]), pa.array(["dotted"]), pa.array(["first"]), pa.array(["second"])]
    sheet = ParquetSheet(saved(tmp_path, pa.table(columns, ["a", "a.b", "x", "x"])))
    assert sheet.head == [["a", "a.b", "x", "x"]]
    assert [texts(sheet, place) for place in (1, 2, 3)] == [["dotted"], ["first"], ["second"]]


def test_a_pivot_tables_levels_become_one_header(tmp_path):
    frame = pd.DataFrame(ACTUAL).pivot_table(index=["group", "date"], columns="kind", values=["amount"])
    for pivoted in (frame, frame.reset_index()):
        for sheet in both_sheets(tmp_path, pivoted):
            assert sorted(sheet.head[0]) == ["date", "group", "premium"]
    for sheet in both_sheets(tmp_path, frame.rename(columns={"amount": "USD"})):
        assert "USD premium" in sheet.head[0]


def test_a_named_index_is_a_column(tmp_path):
    frame = pd.DataFrame({"rate": [0.01, 0.02]}, pd.RangeIndex(5, 15, 5, name="term"))
    for sheet in both_sheets(tmp_path, frame):
        assert texts(sheet, sheet.head[0].index("term")) == ["5", "10"]
    twice = pd.DataFrame(ACTUAL).set_index("group", drop=False).set_index("date", append=True)
    for sheet in both_sheets(tmp_path, twice):
        assert sorted(sheet.head[0]) == sorted(ACTUAL)


def test_no_rows_are_no_fault(tmp_path):
    table = pa.table({name: array[:0] for name, (array, _) in (PLAIN | UNUSABLE).items()})
    frame = pd.DataFrame({name: pd.arrays.ArrowExtensionArray(table[name]) for name in table.column_names})
    for sheet in (ParquetSheet(saved(tmp_path, table)), FrameSheet(frame, None)):
        assert sum(len(body.row_numbers) for body in sheet.whole(0, {0, 1})) == 0


def test_a_frames_digest_is_of_its_columns_before_they_are_made_plain():
    frame = pd.DataFrame({"a": [b"R1"], "b": [pd.Period("2024Q1", "Q-MAR")]})
    batch = pa.record_batch({"a": [b"R1"], "b": ["2024Q1"]})
    stream = pa.BufferOutputStream()
    with pa.ipc.new_stream(stream, batch.schema) as writer:
        writer.write_batch(batch)
    assert FrameSheet(frame, None).origin.digest == hashlib.sha256(stream.getvalue()).hexdigest()


def test_parquet_is_read_without_pandas(tmp_path):
    days = pa.array(pd.Series([pd.Period("2023-12-31", "D")]))
    others = {name: array[:1] for name, (array, _) in (PLAIN | UNUSABLE).items()}
    path = saved(tmp_path, pa.table({"day": days} | others))
    script = (
        "import pathlib, sys; from ledger.inputs.files.parquet import ParquetSheet;"
        "(body,) = ParquetSheet(pathlib.Path(sys.argv[1])).whole(0, {0});"
        "print(body.columns[0][0], 'pandas' in sys.modules)"
    )
    printed = subprocess.run([sys.executable, "-c", script, path], capture_output=True, text=True, check=True).stdout
    assert printed.split() == ["2023-12-31", "False"]
