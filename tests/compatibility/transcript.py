"""What a release gives, written as text that is the same from one run to the next."""

import datetime as dt
import io
import json
import logging
import re
import zipfile
from collections import defaultdict
from contextlib import contextmanager

import pandas as pd

from ifrs17 import Refused

TIME = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d(\.\d+)?)?(Z|\+00:00)?")
PUBLIC_REFUSALS = ("InputError", "BookError", "Refused")


class Transcript(logging.Handler):
    """Named sections of lines. It listens to the logger `ifrs17`, so it has each notice with its level."""

    def __init__(self):
        super().__init__()
        self.sections = defaultdict(list)
        self.section = ""
        self.masks = {}

    @contextmanager
    def listening(self):
        logger = logging.getLogger("ifrs17")
        level, propagate = logger.level, logger.propagate
        logger.addHandler(self)
        logger.setLevel(logging.INFO)
        logger.propagate = False
        try:
            yield self
        finally:
            logger.removeHandler(self)
            logger.setLevel(level)
            logger.propagate = propagate

    @contextmanager
    def deaf(self):
        """For the command line and the web view, which show the notices themselves."""
        self.setLevel(logging.CRITICAL)
        try:
            yield
        finally:
            self.setLevel(logging.NOTSET)

    def emit(self, record):
        self.write(f"{record.levelname}: {record.getMessage()}")

    def write(self, *lines):
        self.sections[self.section] += lines

    def call(self, function, *arguments, shown_as=None, **options):
        """Write the call, and its result or its refusal. Returns the result, or None if it was refused."""
        given = [*map(_argument, arguments), *(f"{name}={_argument(value)}" for name, value in options.items())]
        self.write(f">>> {function.__name__}({', '.join(given)})")
        try:
            result = function(*arguments, **options)
        except Refused as refusal:
            kind = next(kind for kind in type(refusal).__mro__ if kind.__name__ in PUBLIC_REFUSALS)
            self.write(f"{kind.__name__}: {refusal}")
            return None
        self.write(*(shown_as or lines_of)(result))
        return result

    def texts(self):
        return {name: self._masked("\n".join(lines) + "\n") for name, lines in self.sections.items()}

    def _masked(self, text):
        for varying, mask in self.masks.items():
            text = text.replace(varying, mask)
        return TIME.sub("<time>", text)


def _argument(value):
    """pandas would lay a frame out to the terminal's width."""
    if isinstance(value, dict):
        return str({name: _argument(part) for name, part in value.items()})
    return "<frame>" if isinstance(value, pd.DataFrame) else str(value)


def lines_of(result):
    if isinstance(result, pd.DataFrame):
        return _frame_lines(result)
    if isinstance(result, dict):
        return [line for name, value in result.items() for line in (f"[{name}]", *lines_of(value))]
    if isinstance(result, bytes):
        return _file_lines(result)
    return [repr(result)]


def _frame_lines(frame):
    columns = [frame.iloc[:, number].tolist() for number in range(frame.shape[1])]
    types = ["/".join(sorted({type(value).__name__ for value in column})) for column in columns]
    return [
        f"attrs: {json.dumps(frame.attrs, sort_keys=True, default=str, ensure_ascii=False)}",
        f"index: {'plain' if frame.index.tolist() == list(range(len(frame))) else frame.index.tolist()}",
        "types: " + " | ".join(types),
        " | ".join(map(str, frame.columns)),
        *(" | ".join(map(str, row)) for row in zip(*columns, strict=True)),
    ]


def _file_lines(data):
    if not data.startswith(b"PK"):
        return data.decode("utf-8", "backslashreplace").replace("\r", "\\r").split("\n")
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            return lines_of({name: archive.read(name) for name in archive.namelist()})
    return _workbook_lines(data)


def _workbook_lines(data):
    """Each cell's content, number format and emphasis, with the stored result beside each formula."""
    import openpyxl

    formulas, values = (
        openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=results) for results in (False, True)
    )
    lines = []
    for sheet in formulas:
        lines.append(f"[{sheet.title}]")
        for row, results in zip(sheet.iter_rows(), values[sheet.title].iter_rows(values_only=True), strict=True):
            cells = [_cell(cell, result) for cell, result in zip(row, results, strict=True) if cell.value is not None]
            lines.append(" | ".join(cells))
    return lines


def _cell(cell, result):
    value = cell.value
    if isinstance(value, dt.datetime) and value.time() == dt.time():
        value = value.date()
    text = f"{cell.coordinate} {value}"
    if cell.data_type == "f":
        text += f" -> {result}"
    if cell.number_format != "General":
        text += f" as {cell.number_format}"
    return text + " bold" * bool(cell.font.b)
