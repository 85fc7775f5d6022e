"""`python -m ifrs17` is the same as the command `ifrs17`."""

from ifrs17.cli import main

main()
