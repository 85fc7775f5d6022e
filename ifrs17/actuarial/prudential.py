"""TRANSITIONAL: see profit_sharing_reserve, pension_margin and pension_stresses."""

from ifrs17.actuarial.pension_margin import GUARANTEES  # noqa: F401
from ifrs17.actuarial.pension_stresses import RATES  # noqa: F401
from ifrs17.actuarial.profit_sharing_reserve import SCHEDULE  # noqa: F401
