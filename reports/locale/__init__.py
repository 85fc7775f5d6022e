"""What reports, lines and columns are called, in English and French.

`english` and `pack` hold the English texts, `fr.po` is their gettext catalogue in French, `translation` reads it, and
`labels` finds the text for a report's key.
"""

from reports.locale.labels import has_label, is_of_which, label, line_name, title_of
from reports.locale.translation import Language, translate

__all__ = ["Language", "has_label", "is_of_which", "label", "line_name", "title_of", "translate"]
