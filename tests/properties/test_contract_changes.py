"""However contracts are changed, they earn what a premium that is written down day by day would."""

import random

import numpy as np
import pytest
from support.periods import market, terms
from support.simulation import seeds

from ledger.domain.dates import FOREVER, NO_DATE, parse_day
from ledger.valuation.contracts import catch_up, written

NEW_YEAR = parse_day("2024-01-01")
CLOSES = [NEW_YEAR + 45 * period for period in range(1, 14)]


def draw_states(dice, term):
    """A premium changes only while there is no cancellation, so that no state is read as a retained premium."""
    start = NEW_YEAR + dice.randrange(200)
    state = {"term": term, "start_date": start, "end_date": start + dice.choice([0, 180, 364]), "premium": 1000.0}
    state |= {"cancellation_date": NO_DATE, "effective_date": NO_DATE}
    first, *later = sorted(dice.sample([NO_DATE, *(close + 1 for close in CLOSES)], dice.randint(1, 5)))
    states = [state | {"booking_date": first}]
    for booked in later:
        state = states[-1] | {"booking_date": booked, "effective_date": NO_DATE, "cancellation_date": NO_DATE}
        if dice.random() < 0.3:
            state["cancellation_date"] = dice.randint(start - 1, state["end_date"])
        else:
            state["premium"] += dice.choice([0, 300, -150])
            state["effective_date"] = dice.choice([NO_DATE, start + dice.randint(-20, 400)])
            state["end_date"] = dice.choice([state["end_date"], start + dice.randint(0, 500)])
        states.append(state)
    return states


def spread(by_day, amount, first_day, last_day):
    days = range(min(first_day, last_day), last_day + 1)
    for day in days:
        by_day[day] = by_day.get(day, 0) + amount / len(days)


def earned_day_by_day(states, through, known_on):
    states = [state for state in states if max(state["booking_date"], state["start_date"]) <= known_on]
    pieces, premium, end = [], 0, None
    for state in states:
        booked, start = state["booking_date"], state["start_date"]
        if state["end_date"] != end:
            end = state["end_date"]
            for piece in pieces:
                if unearned := [day for day in piece if day >= booked]:
                    spread(piece, sum(map(piece.pop, unearned)), min(unearned), end)
        takes_effect = booked if state["effective_date"] == NO_DATE else state["effective_date"]
        pieces.append({})
        spread(pieces[-1], state["premium"] - premium, start if state is states[0] else max(takes_effect, start), end)
        premium = state["premium"]
    cancelled = states[-1]["cancellation_date"] if states else NO_DATE
    last_day = min(through, cancelled if NO_DATE < cancelled <= known_on else FOREVER)
    return sum(amount for piece in pieces for day, amount in piece.items() if day <= last_day)


@pytest.mark.parametrize("seed", seeds(range(2)))
def test_layers_earn_what_each_day_would(seed):
    dice = random.Random(seed)
    by_term = [draw_states(dice, 3 * number) for number in range(25)]
    rows = {name: np.array([state[name] for states in by_term for state in states]) for name in by_term[0][0]}
    basis = (terms(model="PAA", earning="days"), market())

    def expected(through, known_on):
        return sum(earned_day_by_day(states, through, known_on) for states in by_term)

    for previous, close in zip(CLOSES, CLOSES[1:], strict=False):
        assert written(rows, close, *basis)[:2] == pytest.approx((expected(FOREVER, close), expected(close, close)))
        caught_up = expected(previous, close) - expected(previous, previous)
        assert catch_up(rows, previous, close, *basis).premium == pytest.approx(caught_up, abs=1e-6)
