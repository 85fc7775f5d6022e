"""The zip archive of an xlsx, xlsm or xlsb workbook.

Its parts have no fixed names. Each part has a list of relations, which leads from the archive to the workbook, and from
there to its sheets, its styles and its shared strings.
"""

import posixpath
from collections.abc import Iterator
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

_USUAL_WORKBOOK = "xl/workbook.xml"


class Relation(NamedTuple):
    kind: str  # such as worksheet or styles
    part: str


class Package:
    """An archive's parts, whose names may be in any case and have either slash."""

    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._members = {name.replace("\\", "/").lstrip("/").lower(): name for name in archive.namelist()}
        self.workbook = self._part_of_kind("officeDocument", self.relations(""), _USUAL_WORKBOOK) or _USUAL_WORKBOOK

    @property
    def is_binary(self) -> bool:
        return self.workbook.endswith(".bin")

    def read(self, part: str) -> bytes:
        return self._archive.read(self._members[part.lower()])

    def root(self, part: str) -> Element:
        return fromstring(self.read(part))

    def elements(self, part: str) -> Iterator[Element]:
        """Each element as it ends, so that a large part need not be held whole."""
        with self._archive.open(self._members[part.lower()]) as file:
            for _, element in iterparse(file):
                yield element

    def relations(self, part: str) -> dict[str, Relation]:
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        relations = {}
        for entry in self.root(listing) if listing.lower() in self._members else ():
            target = posixpath.join(folder, unquote(entry.get("Target", "")).replace("\\", "/"))
            kind = posixpath.basename(entry.get("Type", ""))
            relations[entry.get("Id", "")] = Relation(kind, posixpath.normpath(target).lstrip("/"))
        return relations

    def shared_part(self, kind: str) -> str | None:
        """The workbook's styles or its shared strings, if it has any."""
        usual = f"xl/{kind}.bin" if self.is_binary else f"xl/{kind}.xml"
        return self._part_of_kind(kind, self.relations(self.workbook), usual)

    def _part_of_kind(self, kind: str, relations: dict[str, Relation], usual: str) -> str | None:
        listed = [relation.part for relation in relations.values() if relation.kind == kind]
        return next((part for part in [*listed, usual] if part.lower() in self._members), None)
