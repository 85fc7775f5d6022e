"""One savings contract, and the summary of its projection."""

import pandas as pd

from ifrs17 import project_savings

POINT = {
    "group": "G",
    "term": 15,
    "initial_premium": 10_000,
    "premium": 1000,
    "premium_years": 5,
    "guaranteed_rate": 0.01,
}
CURVE = pd.DataFrame({"term": [1, 10], "rate": [0.02, 0.03]})


def summary(point=POINT, curve=CURVE, **options):
    return project_savings(pd.DataFrame([point]), "2023-01-01", curve, **options)["summary"].iloc[0, 1:].astype(float)
