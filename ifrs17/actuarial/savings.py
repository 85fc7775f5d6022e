"""TRANSITIONAL: see savings_contract."""

from ifrs17.actuarial.savings_contract import ModelPoint, project  # noqa: F401
