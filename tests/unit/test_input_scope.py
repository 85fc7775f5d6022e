"""The days that an input bears on, and so the inputs that a period sees."""

import pytest

from ledger.domain import input_scope
from ledger.domain.dates import FOREVER, NO_DATE, parse_day
from ledger.domain.records import Record, TableName

JUNE, DECEMBER = parse_day("2024-06-30"), parse_day("2024-12-31")


def record(table, *key):
    return Record(1, table, "G", key, *input_scope.days_of(table, key), 0, "digest")


def test_every_table_has_a_scope():
    assert set(input_scope.SCOPES) == set(TableName)


@pytest.mark.parametrize(
    ("table", "key", "days"),
    [
        ("groups", (), (NO_DATE, FOREVER)),
        ("fx", ("USD",), (NO_DATE, FOREVER)),
        ("cashflows", ("2024-06-30", "financial", "rates"), (JUNE, JUNE)),
        ("curves", ("base", "2024-06-30"), (JUNE, FOREVER)),
        ("curve_rules", ("illiquid", ""), (NO_DATE, FOREVER)),
        ("actuals", ("2024-10-01",), (parse_day("2024-10-01"), DECEMBER)),
        ("allocations", ("Motor", "2024-04-01"), (parse_day("2024-04-01"), JUNE)),
    ],
)
def test_the_days_of_a_record_follow_from_its_key(table, key, days):
    assert input_scope.days_of(table, key) == days


def test_a_period_sees_the_estimates_after_its_opening_and_up_to_its_end():
    estimates = [record("cashflows", day) for day in ("2024-06-30", "2024-07-01", "2024-12-31", "2025-01-01")]
    others = [record("valuations", "2024-12-31")]
    assert input_scope.dated_in_period(estimates + others, TableName.CASHFLOWS, JUNE, DECEMBER) == estimates[1:3]
    assert input_scope.known_at_close(estimates + others, TableName.CASHFLOWS, DECEMBER) == estimates[:3]


def test_a_quarters_actuals_bear_on_every_period_that_overlaps_it():
    quarter = record("actuals", "2024-04-01")
    assert input_scope.bears_on_period(quarter, NO_DATE, parse_day("2024-04-01"))
    assert input_scope.bears_on_period(quarter, JUNE - 1, DECEMBER)
    assert not input_scope.bears_on_period(quarter, NO_DATE, parse_day("2024-03-31"))
    assert not input_scope.bears_on_period(quarter, JUNE, DECEMBER)


def test_the_assumptions_in_force_are_the_latest_by_then():
    later, earlier = record("assumptions", "2024-12-31"), record("assumptions", "2024-06-30")
    in_force = [
        input_scope.latest_known([later, earlier], TableName.ASSUMPTIONS, day)
        for day in (JUNE - 1, JUNE, DECEMBER - 1, DECEMBER)
    ]
    assert in_force == [None, earlier, earlier, later]


def test_rows_are_read_neither_of_the_future_nor_of_what_comes_as_terms():
    assert input_scope.reads_rows(record("cashflows", "2024-06-30"), JUNE)
    assert not input_scope.reads_rows(record("cashflows", "2024-07-01"), JUNE)
    assert not input_scope.reads_rows(record("groups"), JUNE)


def test_only_a_group_with_claims_by_accident_period_reads_the_actuals_of_closed_periods():
    assert input_scope.reads_earlier_actuals([record("claims", "2024-06-30")], JUNE)
    assert not input_scope.reads_earlier_actuals([record("claims", "2024-07-01")], JUNE)
    assert not input_scope.reads_earlier_actuals([record("actuals", "2024-04-01"), record("triangles")], JUNE)
