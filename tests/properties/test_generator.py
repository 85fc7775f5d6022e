"""The random books leave nothing out: a new table, column or keyword fails here until the generator draws it."""

from collections import defaultdict

import pytest
from support import input_facts
from support.simulation import rich_book

from ledger.inputs.tables import TABLES

SEEDS = range(60)


@pytest.fixture(scope="module")
def books():
    return [rich_book(seed) for seed in SEEDS]


def test_every_table_column_and_keyword_is_drawn(books):
    drawn = defaultdict(set)
    for source in books:
        for table, rows in source.rows.items():
            for column in TABLES[table].columns:
                drawn[table, column.name] |= {row.get(column.name) for row in rows}
    missing = []
    for table in TABLES.values():
        for column in table.columns:
            values = drawn[table.name, column.name]
            meant = {column.default if value is None else value for value in values}
            missing += [f"{table.name}.{column.name}"] * (not values - {None})
            missing += [f"{table.name}.{column.name} = {word}" for word in column.choices if word not in meant]
    assert not missing


def test_some_premiums_never_come_and_most_are_settled(books):
    groups = [(source.rows, terms) for source in books[:12] for terms in input_facts.all_groups(source.rows).values()]
    owed = [abs(input_facts.net_receivable(rows, terms)) > 1 for rows, terms in groups if terms["model"] == "PAA"]
    assert 0 < sum(owed) < len(owed) / 2
