"""A mapping spares retyping, and a refusal gives one to start from. See docs/mapping.md."""

import os
import re
import tomllib
from pathlib import Path

import pandas as pd
import pytest
from support.helpers import ROOT, group
from support.typed_files import CASH, write

from ifrs17 import InputError, Refused


def test_the_manuals_example(book, tmp_path):
    for name, text in re.findall(r"`([\w.]+)`\n\n```\w+\n(.*?)```", (ROOT / "docs" / "mapping.md").read_text(), re.S):
        (tmp_path / name).write_text(text)
    book.load(tmp_path / "prophet_out.csv", groups=group("Term 2023"), mapping=tmp_path / "mapping.toml")
    stored = book.inputs()["cashflows"][["group", "kind", "date", "amount"]].to_numpy().tolist()
    assert stored == [["Term 2023", "premium", "2023-01-01", 900], ["Term 2023", "claim", "2023-12-31", 200]]


def schedule_p(folder):
    """The Casualty Actuarial Society's data where IFRS17_TEST_DATA holds it; else made-up figures in its layout."""
    path = Path(os.environ.get("IFRS17_TEST_DATA", "")) / "schedule_p.csv"
    if path.exists():
        return path
    header = "GRCODE,GRNAME,AccidentYear,DevelopmentYear,DevelopmentLag,IncurLoss,CumPaidLoss,EarnedPremNet,LOB"
    rows = [
        f"1,Made up,{year},{year + lag},{lag + 1},{90 - lag},{20 * lag + 30},{year - 1880},{line}"
        for line in ("auto", "liability")
        for year in (1995, 1996, 1997)
        for lag in range(1998 - year)
    ]
    return write(folder, {"schedule_p": "|".join([header, *rows])}) / "schedule_p.csv"


def test_schedule_p_loads_with_a_mapping_alone(book, tmp_path):
    path = schedule_p(tmp_path)
    totals = book.load(path, mapping=ROOT / "examples" / "schedule_p.toml").set_index("table")
    data = pd.read_csv(path)
    years = data[data["DevelopmentLag"] == 1]
    assert totals["rows"][["groups", "triangles", "claims"]].tolist() == [len(years), len(data), len(data)]
    assert totals["amount"]["actuals"] == 1000 * int(years["EarnedPremNet"].sum())
    book.close("1997-12-31")
    latest = data[data["DevelopmentYear"] == 1997]
    assert book.balances()["lic"][0] == 1000 * int((latest["IncurLoss"] - latest["CumPaidLoss"]).sum())


def test_constants_go_only_where_they_are_needed_and_give_way_to_the_file(desk):
    files = {
        "actuals a": "date,amount|2024-01-31,5",
        "actuals b": f"{CASH}|H,2024-01-31,premium,6",
        "accounts": "account,gl_account|cash,512",
    }
    desk.load(files, '[constants]\ngroup = "G"\nkind = "claim"')
    assert desk.stored("actuals", "group", "kind") == [["G", "claim"], ["H", "premium"]]
    assert "group" not in desk.book.inputs()["accounts"]


def test_a_sheet_that_constants_could_make_two_tables_of_is_refused(desk):
    with pytest.raises(InputError, match="could be cashflows or actuals.*under .tables."):
        desk.load({"out": f"{CASH}|H,2024-12-31,claim,5"}, "[constants]\nvaluation_date = 2024-01-01")


def test_a_group_from_a_files_name_and_a_filter_on_its_rows(desk):
    mapping = """
        [[sources]]
        table = "actuals"
        constants = { group = "{file}", kind = "claim" }
        only = { status = ["paid", "settled"] }
    """
    text = "date,amount,status|2024-01-31,5,Paid|2024-02-29,unknown,void"
    desk.load({"G": text, "H": text}, mapping)
    assert desk.stored("actuals", "group", "amount") == [["G", 5], ["H", 5]] and not desk.warnings


def test_a_renamed_header_keeps_its_unit_and_a_scale_replaces_a_title(desk):
    files = {"curves": "curve,date,Durée,Taux (%)|c,2024-01-01,18,2.5", "actuals": f"In millions|{CASH}|G,2024,claim,5"}
    desk.load(files, '[columns]\n"Taux (%)" = "rate"\n"Durée" = "term (months)"\n[scale]\namount = 1000')
    assert desk.stored("curves", "term", "rate") == [[1.5, 0.025]] and desk.stored("actuals", "amount") == [5000]
    assert "as the mapping says, though the title" in desk.warnings[0]


@pytest.mark.parametrize(
    ("mapping", "message"),
    [
        ("[scale]\namout = 1000", "'amout', which is no column of numbers. Did you mean 'amount'"),
        ("[scale]\namount = 0", "is wrong at scale.amount"),
        ('[constant]\nkind = "claim"', "Did you mean 'constants'"),
        ('[constants]\nkin = "claim"', "Did you mean 'kind'"),
        ('[[sources]]\ntable = "actual"', "Did you mean 'actuals'"),
        ('[constants]\ngroup = "{LOB}"', "'LOB' is a column that the mapping needs"),
    ],
)
def test_a_faulty_mapping_is_refused(desk, mapping, message):
    with pytest.raises(Refused, match=message):
        desk.load({"actuals": f"{CASH}|G,2024,claim,5"}, mapping)


def test_each_refusal_gives_a_mapping_that_leads_on_until_the_file_loads(desk):
    files = {"export": 'LOB,date,"Amt ""net""",kind|G,2024-01-31,5,CLM|G,2024-02-29,6,clam'}
    answers = {"export": "actuals", "LOB": "group", r"Amt \"net\"": "amount", "CLM": "claim"}
    mapping = ""
    for _ in range(2):
        with pytest.raises(InputError, match="A mapping to start from") as refusal:
            desk.load(files, mapping)
        tomllib.loads(refusal.value.mapping)
        mapping += "\n" + re.sub(
            r'# "(.*)" = ""', lambda line: f'"{line[1]}" = "{answers[line[1]]}"', refusal.value.mapping
        )
    desk.load(files, mapping)
    assert desk.stored("actuals", "group", "kind", "amount") == [["G", "claim", 5], ["G", "claim", 6]]
