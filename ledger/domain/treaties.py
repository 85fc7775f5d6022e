"""A cession: what one group of reinsurance held covers of one underlying group. It is a row of `reinsurance`."""

from pydantic import BaseModel, ConfigDict


class Cession(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    share: float  # of the underlying claims
    derive: bool = False  # a quota share, whose cash flows are that share of the underlying group's
    commission: float = 0.0  # of the ceded premium
    costs: bool = False  # the reinsurer also bears its share of expenses and acquisition cash flows
