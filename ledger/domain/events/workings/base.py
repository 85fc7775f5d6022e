"""What the workings of every event have in common."""

from ledger.domain.events.base import StoredModel


class Workings(StoredModel):
    def by_name(self) -> dict[str, int | float | str]:
        """The workings exactly as they are stored."""
        return self.model_dump(mode="json", exclude_none=True)


class NoWorkings(Workings):
    """The entries are amounts taken directly from the actuals, the roll-forward or an earlier event."""


NO_WORKINGS = NoWorkings.model_construct()
