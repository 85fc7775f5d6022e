"""The two ways in which reading a sheet is given up. The reader handles both, so neither reaches a user."""

from ledger.domain.errors import Problem


class UnreadableFile(Exception):
    """The file is not what its name says. The message reads on from the file's name."""

    def __init__(self, message: str, remedy: str = "Correct it, or save it again as CSV or xlsx.") -> None:
        super().__init__(message)
        self.remedy = remedy

    def problem_in(self, file: str) -> Problem:
        return Problem(str(self), self.remedy, file)


class WholeSheetNeeded(Exception):
    """The sheet cannot be read in batches, and must be read again as a whole.

    Batches are the fast way, for files as a program writes them. They give up at anything else: a convention that only
    the whole column can settle, or a fault, which only the slow way can place exactly.
    """
