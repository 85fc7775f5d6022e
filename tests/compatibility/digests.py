"""A recording, reduced to one short line for each section, in a way that is the same on every machine.

Text and money are held exactly, by a hash. Unrounded workings cannot be: `exp` differs in its last digit between
processors, and among thousands of figures some would lie on the edge of any rounding. So they are taken out of the
text and added into a checksum, which has no such edge, and is compared within a tolerance.

Running this module records the tree that `import ifrs17` finds, and prints its digests. With the release in OLD:

    PYTHONPATH=OLD:tests python -P -m compatibility.digests > tests/compatibility/digests.txt
"""

import hashlib
import math
import re
from pathlib import Path
from typing import NamedTuple

from compatibility import recorder, sections
from ifrs17 import __version__

FILE = Path(__file__).with_name("digests.txt")

# Every book gives its commands, its events and these reports.
EVERYDAY = ("journal", "balances", "income")
# Each of these is asked of three random books in a row, which between them use every input table.
DEARER = (
    *("notes", "explanations", "general_ledger", "trail", "inputs"),
    *("outlook", "pack", "french_pack", "verification"),
)
BOOKS_IN_A_ROW = 3

NEVER_UNROUNDED = ("journal", "balances", "income", "statements", "general_ledger")
NUMBER = re.compile(r"(?<![\w.])-?\d+(\.\d+(e[-+]\d+)?|e[-+]\d+)(?!\w)")
MONEY_DECIMALS = 3  # the most that a currency has
NOISE = 1e-10  # relative, or absolute below 1: a hundred times what the last digits of a working add up to
CHECKSUM_TOLERANCE = 1e-8  # so a change in the eighth digit of any one working is seen
GOLDEN_RATIO = (1 + math.sqrt(5)) / 2  # its multiples give each working a different weight, so that order counts
HASH_LENGTH = 12


class Digest(NamedTuple):
    hash: str
    checksum: float

    def matches(self, other):
        return self.hash == other.hash and abs(self.checksum - other.checksum) <= CHECKSUM_TOLERANCE


def sections_of(book):
    """The reports that are asked of a book. The terminal, the help and the web view are laid out by other people's
    libraries, so only `compare`, which runs both releases under the same libraries, can hold them."""
    if book == "demo":
        return [report.__name__ for report in sections.REPORTS]
    if book == "random-01":  # a long history, with labels, batches and reversals
        return [*EVERYDAY, "statements", "notes", "trail", "general_ledger"]
    short_histories = recorder.RANDOM_NAMES[recorder.LONG_HISTORIES :]
    if book in short_histories:
        return [*EVERYDAY, DEARER[short_histories.index(book) // BOOKS_IN_A_ROW]]
    return [*EVERYDAY, "statements"]


def digests_of(book):
    texts = recorder.record(book, sections_of(book))
    for text in texts.values():
        assert recorder.CRASHED not in text, text[text.index(recorder.CRASHED) :]
    if book == "demo":
        del texts["commands"]  # the terminal's tables
    texts["events"] = _without_calculated_bytes(texts["events"])
    return {section: digest(section, text) for section, text in texts.items()}


def digest(section, text):
    text = _without_versions(text)
    workings = []

    def take_out(match):
        value = float(match[0])
        rounded = round(value, MONEY_DECIMALS)
        if math.isclose(value, rounded, rel_tol=NOISE, abs_tol=NOISE):
            return f"{rounded + 0.0:.{MONEY_DECIMALS}f}".rstrip("0").rstrip(".")  # adding 0.0 turns -0.0 into 0.0
        workings.append(value)
        return "<working>"

    if section not in NEVER_UNROUNDED:
        text = NUMBER.sub(take_out, text)
    # asinh is like a logarithm for large values, so that each working counts by its relative change.
    checksum = math.fsum((1 + place * GOLDEN_RATIO % 1) * math.asinh(value) for place, value in enumerate(workings))
    return Digest(hashlib.sha256(text.encode()).hexdigest()[:HASH_LENGTH], checksum)


def _without_versions(text):
    """Our release's number, and what depends on the version of pandas: its types, and its word for a blank."""
    text = re.sub(rf"(?<![\d.]){re.escape(__version__)}(?!\d)", "<release>", text)
    text = re.sub(r"^types: .*\n", "", text, flags=re.MULTILINE)
    return re.sub(r"\b(nan|NaT)\b", "None", text)


def _without_calculated_bytes(events):
    """A derived estimate is named by the hash of its floats, and a spread is stored unless it is exactly nil."""
    given = set(re.findall(r' (?:input-received|journal-exported)\.1 .*?"digest":"(\w{64})"', events))
    given |= set(re.findall(r'"(\w{64})","[^"]*"\]', events))  # the files that they were read from
    events = re.sub(r"\b\w{64}\b", lambda match: match[0] if match[0] in given else "<derived>", events)
    return re.sub(r',"oci_spread":-?[\d.]+e-1[1-9]', "", events)


def recorded():
    """The committed digests, by book and section."""
    found = {}
    for line in FILE.read_text().splitlines():
        if not line.startswith("#"):
            book, section, hash, checksum = line.split()
            found.setdefault(book, {})[section] = Digest(hash, float(checksum))
    return found


def main():
    print("# What a release gave: book, section, hash of its text, checksum of its workings. See digests.py.")
    for book in recorder.BOOKS:
        for section, (hash, checksum) in digests_of(book).items():
            print(book, section, hash, f"{checksum:.10f}".rstrip("0").rstrip("."))


if __name__ == "__main__":
    main()
