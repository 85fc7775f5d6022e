"""What happens when one of the user's modules has the name of one of our packages.

Beside `ifrs17`, this distribution installs `ledger`, `projections` and `reports`. A finance team may well have a
`reports.py` of its own, and Python looks beside the script, or in the current directory, before it looks among the
installed packages. One name cannot mean two modules in a process, and taking it for ours would hand the user our
package when they import theirs. So the clash is reported, with the file to rename, and their file is never run.

The command line is the exception: it runs none of the user's code, so it can simply stop looking in their directory.

This module is imported before any of those packages, and so uses only the standard library.
"""

import os
import sys
from importlib.util import find_spec
from typing import NamedTuple

PACKAGES = ("ledger", "projections", "reports")
_INSTALLED_IN = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))


class _Clash(NamedTuple):
    package: str
    path: str  # of the user's file or folder


def require_own_packages() -> None:
    if _first_clash() and _is_run_as_module():
        here = os.path.realpath(os.curdir)
        sys.path[:] = [entry for entry in sys.path if os.path.realpath(entry) != here]
    if clash := _first_clash():
        raise ImportError(
            f"ifrs17 cannot be imported, because {clash.path} hides its package {clash.package!r}. Rename yours, for "
            f"example to my_{os.path.basename(clash.path)}, and start Python again. "
            f"These names are taken: {', '.join(PACKAGES)}.",
            name=clash.package,
            path=clash.path,
        )


def _first_clash() -> _Clash | None:
    for package in PACKAGES:
        found = _file_of(package)
        ours = os.path.join(_INSTALLED_IN, package, "__init__.py")
        if found and os.path.realpath(found) != os.path.realpath(ours):
            folder, file = os.path.split(os.path.abspath(found))
            return _Clash(package, folder if file == "__init__.py" else os.path.join(folder, file))
    return None


def _file_of(package: str) -> str | None:
    """The file that importing it gives. A folder without `__init__.py` hides nothing: Python prefers a real package."""
    if package in sys.modules:
        return getattr(sys.modules[package], "__file__", None)
    spec = find_spec(package)
    return spec.origin if spec else None


def _is_run_as_module() -> bool:
    """Whether this is `python -m ifrs17`.

    While Python looks for the module to run, `sys.argv` starts with "-m", which stands where the module's name was.
    """
    return sys.argv[:1] == ["-m"] and sys.orig_argv[-len(sys.argv)] in ("ifrs17", "-mifrs17")
