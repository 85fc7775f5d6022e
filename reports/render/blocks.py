"""A statement as it is laid out: blocks of labelled lines, with their totals marked.

The terminal, the workbooks and the web view all draw these blocks, so they cannot disagree.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from reports.rows import Cell


@dataclass(frozen=True)
class Line:
    key: str
    label: str
    values: Sequence[Cell]  # one for each column of the block
    sums: Mapping[str, int] = field(default_factory=dict)  # for a total: the lines that it adds, with their signs
    strong: bool = False  # a total or a balance
    memo: bool = False  # an "of which" line

    @property
    def indent(self) -> int:
        """Totals stand at the margin, their parts one step in, and "of which" lines a step further."""
        steps = 0 if self.strong else 1
        return steps + 1 if self.memo else steps


@dataclass(frozen=True)
class Block:
    """One statement or note, for one currency and one value of each dimension that the report is split by."""

    report: str  # the key of the note, primary statement or kind of report
    title: str
    subtitle: str
    scope: Mapping[str, str]  # the dimensions' values
    columns: Sequence[str]  # keys
    headings: Sequence[str]
    rows: Sequence[Line]
    footnote: str = ""
    adds_across: bool = False  # its last column is the sum of the others
    definitions: Sequence[str] = ()  # paragraphs under the report's last block

    @property
    def longest_label(self) -> int:
        return max((len(line.label) for line in self.rows), default=0)

    @property
    def cells(self) -> list[Cell]:
        return [cell for line in self.rows for cell in line.values]
