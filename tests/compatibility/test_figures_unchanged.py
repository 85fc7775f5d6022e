"""The demo, the worked cases and the random books give the events and reports that the release c6ec873 gave."""

import pytest

from compatibility import digests, recorder

RECORDED = digests.recorded()
HOW_TO_SEE = """{book} no longer gives what c6ec873 gave, in: {sections}. To see the lines that differ:

    mkdir /tmp/old && git archive c6ec873 | tar -x -C /tmp/old
    PYTHONPATH=/tmp/old:tests python -P -m compatibility.compare record /tmp/before --only {book}
    PYTHONPATH=.:tests python -P -m compatibility.compare record /tmp/after --only {book} --against /tmp/before

If the change is meant, compatibility/digests.py says how to record the digests again."""


@pytest.mark.parametrize("book", RECORDED)
def test_a_book_gives_what_was_recorded(book):
    found = digests.digests_of(book)
    assert found.keys() == RECORDED[book].keys()
    differing = [section for section, digest in found.items() if not digest.matches(RECORDED[book][section])]
    if differing:
        pytest.fail(HOW_TO_SEE.format(book=book, sections=", ".join(differing)), pytrace=False)


def test_the_demo_and_every_random_book_are_recorded():
    """A worked case may be newer than the recording."""
    assert {"demo", *recorder.RANDOM_NAMES} <= RECORDED.keys()


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("0.12345678949999999", "0.12345678950000001"),
        ("217500.0", "217500.00000002957"),
        ("0.435", "0.4350000000001"),
        ("10", "9.999999999999998"),
        ("0.0", "-3.1e-17"),
    ],
)
def test_a_digest_overlooks_the_last_digits_of_a_working(one, other):
    assert digests.digest("events", f"ratio {one},").matches(digests.digest("events", f"ratio {other},"))


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("123456789012.34", "123456789012.35"),
        ("1234567890123", "1234567890124"),
        ("0.123456789", "0.123456809"),
        ("0.12345 0.54321", "0.54321 0.12345"),
        ("0.12345", "-0.12345"),
    ],
)
def test_a_digest_sees_a_cent_and_the_eighth_digit_of_a_working(one, other):
    assert not digests.digest("events", one).matches(digests.digest("events", other))
