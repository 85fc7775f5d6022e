"""The command line. It imports the ledger only when a command runs, so that help comes at once."""

import os
import sys

from ifrs17.cli import keeping, reporting  # noqa: F401 - importing a module registers its commands
from ifrs17.cli.app import app


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="replace")  # type: ignore[union-attr]
    try:
        app(prog_name="ifrs17")
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
