"""Users' text made safe for a terminal.

Names and reasons come from files that anyone may have written, and an escape sequence in one could move the cursor and
overwrite a figure. So whatever is printed loses its control characters, other than the line feed.
"""

import re

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def printable(text: str) -> str:
    return _CONTROL_CHARACTERS.sub(" ", text)


def on_one_line(text: str) -> str:
    return printable(text).replace("\n", " ")
