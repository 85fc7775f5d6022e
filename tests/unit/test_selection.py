"""Choosing groups by their dimensions, and the dimensions that a report is split by."""

from types import SimpleNamespace

import pytest

from ledger.domain.dates import parse_day
from ledger.domain.errors import Refused
from ledger.domain.terms import Terms
from projections.groups import Dimensions, Selection


def terms(name, year, **columns):
    usual = {"portfolio": "Life", "model": "GMM", "currency": "EUR", "decimals": 2, "curve": "none"}
    dates = {"recognition_date": parse_day(year, start=True), "coverage_end": parse_day(2030)}
    return Terms.from_row(name, usual | dates | {"profitability": "profitable"} | columns)


GROUPS = [
    terms("Term", 2023, **{"tag.region": "North"}),
    terms("Motor", 2024, portfolio="Motor", model="PAA", profitability="onerous", **{"tag.region": "South"}),
    terms("Treaty", 2024, side="held", currency="USD"),
]
DIMENSIONS = Dimensions(SimpleNamespace(groups={group.group: group for group in GROUPS}))


def chosen(**filters):
    return list(DIMENSIONS.select(Selection.of(filters=filters)))


@pytest.mark.parametrize(
    ("filters", "names"),
    [
        ({}, ["Term", "Motor", "Treaty"]),
        ({"group": None, "portfolio": []}, ["Term", "Motor", "Treaty"]),
        ({"portfolio": "Life"}, ["Term", "Treaty"]),
        ({"portfolio": "Life", "cohort": 2024}, ["Treaty"]),
        ({"group": ["Treaty", "Term"]}, ["Term", "Treaty"]),
        ({"model": "paa"}, ["Motor"]),
        ({"side": "HELD", "currency": "eur"}, []),
        ({"profitability": "onerous"}, ["Motor"]),
        ({"Region": "North"}, ["Term"]),
        ({"tag.region": ""}, ["Treaty"]),
    ],
)
def test_a_group_must_have_one_value_of_every_filter(filters, names):
    assert chosen(**filters) == names


def test_the_users_own_names_keep_their_case():
    with pytest.raises(Refused, match="There is no portfolio 'life' in the book. Did you mean 'Life'"):
        chosen(portfolio="life")


def test_a_selection_that_is_not_strict_may_name_what_the_book_lacks():
    assert list(DIMENSIONS.select(Selection(filters={"group": ("Term", "Withdrawn")}, strict=False))) == ["Term"]


def test_dimensions_are_listed_in_any_way_and_never_split_twice():
    selection = Selection.of(["Portfolio, region,", "currency", "portfolio"])
    assert DIMENSIONS.to_split_by(selection) == ("portfolio", "tag.region")


def test_an_unknown_dimension_is_refused_with_the_nearest():
    with pytest.raises(Refused, match="'portfolo' is not a dimension. Did you mean 'portfolio'"):
        DIMENSIONS.to_split_by(Selection.of("portfolo"))


def test_filters_without_a_value_do_not_count():
    assert not Selection.of(filters={"group": None, "model": []}).is_filtered
    assert Selection.of(filters={"cohort": 2024}).stated_filters == {"cohort": ("2024",)}
