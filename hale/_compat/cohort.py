"""The cohort model's names as released chapters know them."""

import pandas as pd

from hale.cohort.class_change import Move
from hale.cohort.conventions import PAPER, PROGRAM
from hale.datasets.dutch import curves

Change = Move
CONVENTIONS = {"program": PROGRAM, "paper": PAPER}  # those chapters count on there being two


def results_on_rivm_files() -> pd.DataFrame:
    return curves.results_on_rivm_files().loc[list(CONVENTIONS)]
