"""The crosswalk of van Hout et al. (2012): five-level states under a three-level value set."""

from functools import reduce

import numpy as np
import pandas as pd

from hale.quality.eq5d import state_values
from hale.quality.terms import DIMENSIONS, all_states


def crosswalked(value_set: pd.Series, chances: pd.DataFrame) -> pd.Series:
    """A five-level value set that lists every state, with its expected three-level loss.

    `chances` has a row for each dimension and five-level answer, and a column for each three-level
    answer that the same person might give. The dimensions are taken as independent.
    """
    by_state = reduce(np.kron, (chances.loc[dimension].to_numpy() for dimension in DIMENSIONS))
    losses = by_state @ (1 - state_values(value_set).to_numpy())
    return pd.Series(losses, all_states(5).index.rename("term"), name="decrement")
