"""The command line. It imports the ledger only when a command runs, so that help comes at once."""

import gc
import os
import sys
from importlib import import_module

from ifrs17.cli.app import app

# Importing a module registers its commands, and this is their order in the help.
for _name in ("keeping", "reporting", "publishing", "auditing", "looking_ahead"):
    import_module(f"ifrs17.cli.{_name}")


def main() -> None:
    gc.set_threshold(1_000_000, 50, 100)  # a command makes many small objects and hardly any cycles
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="replace")  # type: ignore[union-attr]
    try:
        app(prog_name="ifrs17")
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    finally:
        gc.freeze()  # spares the interpreter a last search for cycles
