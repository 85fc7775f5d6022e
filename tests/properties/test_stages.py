"""A rich random book's figures follow from its inputs: not from when they came, nor from any other group's."""

import pytest
from support import input_facts
from support.dice import DAY, END
from support.random_stages import Stages
from support.simulation import assert_same, load_and_close, postings, rich_book, seeds, statements


def days_between_closes(source):
    return sorted({source.dice.day(source.closes[0] + DAY, last) for last in (source.closes[2], END - 700 * DAY)})


def assert_same_figures(book, other, days):
    assert_same(postings(book), postings(other))
    assert_same(statements(book, days), statements(other, days))


@pytest.mark.parametrize("seed", seeds((0, 2)))
def test_loading_in_stages_and_with_mistakes_ends_as_loading_at_once_and_as_a_fresh_book(seed, new_book, tmp_path):
    """On the way, every close that stands is re-performed after the loads that were accepted."""
    source, at_once, fresh = rich_book(seed), new_book(), new_book()
    staged = Stages(source, new_book()).play()
    days = [*days_between_closes(source), source.closes[2]]

    load_and_close(at_once, source.rows, source.closes)
    assert_same_figures(staged, at_once, days)

    staged.inputs(output=tmp_path / "inputs")
    fresh.load(tmp_path / "inputs", signs="natural")
    fresh.close(*source.closes)
    assert_same_figures(fresh, at_once, days)


@pytest.mark.parametrize("seed", seeds(range(6, 7)))
def test_a_group_has_the_same_figures_without_the_groups_that_are_unrelated_to_it(seed, new_book):
    source, whole = rich_book(seed), new_book()
    load_and_close(whole, source.rows, source.closes)
    days = days_between_closes(source)
    names = sorted(input_facts.all_groups(source.rows))
    families = sorted({tuple(sorted(input_facts.related_groups(source.rows, name))) for name in names})
    for family in source.dice.some_of(families, 2):
        alone = new_book()
        load_and_close(alone, input_facts.only_groups(source.rows, family), source.closes)
        assert_same(postings(alone), postings(whole, group=family))
        assert_same(statements(alone, days), statements(whole, days, group=family))
