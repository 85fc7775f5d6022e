"""Average accident dates. CIA: the Canadian Institute of Actuaries' educational note 222092 (June 2022)."""

import numpy as np
import pytest
from support.helpers import near

from ledger.domain.dates import parse_day
from ledger.valuation.coverage_units import UnitSchedule
from ledger.valuation.unexpired_cover import average_accident_date


@pytest.mark.parametrize(
    ("written", "term", "valued", "expected"),
    [((0, 1), 1, "2023-12-31", 0.3333), ((0, 1), 1, "2024-06-30", 0.1667), ((0.5, 1), 0.5, "2023-12-31", 0.1667)]
    + [((1, 14 / 12), 1, "2023-12-31", 0.5833)],
)
def test_cia_section_7_average_accident_dates(written, term, valued, expected):
    edges = 2023 + np.linspace(*written, 2001)
    starts = (edges[1:] + edges[:-1]) / 2
    last_days = parse_day("2023-01-01") + np.ceil((starts + term - 2023) * 365.5).astype(int)
    cover = UnitSchedule(starts, starts + term, last_days, np.ones(2000))
    assert average_accident_date([cover], parse_day(valued)) == near(expected, 0.0001)
