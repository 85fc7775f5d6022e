"""The command `explain`."""

import re

from support.helpers import run


def test_a_csm_release_can_be_redone_from_its_explanation(sample):
    text = run(
        sample, "explain", "csm_release", "--group", "Term life 2023", "--from", "2024Q4", "--to", "2024Q4"
    ).stdout
    csm, provided, remaining = re.search(
        r"release ([\d,.]+) x ([\d.]+) units provided / \(\S+ \+ ([\d.]+)", text
    ).groups()
    released = float(csm.replace(",", "")) * float(provided) / (float(provided) + float(remaining))
    assert f"Total {released:,.2f} EUR" in text and "paragraph B119" in text
    assert re.search(r"cashflows of Term life 2023 2024-09-30.*cashflows.csv, rows \d+-\d+ \(SHA-256 \w{64}\)", text)
