"""TRANSITIONAL: see savings_estimates and savings_scenarios."""

from ifrs17.actuarial.savings_estimates import MODEL_POINTS  # noqa: F401
from ifrs17.actuarial.savings_scenarios import SCENARIOS  # noqa: F401
