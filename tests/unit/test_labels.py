"""Labels in English and French, and the catalogue that holds the French."""

from importlib.resources import files
from string import Formatter

import pytest
from babel.messages.pofile import read_po

from ledger.domain.terms import Side
from reports.keys import DetailedKey, Footnote, KeyFamily, NoteName, Statement
from reports.locale import Language, english, has_label, label, line_name, title_of, translate
from reports.locale.pack import CHECK_HEADINGS, PackText

TRANSLATED = [language for language in Language if language is not Language.ENGLISH]


def english_messages():
    tables = (english.TITLES, english.LABELS, english.OF_WHICH_NAMES, english.FAMILY_LABELS)
    texts = [text for table in tables for text in table.values() if text]
    texts += [english.OF_WHICH, *map(str, PackText), *CHECK_HEADINGS]
    return {(None, text) for text in texts} | {(english.HELD_CONTEXT, text) for text in english.HELD_LABELS.values()}


def catalogue(language):
    with (files("reports.locale") / f"{language}.po").open("rb") as source:
        messages = [message for message in read_po(source) if message.id and not message.fuzzy]
    return {(message.context, message.id): message.string for message in messages if message.string}


def placeholders(text):
    return [name for _, name, _, _ in Formatter().parse(text) if name is not None]


@pytest.mark.parametrize("language", TRANSLATED)
def test_every_text_is_translated_and_no_translation_is_left_over(language):
    assert set(catalogue(language)) == english_messages()


@pytest.mark.parametrize("language", TRANSLATED)
def test_a_translation_keeps_its_placeholders(language):
    for (_, text), translation in catalogue(language).items():
        assert placeholders(translation) == placeholders(text)


def test_every_note_statement_and_footnote_has_its_text():
    assert {*NoteName, *Statement} <= set(english.TITLES)
    assert all(has_label(footnote) for footnote in Footnote)


def test_reinsurance_held_has_its_own_names_and_shares_the_rest():
    assert label("premiums") == "Premiums received"
    assert label("premiums", side=Side.HELD) == "Premiums paid"
    assert label("premiums", Language.FRENCH, Side.HELD) == "Primes payées"
    assert label("closing", Language.FRENCH, Side.HELD) == label("closing", Language.FRENCH)


def test_an_of_which_line_also_has_a_name_of_its_own():
    assert line_name("csm_release") == "CSM released"
    assert label("csm_release") == "of which CSM released"
    assert label("csm_release", Language.FRENCH) == "dont " + line_name("csm_release", Language.FRENCH)


def test_a_note_and_a_line_of_one_key_differ():
    assert title_of(NoteName.REVENUE) == "Analysis of insurance revenue"
    assert label("revenue") == "Insurance revenue"


def test_a_detail_is_shown_as_the_user_wrote_it():
    assert label(DetailedKey(KeyFamily.STEP, "a:b {c}"), Language.FRENCH) == "Hypothèses : a:b {c}"
    assert label(DetailedKey(KeyFamily.PORTFOLIO, "Profitable"), Language.FRENCH) == "Profitable"


def test_what_has_no_label_is_shown_as_it_is():
    assert label("2023", Language.FRENCH) == "2023"
    assert translate("", Language.FRENCH) == ""
