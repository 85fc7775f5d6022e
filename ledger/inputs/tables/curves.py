"""The tables `curves` and `curve_rules`: the discount rates (36, B72-B85).

A record of `curves` is one curve on one date. A record of `curve_rules` defines a curve from another, by an illiquidity
premium (B80) or by extrapolation. Each holds from its date until the next of its name.
"""

from collections.abc import Iterator
from dataclasses import replace
from enum import StrEnum, auto

from ledger.domain import records
from ledger.domain.dates import MONTHS
from ledger.domain.errors import Problem
from ledger.domain.formats import FIRST_FORMAT, SECOND_FORMAT
from ledger.domain.notices import NoticeCode, warn
from ledger.domain.records import Cell, Columns, TableName
from ledger.domain.terms import NO_CURVE
from ledger.inputs.drafts import Reading
from ledger.inputs.files.batch import Batch
from ledger.inputs.schema import Column, ColumnType, choice, need
from ledger.inputs.stored_table import BookInputs, StoredTable
from ledger.inputs.tables.common import CURVE
from ledger.valuation.market import FORWARD_BASIS, LONGEST_TERM

_HIGHEST_PLAUSIBLE_RATE = 0.3  # a higher one is more likely a percentage that has lost its sign
_LOWEST_PLAUSIBLE_RATE = -0.05  # and so is a lower one


class RateBasis(StrEnum):
    SPOT = auto()
    FORWARD = FORWARD_BASIS


def _refuse_reserved_name(batch: Batch) -> None:
    reserved = batch.text("curve").where(lambda name: name.lower() == NO_CURVE)
    batch.report(reserved, "curve", "is reserved", "Rename it.")


def _check_curve_rows(batch: Batch) -> None:
    _refuse_reserved_name(batch)
    rates = batch.array("rate")
    implausible = rates[(rates > _HIGHEST_PLAUSIBLE_RATE) | (rates < _LOWEST_PLAUSIBLE_RATE)]
    if len(implausible):
        warn(
            NoticeCode.IMPLAUSIBLE_RATE,
            f"{batch.origin.label} has a rate of {max(implausible, key=abs):.0%}. Rates are fractions, or carry %.",
        )


def _format_of_curve(rates: Columns) -> int:
    """The first release would read every rate on the basis of the first."""
    return SECOND_FORMAT if len(set(rates.get("basis", ()))) > 1 else FIRST_FORMAT


def _check_rule_rows(batch: Batch) -> None:
    _refuse_reserved_name(batch)
    only_one = batch.given("ufr") != batch.given("alpha")
    batch.report(only_one, "alpha", "and ufr are needed together", "Give both, or neither.")
    if (batch.given("last_liquid_term") & ~batch.given("ufr")).any():
        warn(NoticeCode.INPUT_WITHOUT_EFFECT, f"{batch.origin.label}: last_liquid_term has no effect without a ufr.")


def _check_bases(reading: Reading, book: BookInputs) -> Iterator[Problem]:
    if not reading.has_any(TableName.CURVES, TableName.CURVE_RULES):
        return
    with_rates = {record.key[0] for record in book.view.records([TableName.CURVES])}
    rules = sorted(book.view.records([TableName.CURVE_RULES]), key=lambda record: record.key)
    bases_by_curve: dict[str, set[Cell]] = {}
    for record, columns in book.view.contents(rules):
        bases_by_curve.setdefault(record.key[0], set()).add(records.only_row(columns)["base"])
    for name, bases in bases_by_curve.items():
        if name in with_rates or len(bases) > 1 or not bases.isdisjoint(bases_by_curve):
            yield Problem(f"the curve {name!r} must have one base, itself loaded in `curves`, and no rates of its own")


CURVES = StoredTable(
    TableName.CURVES,
    "Annually compounded rates. One row is a flat curve",
    (
        replace(CURVE, note="The curve's name"),
        need("date", ColumnType.DATE, "The date of the curve", synonyms="valuation date"),
        need(
            "term",
            ColumnType.NUMBER,
            "In years",
            low=1e-4,
            high=LONGEST_TERM,
            months_in_unit=MONTHS["year"],
            last_resorts="year, years, month, months, annee",
        ),
        need("rate", ColumnType.RATE, "A fraction, or with %", low=-0.5, high=0.99, dash_is_blank=True),
        choice("basis", "Spot rates, or the forward rate since the previous term", RateBasis.SPOT),
    ),
    key=("curve", "date"),
    identity=("term",),
    when="date",
    across=("term",),
    value="rate",
    synonyms="curve, yield curves, yield curve, discount rates, courbes, courbe, taux",
    check_rows=_check_curve_rows,
    format_of_rows=_format_of_curve,
)

CURVE_RULES = StoredTable(
    TableName.CURVE_RULES,
    "A curve defined from another",
    (
        replace(CURVE, note="The new curve's name"),
        need("base", ColumnType.TEXT, "The curve that it starts from"),
        Column("date", ColumnType.DATE, "The rule holds for base curves from this date; default: all"),
        Column(
            "illiquidity_premium", ColumnType.RATE, "Added to every spot rate", low=-0.2, high=0.2, blank_is_nil=True
        ),
        Column("ufr", ColumnType.RATE, "Smith-Wilson: the ultimate forward rate", low=-0.05, high=0.5),
        Column("alpha", ColumnType.NUMBER, "Smith-Wilson: the speed of convergence", low=0.001, high=2),
        Column(
            "last_liquid_term",
            ColumnType.NUMBER,
            "Smith-Wilson: default is the base's last term",
            low=0,
            high=LONGEST_TERM,
            months_in_unit=MONTHS["year"],
        ),
    ),
    key=("curve", "date"),
    when="date",
    check_rows=_check_rule_rows,
    check_against_book=_check_bases,
)
