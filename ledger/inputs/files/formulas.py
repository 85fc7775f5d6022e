"""Whether a formula's stored result was ever calculated.

A program that writes a workbook cannot calculate it. Some leave each result out, which is plain to see. Others, such as
XlsxWriter, store a 0 unless they are given the result, and ask for the workbook to be calculated when it is opened.
There, a 0 is believed only if other formulas show that results were given, and its own arithmetic does not belie it.
"""

import ast
import operator
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ledger.inputs.files.cells import NOT_CALCULATED, TYPED, unmarked
from ledger.inputs.files.filled_cells import Area, FilledCells

PLACEHOLDER = "0"  # spelt just so: a 0.0 was given

_REFERENCE = re.compile(r"\b([A-Z]{1,3}\d+)(?::([A-Z]{1,3}\d+))?\b")
_OPERATIONS: dict[type[ast.operator], Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}
_MOST_CELLS_SUMMED = 1000  # so that checking a column of running totals stays quick
_ROUNDING_NOISE = 1e-6  # Excel shows what is left of a near cancellation as 0


class _Zero(NamedTuple):
    row: int
    place: int
    formula: str


@dataclass
class Formulas:
    """What the formulas of one sheet have stored."""

    has_results: bool = False  # other than the placeholder
    zeros: list[_Zero] = field(default_factory=list)
    arrays: list[Area] = field(default_factory=list)  # each is filled by the formula in its first cell

    def note(self, row: int, place: int, formula: str, result: str) -> None:
        if result == PLACEHOLDER:
            self.zeros.append(_Zero(row, place, formula))
        elif result:
            self.has_results = True

    def mark_placeholders(self, cells: FilledCells, results_were_given: bool) -> None:
        """For a workbook that no spreadsheet has calculated."""
        arithmetic = _Arithmetic(cells)
        for zero in self.zeros:
            if not results_were_given or arithmetic.belies_zero(zero.formula):
                cells.add(zero.row, zero.place, NOT_CALCULATED)
                arithmetic.forget(zero.row, zero.place)

    def mark_arrays(self, cells: FilledCells, may_hold_placeholders: bool) -> None:
        """The other cells of an array formula hold no formula of their own, and would pass for blanks or zeros."""
        if not self.arrays:
            return
        columns = cells.by_column()
        rows, places = cells.positions()
        last_row = int(np.max(rows, initial=0))
        last_place = int(np.max(places, initial=0))
        for whole in self.arrays:
            area = whole._replace(bottom=min(whole.bottom, last_row), right=min(whole.right, last_place))
            first = columns.get(area.left, {}).get(area.top, "")
            if first == NOT_CALCULATED:
                cells.fill(area, NOT_CALCULATED)
            elif may_hold_placeholders and _has_only_zeros_after_first(columns, area):
                cells.fill(area, NOT_CALCULATED)
                cells.add(area.top, area.left, first)


def _has_only_zeros_after_first(columns: dict[int, dict[int, str]], area: Area) -> bool:
    texts = (
        columns.get(place, {}).get(row, "")
        for place in range(area.left, area.right + 1)
        for row in range(area.top, area.bottom + 1)
    )
    next(texts, None)
    return area.size > 1 and all(unmarked(text) == PLACEHOLDER for text in texts)


class _Arithmetic:
    """The four operations and SUM, on numbers and on cells of the same sheet. It only ever refutes a result."""

    def __init__(self, cells: FilledCells) -> None:
        self._columns = cells.by_column()

    def forget(self, row: int, place: int) -> None:
        self._columns[place][row] = NOT_CALCULATED

    def belies_zero(self, formula: str) -> bool:
        # A reference becomes a string, so that the formula is an expression of Python's. It is parsed, and never run.
        expression = _REFERENCE.sub(r'"\g<0>"', formula.replace("$", "").upper())
        if '"' in formula:
            return False
        try:
            return abs(self._value(ast.parse(expression.strip(), mode="eval").body)) > _ROUNDING_NOISE
        except (ZeroDivisionError, LookupError):
            return True
        except (SyntaxError, ValueError, OverflowError, RecursionError):
            return False

    def _value(self, node: ast.expr) -> float:
        """Raises ValueError for what is beyond it, and LookupError for what rests on a cell without a result."""
        match node:
            case ast.Constant(value=str(reference)) if ":" not in reference:
                return self._sum(reference)
            case ast.Constant(value=int(number) | float(number)):
                return float(number)
            case ast.UnaryOp(op=ast.USub()):
                return -self._value(node.operand)
            case ast.BinOp() if type(node.op) in _OPERATIONS:
                return _OPERATIONS[type(node.op)](self._value(node.left), self._value(node.right))
            case ast.Call(func=ast.Name(id="SUM")):
                return sum(map(self._summed, node.args))
        raise ValueError(node)

    def _summed(self, node: ast.expr) -> float:
        match node:
            case ast.Constant(value=str(reference)):
                return self._sum(reference)
        return self._value(node)

    def _sum(self, reference: str) -> float:
        area = Area.at(reference)
        if area.size > _MOST_CELLS_SUMMED:
            raise ValueError(reference)
        total = 0.0
        for place in range(area.left, area.right + 1):
            column = self._columns.get(place, {})
            for row in range(area.top, area.bottom + 1):
                text = column.get(row, TYPED + "0")
                if text == NOT_CALCULATED:
                    raise LookupError(reference)
                if not text.startswith(TYPED):
                    raise ValueError(reference)
                total += float(unmarked(text))
        return total
