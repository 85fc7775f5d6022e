"""The command `project-savings`, whose output is a book's input."""

import pandas as pd
from support.helpers import balance, flat, group, near, run
from support.savings import POINT, summary


def test_its_output_loads_and_the_csm_is_the_value_of_new_business(book, tmp_path):
    pd.DataFrame([POINT]).to_csv(tmp_path / "points.csv", index=False)
    result = run(
        book,
        "project-savings",
        tmp_path / "points.csv",
        "--at",
        "2023-01-01",
        "--curve",
        "3%",
        "--into",
        tmp_path / "out",
    )
    assert result.exit_code == 0
    book.load(
        tmp_path / "out/cashflows.csv", groups=group(model="VFA", curve="base"), curves=flat({"2023-01-01": 0.03})
    )
    assert balance(book, "csm", "2023-01-01") == near([summary(curve=0.03)["new_business_value"]], 0.1)
