"""The currencies that sheets state for their amounts, against those that the book keeps them in.

A group's amounts are all in its own currency. One in another is refused and never converted: which day's rate it was
settled at is a fact that the file does not give.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ledger.domain import records
from ledger.domain.errors import Problem
from ledger.domain.notices import NoticeCode, warn
from ledger.domain.records import Columns, TableName
from ledger.inputs.drafts import Reading
from ledger.inputs.files.batch import StatedCurrency
from ledger.inputs.files.units import codes_of
from ledger.inputs.schema import Table
from ledger.inputs.stored_table import BookInputs

_REMEDY = "Give the amounts in {}. If they are in it already, correct or delete this; a mapping can ignore a column."


def problems_with_book(reading: Reading, book: BookInputs) -> Iterator[Problem]:
    if not any(reading.currencies.values()):
        return
    stored = book.view.contents(book.view.records([TableName.PORTFOLIOS]))
    of_new_groups = {record.key[0]: {str(records.only_row(columns)["currency"])} for record, columns in stored}
    of_portfolios: dict[str, set[str]] = {}
    for terms in book.groups.values():
        of_portfolios.setdefault(terms.portfolio, set()).add(terms.currency)

    for table, statements in reading.currencies.items():
        by_portfolio = of_new_groups if table == TableName.CONTRACTS else of_portfolios
        for stated in statements:
            if table == TableName.FX:
                yield from _against(stated, "the book reports", {book.settings.reporting_currency} - {""})
            elif stated.group in book.groups:
                yield from _against(stated, f"{stated.group} is", {book.groups[stated.group].currency})
            elif not stated.group:
                yield from _against(stated, f"{stated.portfolio} is", by_portfolio.get(stated.portfolio, set()))
    yield from _disagreements(reading.currencies[TableName.ALLOCATIONS])


def _against(stated: StatedCurrency, whose: str, expected: set[str]) -> Iterator[Problem]:
    """A number format is often the spreadsheet's default, and nobody's statement."""
    if not expected or not expected.isdisjoint(codes_of(stated.currency)):
        return
    kept_in = " and ".join(sorted(expected))
    if stated.is_in_doubt:
        text = (
            f"{stated.fault.file}: a title or a format has {stated.currency}, but its amounts were read as {kept_in}."
        )
        warn(NoticeCode.DOUBTFUL_READING, text)
    else:
        message = f"gives the currency {stated.currency}, but {whose} in {kept_in}"
        yield replace(stated.fault, message=message, remedy=_REMEDY.format(kept_in))


def problems_among_themselves(reading: Reading, table: Table) -> Iterator[Problem]:
    """For a table that is read without a book."""
    return _disagreements(reading.currencies[table.name])


def with_stated_currency(rows: Columns, reading: Reading, table: Table) -> Columns:
    """Where such a table has a column for it, which the sheet lacks, a header's or a title's currency fills that."""
    stated = [codes_of(each.currency) for each in reading.currencies[table.name] if not each.is_in_doubt]
    codes = frozenset.intersection(*stated) if stated else frozenset()
    if "currency" not in table.by_name or "currency" in rows or len(codes) != 1:
        return rows
    return rows | {"currency": np.full(records.length(rows), min(codes), object)}


def _disagreements(statements: list[StatedCurrency]) -> Iterator[Problem]:
    firsts: dict[tuple[str, str], StatedCurrency] = {}
    for stated in statements:
        if not stated.is_in_doubt:
            first = firsts.setdefault((stated.group, stated.portfolio), stated)
            if codes_of(first.currency).isdisjoint(codes_of(stated.currency)):
                message = f"gives the currency {stated.currency}, but row {first.fault.row} gives {first.currency}"
                yield replace(stated.fault, message=message, remedy="Amounts that are added up need one currency.")
