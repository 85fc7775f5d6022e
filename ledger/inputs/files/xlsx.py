"""Excel's xlsx and xlsm: a package of XML parts, with one for each sheet.

The XML is read here because no library both keeps only the filled cells and tells all that decides what a cell means:
its value, its number format, whether it is in error, and whether its formula was calculated. Names are compared
without their namespace, which differs between the standard's strict and transitional forms.
"""

import re
from functools import cache, cached_property, partial
from string import digits
from xml.etree.ElementTree import Element

from ledger.inputs.files.cells import NOT_CALCULATED, TYPED, cell_text, error_text, iso_text, unfit_text
from ledger.inputs.files.dates import EPOCH_1900, EPOCH_1904
from ledger.inputs.files.filled_cells import Area, FilledCells, place_of
from ledger.inputs.files.formulas import Formulas
from ledger.inputs.files.number_formats import GENERAL, NumberFormat, numbered_format
from ledger.inputs.files.package import Package
from ledger.inputs.files.worksheet import Tab

_TRUE = ("1", "true")
_FALSE = ("0", "false")
_ESCAPE = re.compile(r"_x(00[0-9A-Fa-f]{2})_")  # of a character that XML cannot hold


def read_tabs(package: Package) -> list[Tab]:
    return _Workbook(package).tabs


class _Workbook:
    def __init__(self, package: Package) -> None:
        self._package = package
        root = package.root(package.workbook)
        settings = {name: value for element in root for name, value in element.items()}
        self._epoch = EPOCH_1904 if settings.get("date1904") in _TRUE else EPOCH_1900
        is_saved_uncalculated = settings.get("calcMode") == "manual" and settings.get("calcOnSave") in _FALSE
        self._may_hold_placeholders = settings.get("fullCalcOnLoad") in _TRUE or is_saved_uncalculated
        self._parsed = cache(self._parse)
        self._parts: list[str] = []
        self.tabs: list[Tab] = []
        relations = package.relations(package.workbook)
        for sheet in root.iterfind("{*}sheets/{*}sheet"):
            attributes = {_local(name): value for name, value in sheet.items()}
            relation = relations.get(attributes.get("id", ""))
            if relation is None and attributes.get("state") == "veryHidden":  # a module of macros from Excel 95
                continue
            kind, part = relations[attributes["id"]]
            if kind == "worksheet":
                is_hidden = attributes.get("state", "visible") != "visible"
                self._parts.append(part)
                self.tabs.append(Tab(attributes["name"], is_hidden, self._epoch, partial(self._read, part)))

    @cached_property
    def _strings(self) -> list[str]:
        part = self._package.shared_part("sharedStrings")
        strings = []
        for element in self._package.elements(part) if part else ():
            if _local(element.tag) == "si":
                strings.append(_rich_text(element))
                element.clear()
        return strings

    @cached_property
    def _formats(self) -> dict[str, NumberFormat]:
        """By the number of a cell's style."""
        part = self._package.shared_part("styles")
        if not part:
            return {}
        root = self._package.root(part)
        codes = {entry.get("numFmtId"): entry.get("formatCode") for entry in root.iterfind("{*}numFmts/{*}numFmt")}
        numbers = [style.get("numFmtId") or "0" for style in root.iterfind("{*}cellXfs/{*}xf")]
        return {str(style): numbered_format(int(number), codes.get(number)) for style, number in enumerate(numbers)}

    def _read(self, part: str) -> FilledCells:
        cells, formulas = self._parsed(part)
        if self._may_hold_placeholders and formulas.zeros:
            results_were_given = any(self._parsed(other)[1].has_results for other in [part, *self._parts])
            formulas.mark_placeholders(cells, results_were_given)
        formulas.mark_arrays(cells, self._may_hold_placeholders)
        return cells

    def _parse(self, part: str) -> tuple[FilledCells, Formulas]:
        """The sheet's own statement of its size is not looked at: writers get it wrong."""
        cells = FilledCells()
        formulas = Formulas()
        row = -1
        for element in self._package.elements(part):
            name = _local(element.tag)
            if name == "row":
                row = int(element.get("r", row + 2)) - 1
                row = self._parse_row(element, row, cells, formulas)
                element.clear()
            elif name == "mergeCell":
                cells.merged.append(Area.at(element.attrib["ref"]))
        return cells, formulas

    def _parse_row(self, element: Element, row: int, cells: FilledCells, formulas: Formulas) -> int:
        """A cell without an address follows the one before it. Returns the row that the cells prove to be in."""
        namespace = element.tag.removesuffix("row")
        value_tag = namespace + "v"
        formula_tag = namespace + "f"
        place = -1
        for cell in element:
            place += 1
            if reference := cell.get("r"):
                letters = reference.rstrip(digits)
                place = place_of(letters)
                row = int(reference[len(letters) :]) - 1
            if not len(cell) and cell.get("t") != "e":  # it has only a style
                continue
            stored = cell.findtext(value_tag)
            text = self._text(cell, stored)
            formula = cell.find(formula_tag)
            if formula is not None:
                result = stored if cell.get("t", "n") == "n" else text
                formulas.note(row, place, formula.text or "", result or "")
                if formula.get("t") == "array" and ":" in formula.get("ref", ""):
                    formulas.arrays.append(Area.at(formula.attrib["ref"]))
                if not text and not _is_empty_result(cell, stored):
                    text = NOT_CALCULATED
            cells.add(row, place, text)
        return row

    def _text(self, cell: Element, stored: str | None) -> str:
        kind = cell.get("t", "n")
        if kind == "e":
            return error_text(stored or "")
        if not stored or kind == "inlineStr":
            inline = cell.find("{*}is")
            return stored or "" if inline is None else _rich_text(inline)
        match kind:
            case "n":
                try:
                    number = float(stored)
                except ValueError:
                    return stored.strip()
                return self._formats.get(cell.get("s", "0"), GENERAL).text(number, self._epoch)
            case "s":
                return self._strings[int(stored)]
            case "b":
                return cell_text(stored.strip() not in _FALSE)
            case "d":
                return iso_text(stored)
        return _unescaped(stored)


def _is_empty_result(cell: Element, stored: str | None) -> bool:
    """A formula that gave "" has stored that text, whereas one that was never calculated has stored none."""
    if cell.get("t") in ("str", "inlineStr"):
        return stored is not None or cell.find("{*}is") is not None
    return cell.get("t") == "s" and bool(stored)


@cache
def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _rich_text(element: Element) -> str:
    """The runs of a text, without the guides to its pronunciation."""
    pieces = []
    for child in element:
        if _local(child.tag) == "t":
            pieces.append(child.text or "")
        elif _local(child.tag) == "r":
            pieces.append(child.findtext("{*}t", ""))
    return _unescaped("".join(pieces))


def _unescaped(text: str) -> str:
    if "_x" not in text:
        return text
    plain = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text)
    return unfit_text("control character", text) if plain.startswith(TYPED) else plain
