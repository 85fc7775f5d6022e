"""Small files typed inline, loaded into a book, and read back as text."""

from pathlib import Path

from ledger.domain.notices import log

BASE = {
    "groups": "group,portfolio,model,side,currency,recognition_date,coverage_end,curve"
    "|G,P,PAA,,EUR,2020-01-01,2024-12-31,none|H,Q,GMM,,EUR,2024-01-01,2030-12-31,none"
    "|R,T,PAA,held,EUR,2020-01-01,2024-12-31,none",
    "portfolios": "portfolio,currency,curve|Motor,EUR,none",
    "patterns": "pattern,month,share|yearly,12,1",
}
CASH = "group,date,kind,amount"
FLOWS = "group,valuation_date,kind,date,amount"
POLICIES = "contract,portfolio,start_date,end_date,premium"
COVER = "Motor,2024-01-01,2024-12-31"
RESERVES = "group,valuation_date,accident_period,pattern,outstanding"
TRIANGLE = "group,accident_period,basis"


def write(folder, files):
    """A bar stands for the end of a line. A name without a suffix is that of a CSV file."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        (folder / (name if Path(name).suffix else f"{name}.csv")).write_text(text.replace("|", "\n") + "\n", "utf-8")
    return folder


class Desk:
    """A book with a few groups, and the folder that its files are typed in."""

    def __init__(self, book, folder, caplog):
        self.book, self.folder, self._caplog, self._loads = book, folder, caplog, 0

    def load(self, files, mapping=None, **options):
        """Returns the control totals. `said` is then all that the load said, and `warnings` the part that warns."""
        self._loads += 1
        folder = write(self.folder / f"load {self._loads}", files) if isinstance(files, dict) else files
        if mapping:
            options["mapping"] = self.folder / "mapping.toml"
            options["mapping"].write_text(mapping, "utf-8")
        self._caplog.clear()
        totals = self.book.load(folder, **options)
        self.said = "\n".join(totals.attrs["notices"])
        records = [record for record in self._caplog.records if record.name == log.name]
        self.warnings = [record.getMessage() for record in records if record.levelname == "WARNING"]
        return totals

    def stored(self, table, *columns):
        frame = self.book.inputs()[table]
        return frame[columns[0]].tolist() if len(columns) == 1 else frame[list(columns)].to_numpy().tolist()
