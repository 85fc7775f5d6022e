"""A mapping to start from, printed with a refusal in which a table, a column or a keyword was not recognised.

It is a valid file as it stands. What is nearly certain, such as a misspelling, is filled in. Everything else is a
comment to complete, since a guess that loaded would be a figure that nobody chose.
"""

import json
from collections import defaultdict
from collections.abc import Iterable
from textwrap import fill

_WIDTH = 100  # characters of a comment's line
_MOST_LINES_IN_A_SECTION = 40
_LONGEST_NAME = 80  # characters


class StarterMapping:
    def __init__(self) -> None:
        self._hints: dict[str, dict[str, None]] = defaultdict(dict)  # by section
        self._lines: dict[str, dict[str, str]] = defaultdict(dict)  # by section and key

    def add(self, section: str, theirs: str, ours: str = "") -> None:
        """Without `ours`, the line is a comment."""
        line = f"{_quoted(theirs)} = {_quoted(ours)}"
        self._lines[section].setdefault(theirs, line if ours else f"# {line}")

    def hint(self, section: str, words: str, names: Iterable[str]) -> None:
        self._hints[section][
            fill(f"{words}: {', '.join(names)}", _WIDTH, initial_indent="# ", subsequent_indent="#   ")
        ] = None

    def text(self) -> str:
        sections = []
        for section, by_key in self._lines.items():
            lines = list(by_key.values())
            if len(lines) > _MOST_LINES_IN_A_SECTION:
                lines[_MOST_LINES_IN_A_SECTION:] = [f"# ... and {len(lines) - _MOST_LINES_IN_A_SECTION:,} more"]
            sections.append("\n".join([f"[{section}]", *self._hints[section], *lines]))
        return "\n\n".join(sections)


def _quoted(text: str) -> str:
    """JSON's escapes are TOML's too. Neither takes a bare control character, and a terminal should not be sent one."""
    return json.dumps(text[:_LONGEST_NAME], ensure_ascii=not text.isprintable())
