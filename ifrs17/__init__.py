"""An event-sourced IFRS 17 subledger. What `__all__` lists is the public API."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ledger import __version__
from ledger.errors import BookError, InputError, Refused

if TYPE_CHECKING:
    from ifrs17.book import Book

__all__ = ["Book", "BookError", "InputError", "Refused", "__version__"]
_LAZY = {"Book": "ifrs17.book"}


def __getattr__(name: str) -> Any:
    """Imported on first use, so that the command line starts quickly."""
    if name in _LAZY:
        return getattr(import_module(_LAZY[name]), name)
    raise AttributeError(f"module 'ifrs17' has no attribute {name!r}")
