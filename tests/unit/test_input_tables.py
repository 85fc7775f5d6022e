"""The tables' descriptions and the steps from a draft to a record, without a file or a database."""

import subprocess
import sys

import numpy as np
import pytest

from ledger.domain.dates import NO_DATE, parse_day
from ledger.domain.input_scope import SCOPES, Dating
from ledger.domain.records import TableName
from ledger.inputs import comparison
from ledger.inputs.comparison import RowCounts
from ledger.inputs.drafts import describe_rows
from ledger.inputs.tables import TABLES


def days(*dates):
    return np.array([parse_day(date) if date else NO_DATE for date in dates], np.int32)


def contract(premium=100.0, cancelled=""):
    return {
        "contract": np.array(["C1"], object),
        "start_date": days("2024-01-01"),
        "end_date": days("2024-12-31"),
        "premium": np.array([premium]),
        "cancellation_date": days(cancelled),
    }


def rates(by_date):
    return {"date": days(*by_date), "rate": np.array(list(by_date.values()))}


def test_every_table_has_a_name_a_description_and_a_scope():
    assert set(TABLES) == set(TableName) == set(SCOPES)


@pytest.mark.parametrize("name", [name for name in TABLES if SCOPES[name].dating is not Dating.ALWAYS])
def test_a_scope_finds_the_date_where_the_key_has_it(name):
    table = TABLES[name]
    key = (*table.key, table.when) if table.by_quarter else table.key
    assert key[SCOPES[name].date_in_key] == table.when
    assert table.by_quarter == (SCOPES[name].dating is Dating.IN_ITS_QUARTER)


def test_the_load_service_and_the_tables_import_no_reader_of_files():
    script = "import sys, ledger.services.load; sys.exit(bool({'pandas', 'pyarrow'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


@pytest.mark.parametrize(
    ("stretches", "described"),
    [
        ([range(2, 3)], "2"),
        ([range(2, 38), range(40, 41)], "2-37, 40"),
        ([np.arange(2, 603, 6)], "2-602/6"),
        ([np.array([2, 9])], "2, 9"),
        ([np.arange(1, 51) ** 2], "50 rows within 1-2500"),
    ],
)
def test_a_source_names_its_rows(stretches, described):
    assert describe_rows(stretches) == described


def test_a_merged_record_keeps_the_rows_that_a_load_lacks():
    stored = rates({"2024-01-31": 1.1, "2024-02-29": 1.2})
    difference = comparison.as_merged(TABLES[TableName.FX], stored, rates({"2024-02-29": 1.2, "2024-03-31": 1.3}))
    assert difference.columns["rate"].tolist() == [1.1, 1.2, 1.3]
    assert difference.counts == RowCounts(added=1, unchanged=1)
    assert difference.since == parse_day("2024-03-31")
    assert not difference.conflicts
