"""What a user says about files that cannot say it themselves, and the limits on what is read."""

import codecs
import os
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Protocol, TypeAlias

from ledger.domain.errors import Refused, nearest
from ledger.inputs.schema import normalise

LARGEST_FILE = 16 * 2**30
LARGEST_WORKBOOK = 2**30  # unpacked
MOST_CELLS = 100_000_000  # in a sheet's used range
MOST_COLUMNS = 20_000
LONGEST_TEXT = 1000

CHOICES = {
    "dates": ("day-first", "month-first"),
    "decimal": ("point", "comma"),
    "signs": ("natural", "outflows-negative"),
    "spread": ("year", "quarter"),
}


class Frame(Protocol):
    """A pandas DataFrame, described so that pandas need not be imported to name one."""

    @property
    def iloc(self) -> object: ...


# A file, a folder or a DataFrame; several of them; or any of those under the name of its table.
Source: TypeAlias = str | os.PathLike[str] | Frame | Sequence["Source"] | Mapping[str, "Source"]


@dataclass(frozen=True)
class ReadOptions:
    dates: str | None = None
    decimal: str | None = None
    signs: str | None = None
    spread: str | None = None
    encoding: str | None = None
    mapping: str | os.PathLike[str] | None = None

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if (value := getattr(self, name)) not in (None, *choices):
                raise Refused(f"{value!r} is not a choice for {name}. {nearest(str(value), choices)}")
        try:
            b"".decode(self.encoding or "utf-8"), codecs.lookup(self.encoding or "utf-8")
        except LookupError:
            raise Refused(f"{self.encoding!r} is not an encoding. Try utf-8, cp1252 or cp1250.") from None

    @cached_property
    def renames(self) -> dict[str, dict[str, str]]:
        """The mapping file's sections, by normalised name."""
        found: dict[str, dict[str, str]] = {"tables": {}, "columns": {}, "kinds": {}}
        if self.mapping is None:
            return found
        try:
            sections = tomllib.loads(Path(self.mapping).read_text("utf-8-sig"))
        except (OSError, ValueError) as error:
            raise Refused(f"The mapping {self.mapping} cannot be read as a TOML file: {error}") from None
        for section, names in sections.items():
            if section not in found or not isinstance(names, dict):
                raise Refused(f"The mapping {self.mapping} has {section!r}; it may have [tables], [columns], [kinds].")
            found[section] = {normalise(theirs): str(ours) for theirs, ours in names.items()}
        return found
