"""Files in any convention are read back or refused, and no file gives a traceback."""

from hypothesis import given, settings
from hypothesis import strategies as st
from support.helpers import group
from support.saved_files import FLOWS, HEADER, D, text

from ifrs17 import Book, Refused
from ledger.domain.dates import to_date
from ledger.inputs.options import ReadOptions
from ledger.inputs.reading import read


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
