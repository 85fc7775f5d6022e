"""English texts in another language, through gettext.

Each language but English has a catalogue beside this module, named by its code. Babel compiles it in memory when it is
first wanted, so there is no build step and no compiled copy that could fall out of date.
"""

import gettext
import io
from enum import StrEnum
from functools import cache


class Language(StrEnum):
    ENGLISH = "en"
    FRENCH = "fr"


def translate(text: str, language: Language, context: str | None = None) -> str:
    if not text:
        return ""  # gettext keeps a catalogue's header under the empty text
    if context is None:
        return _catalogue(language).gettext(str(text))
    return _catalogue(language).pgettext(context, str(text))


@cache
def _catalogue(language: Language) -> gettext.NullTranslations:
    if language == Language.ENGLISH:
        return gettext.NullTranslations()
    # Imported here, so that a command in English does not wait for them.
    from importlib.resources import files

    from babel.messages.mofile import write_mo
    from babel.messages.pofile import read_po

    compiled = io.BytesIO()
    with (files(__package__) / f"{language}.po").open("rb") as source:
        write_mo(compiled, read_po(source, abort_invalid=True))
    compiled.seek(0)
    return gettext.GNUTranslations(compiled)
