"""Every table of a random book, written in the forms that people use, reads back as the same inputs."""

import random

import pytest
from support.helpers import notices
from support.simulation import frames, rich_book, seeds
from support.written_forms import write_in_forms

from ledger.inputs.tables import TABLES

QUICK = range(4)


def as_typed(cell):
    """A float holds 15 digits through any change of unit, and nobody types more."""
    return float(f"{cell:.13g}") if isinstance(cell, float) else cell


def without_its_sign(rows):
    return [row | {"consideration": row["consideration"] and abs(row["consideration"])} for row in rows]


def as_rows(tables):
    return {name: frame.to_dict("records") for name, frame in tables.items()}


@pytest.mark.parametrize("seed", seeds(QUICK))
def test_each_table_reads_back_from_any_form(seed, new_book, tmp_path):
    drawn, plain = new_book(), new_book()
    drawn.load(frames(rich_book(seed).rows), signs="natural")
    plain.load({name: frame.map(as_typed) for name, frame in drawn.inputs().items()}, signs="natural")
    tables = plain.inputs()
    for attempt, signs in enumerate(("natural", "outflows-negative")):
        folder = tmp_path / signs
        folder.mkdir()
        choose = random.Random(2 * seed + attempt).choice
        mapping, used = write_in_forms(tables, folder, choose, negate_outflows=signs != "natural")
        (tmp_path / "mapping.toml").write_text(mapping, "utf-8")
        book = new_book()
        said = notices(book.load(folder, mapping=tmp_path / "mapping.toml", signs=signs, decimal="point"))
        found = as_rows(book.inputs())
        assert found.keys() == tables.keys()
        for name, rows in as_rows(tables).items():
            if "under consideration are positive already" in said and name == "transition":
                # It can have either sign, so the file cannot show which is meant. The load has said what it did.
                rows, found[name] = without_its_sign(rows), without_its_sign(found[name])
            assert found[name] == rows, f"{name} as {sorted(used[name])}, with signs {signs}"


def test_the_quick_seeds_reach_every_table():
    assert {name for seed in QUICK for name in frames(rich_book(seed).rows)} == set(TABLES)
