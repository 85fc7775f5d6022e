"""Contract numbers that a spreadsheet has respelt, as it makes 123 of 00123.

Taken as they stand they would be new contracts, and the same cover would be earned twice.
"""

from collections import Counter, defaultdict

import numpy as np

from ledger.domain.errors import counted
from ledger.domain.notices import NoticeCode, warn
from ledger.inputs.extracts.arrays import marked
from ledger.inputs.extracts.lines import Lines
from ledger.inputs.extracts.register import Register
from ledger.inputs.stored_table import BookInputs


def numbers_as_in_the_book(lines: Lines, register: Register, book: BookInputs) -> np.ndarray:
    """The register's code for each line's contract. A respelt line gets the book's spelling too."""
    written = lines.columns["contract"]
    numbers = register.codes_of(written)
    is_unknown = ~marked(register.code_count, register.terms["number"])[numbers]
    if not register.term_count or not is_unknown.any():
        return numbers

    respelt: dict[str, str] = {}
    spelt = written.copy()
    for sheet in np.unique(lines.columns["sheet"][is_unknown]).tolist():
        is_here = lines.columns["sheet"] == sheet
        unknown = np.flatnonzero(is_here & is_unknown)
        absent_terms = np.flatnonzero(~marked(register.code_count, numbers[is_here])[register.terms["number"]])
        if found := _spellings(lines, unknown, register, absent_terms, book):
            spelt[unknown] = [found.get(number, number) for number in written[unknown].tolist()]
            respelt |= found
    if not respelt:
        return numbers

    lines.columns["contract"] = spelt
    example, meant = next(iter(respelt.items()))
    warn(
        NoticeCode.DOUBTFUL_READING,
        f"contracts: read {counted(len(respelt), 'contract number')} with the leading zeros or capitals that the book "
        f"has, such as {example} as {meant}. If they are different contracts, load a file that lists both.",
    )
    return register.known_codes_of(spelt)


def _spellings(
    lines: Lines, unknown: np.ndarray, register: Register, absent_terms: np.ndarray, book: BookInputs
) -> dict[str, str]:
    """For the numbers of unknown lines: the one absent contract that is spelt alike, and whose cover fits."""
    lines_spelt = defaultdict(list)
    for line, number in zip(unknown.tolist(), lines.columns["contract"][unknown].tolist(), strict=True):
        lines_spelt[_plain(number)].append(line)

    pairs = set()
    for term, stored in zip(absent_terms.tolist(), register.terms["contract"][absent_terms].tolist(), strict=True):
        for line in lines_spelt.get(_plain(stored), ()):
            if _fits(lines, line, register, term, book):
                pairs.add((lines.columns["contract"][line], stored))

    written_count = Counter(written for written, _ in pairs)
    stored_count = Counter(stored for _, stored in pairs)
    return {written: stored for written, stored in sorted(pairs) if written_count[written] == stored_count[stored] == 1}


def _plain(number: str) -> str:
    return number.lstrip("0").casefold()


def _fits(lines: Lines, line: int, register: Register, term: int, book: BookInputs) -> bool:
    """It is in the term's portfolio, and begins or ends with the term, or renews it."""
    _, portfolio = lines.addresses[lines.columns["address"][line]]
    if portfolio != book.groups[register.groups[register.terms["group"][term]]].portfolio:
        return False
    start, end = (register.rows[name][register.last[term]] for name in ("start_date", "end_date"))
    return bool(lines.columns["start_date"][line] in (start, end, end + 1) or lines.columns["end_date"][line] == end)
