"""The two ways in which reading a sheet is given up. The reader handles both, so neither reaches a user."""


class UnreadableFile(Exception):
    """The file is not what its name says. The message reads on from the file's name."""


class WholeSheetNeeded(Exception):
    """The sheet cannot be read in batches, and must be read again as a whole.

    Batches are the fast way, for files as a program writes them. They give up at anything else: a convention that only
    the whole column can settle, or a fault, which only the slow way can place exactly.
    """
