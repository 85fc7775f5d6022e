"""The book's settings: the one row of the table `settings`. A book without it has these defaults."""

from enum import StrEnum

from pydantic import BaseModel, ConfigDict

from ledger.domain.accident_periods import DECEMBER


class FlowRate(StrEnum):
    """The exchange rate at which cash and new business are translated."""

    AVERAGE = "average"  # the period's
    TRANSACTION = "transaction"  # the day's


class Settings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    entity: str = ""
    reporting_currency: str = ""  # blank: nothing is translated
    decimals: int = 0  # of the reporting currency, stored so that a later table of currencies cannot change a book
    fx_flows: FlowRate = FlowRate.AVERAGE
    year_end: int = DECEMBER  # the last month of the financial year, which accident years follow

    def untranslated(self) -> "Settings":
        """For measuring in each group's own currency alone."""
        return Settings(year_end=self.year_end)
