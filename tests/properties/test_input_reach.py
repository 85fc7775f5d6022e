"""A change to any input that a close read reaches that close, so no restatement leaves one standing on old inputs."""

from functools import cache
from typing import NamedTuple

import pytest
from support.random_books import RandomBook

from ledger.domain.dates import FOREVER, NO_DATE, Day, iso
from ledger.domain.input_names import describe
from ledger.domain.records import Record, TableName
from ledger.domain.settings import Settings
from ledger.services.catalogue import Catalogue
from ledger.services.input_reach import groups_reached


class Correction(NamedTuple):
    """Of a whole record."""

    record: Record
    since: Day = NO_DATE
    is_new: bool = False


def is_only_listed(record, group, day, catalogue):
    """A close lists, for the trail, three kinds of input that cannot yet enter its figures."""
    if record.table == TableName.REINSURANCE:
        return catalogue.groups[record.key[0]].first_day_in_book > day  # the cover of a group that is still to come
    if record.table in (TableName.CURVE_RULES, TableName.PATTERNS):
        has_only_an_acquisition_asset = catalogue.groups[group].first_day_in_book > day
        return has_only_an_acquisition_asset or record.first_day > day
    return False


@pytest.mark.parametrize("seed", range(6))
def test_the_inputs_that_a_close_read_are_among_those_that_reach_it(seed, book):
    inputs = RandomBook(seed, models=("GMM", "VFA", "PAA"), currencies=("EUR", "USD"), rich=True)
    book.load(inputs.tables, signs="natural")
    book.close(*inputs.closes[:-1])
    with book._store.read() as view:
        before, after = Catalogue(view), Catalogue(view)
        before.settings = Settings()  # the settings reach a group only where they differ
        records = {record.position: record for record in view.records()}

        @cache
        def first_days(position):
            return groups_reached([Correction(records[position])], before, after)

        read = [
            (group, day, records[position])
            for day in view.book.closes
            for group, closing in view.closings(day).items()
            for position in closing.event.inputs
        ]
        out_of_reach = [
            f"{group} at {iso(day)} read {describe(record.table, record.owner, record.key)}"
            for group, day, record in read
            if first_days(record.position).get(group, FOREVER) > day and not is_only_listed(record, group, day, after)
        ]
    assert not out_of_reach, "\n".join(out_of_reach)
    assert len({record.table for _, _, record in read}) > 6
