"""Lives with known rates, which rise smoothly with age. Nothing here comes from hale."""

import numpy as np
import pandas as pd
from scipy.integrate import solve_ivp

STATES = np.array(["well", "ill", "dead"])
# By state and next state: the rate at 70, its slope in age, and the factor for smokers.
AT_70 = np.array([[0, 0.04, 0.012], [0.15, 0, 0.07]])
SLOPE = np.array([[1, 0.06, 0.1], [-0.03, 1, 0.07]])
SMOKING = np.array([[1, 1.6, 1.8], [1, 1, 1.3]])


def true_years(smoker, age=65, last_age=120):
    """The years well, ill and alive of someone who is well, from Kolmogorov's equations."""

    def change(at, shares):
        flows = shares[:2, None] * AT_70 * SMOKING**smoker * np.exp(SLOPE * (at - 70))
        return [*(flows.sum(axis=0)[:2] - flows.sum(axis=1)), *shares[:2]]

    years = solve_ivp(change, (age, last_age), [1, 0, 0, 0], rtol=1e-9, atol=1e-12).y[2:, -1]
    return [*years, years.sum()]


def panel(size, seed):
    """People seen six times, about two years apart. A tenth of the later visits find no state."""
    random = np.random.default_rng(seed)
    age, smoker = random.uniform(60, 90, size), random.integers(2, size=size)
    state, who = (random.random(size) < 0.2).astype(int), np.arange(size)
    rows = [pd.DataFrame({"id": who, "age": age.copy(), "state": STATES[state]})]
    for _ in range(5):
        who = moving = np.flatnonzero(state < 2)
        visit = age + random.uniform(1.5, 2.5, size)
        while len(moving):
            slope = SLOPE[state[moving]]
            rate = AT_70[state[moving]] * SMOKING[state[moving]] ** smoker[moving, None]
            rate = rate * np.exp(slope * (age[moving, None] - 70))
            with np.errstate(divide="ignore", invalid="ignore"):  # some moves never come
                waits = np.log1p(slope * random.exponential(size=rate.shape) / rate) / slope
            waits = np.where(np.isnan(waits), np.inf, waits)
            comes = age[moving] + waits.min(axis=1)
            age[moving], moves = np.minimum(comes, visit[moving]), comes < visit[moving]
            state[moving[moves]] = waits.argmin(axis=1)[moves]
            moving = moving[moves & (state[moving] < 2)]
        seen = np.where((state < 2) & (random.random(size) < 0.1), "away", STATES[state])
        rows.append(pd.DataFrame({"id": who, "age": age[who], "state": seen[who]}))
    rows = pd.concat(rows, ignore_index=True)
    return rows.assign(smoker=smoker[rows["id"]])
