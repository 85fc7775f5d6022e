"""The styles of an ods workbook, which hold its number formats and say which of its sheets are hidden.

A cell names a style, which names or inherits a data style. That is XML where Excel has a format code, so it is turned
into such a code, as far as it shows a unit.
"""

from functools import cache
from xml.etree.ElementTree import Element

from ledger.inputs.files.number_formats import NumberFormat, number_format

_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_NUMBER = "{urn:oasis:names:tc:opendocument:xmlns:datastyle:1.0}"
TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


class Styles:
    def __init__(self) -> None:
        self._cell_styles: dict[str, Element] = {}
        self._data_styles: dict[str, Element] = {}
        self._hiding: set[str] = set()
        self.format_of = cache(self._format_of)

    def add(self, styles: Element) -> None:
        for style in styles:
            name = style.get(_STYLE + "name", "")
            if style.tag.startswith(_NUMBER):
                self._data_styles[name] = style
            elif style.get(_STYLE + "family") == "table-cell":
                self._cell_styles[name] = style
            elif any(properties.get(TABLE + "display") == "false" for properties in style):
                self._hiding.add(name)

    def hides(self, table: Element) -> bool:
        return table.get(TABLE + "style-name") in self._hiding or table.get(TABLE + "display") == "false"

    def _format_of(self, style_name: str, is_percentage: bool) -> NumberFormat:
        """`is_percentage` is what the cell says of itself, which counts where it has no format."""
        data_style = self._data_style(style_name)
        if data_style is None:
            return number_format("0%" if is_percentage else "")
        sections = []
        for choice in data_style.iterfind(_STYLE + "map"):
            condition = choice.get(_STYLE + "condition", "").removeprefix("value()").replace("!=", "<>")
            chosen = self._data_styles.get(choice.get(_STYLE + "apply-style-name", ""))
            if chosen is not None:
                sections.append(f"[{condition}]{_section_code(chosen)}")
        code = ";".join([*sections, _section_code(data_style)])
        return number_format("0%" if is_percentage and code == "0" else code)

    def _data_style(self, style_name: str) -> Element | None:
        seen = set()
        while style_name in self._cell_styles and style_name not in seen:
            seen.add(style_name)
            style = self._cell_styles[style_name]
            if name := style.get(_STYLE + "data-style-name"):
                return self._data_styles.get(name)
            style_name = style.get(_STYLE + "parent-style-name", "")
        return None


def _section_code(data_style: Element) -> str:
    if data_style.tag == _NUMBER + "text-style":
        return "@"
    code = "%" if data_style.tag == _NUMBER + "percentage-style" else ""
    for part in data_style:
        text = "".join(part.itertext()).replace('"', "")
        if part.tag == _NUMBER + "number":
            code += "0," if float(part.get(_NUMBER + "display-factor", 1)) > 1 else "0"
        elif part.tag == _NUMBER + "currency-symbol":
            code += f"[${text}]"
        elif part.tag == _NUMBER + "text":
            code += f'"{text}"'
    return code
