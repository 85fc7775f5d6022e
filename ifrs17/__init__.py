"""An event-sourced IFRS 17 subledger. What `__all__` lists is the public API."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ledger import __version__
from ledger.domain.errors import BookError, InputError, Refused

if TYPE_CHECKING:
    from ifrs17.actuarial.prudential import frps_add_on, frps_margin, frps_stresses, surplus_funds
    from ifrs17.book import Book
    from ifrs17.savings import project_savings

__all__ = [
    "Book",
    "BookError",
    "InputError",
    "Refused",
    "__version__",
    "frps_add_on",
    "frps_margin",
    "frps_stresses",
    "project_savings",
    "surplus_funds",
]
_LAZY = {"Book": "ifrs17.book", "project_savings": "ifrs17.savings"}
_LAZY |= dict.fromkeys(("frps_add_on", "frps_margin", "frps_stresses", "surplus_funds"), "ifrs17.actuarial.prudential")


def __getattr__(name: str) -> Any:
    """Imported on first use, so that the command line starts quickly."""
    if name in _LAZY:
        return getattr(import_module(_LAZY[name]), name)
    raise AttributeError(f"module 'ifrs17' has no attribute {name!r}")
