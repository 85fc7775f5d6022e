"""The command `disclose`."""

import pytest
from support.helpers import run

from reports.notes import NOTES


@pytest.mark.parametrize("name", NOTES)
def test_every_note_prints_in_french_and_in_thousands(sample, name):
    result = run(sample, "disclose", name, "--language", "fr", "--scale", "thousands")
    assert result.exit_code == 0 and "_" not in result.stdout
    assert name == "acquisition-assets" or f"IFRS 17.{NOTES[name].paragraphs}" in result.stdout
