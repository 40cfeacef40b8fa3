"""Let the death rate go on rising within the last, open age band.

The band's one rate is a mean over very different ages. It is replaced by a logistic curve, which
rises as the rate did over the 20 years before, and levels off towards 1 a year. The curve's height
leaves the population's life expectancy at the start of the band as it was.
"""

import numpy as np
from scipy.optimize import brentq
from scipy.special import expit, exprel, logit

from hale.core.bands import Array

_SLOPE_YEARS = 20
_ADULT = 30  # a younger band says nothing of the pace of ageing


def ageing(starts: np.ndarray, rates: Array, ages: range) -> Array:
    """What the rate is multiplied by at each of `ages`, from the bands' first ages and `rates`.

    It is 1 throughout unless two closed bands of adults show a rise.
    """
    times = np.ones(len(ages))
    middles, oldest = (starts[:-1] + starts[1:]) / 2, starts[-1]
    used = middles > oldest - _SLOPE_YEARS
    used[-2:] = True
    used &= middles >= _ADULT
    if used.sum() < 2 or oldest >= ages.stop:
        return times
    slope = np.polyfit(middles[used], logit(rates[:-1][used]), 1)[0]
    if slope < 1e-9:
        return times
    rise = slope * np.arange(ages.stop - oldest)
    flat = _years(np.full(len(rise), rates[-1]))
    level = logit(rates[-1])
    height = brentq(lambda a: _years(expit(a + rise)) - flat, level - rise[-1] - 1, level + 1)
    curve = expit(height + rise)[-len(ages) :]
    times[-len(curve) :] = curve / rates[-1]
    return times


def _years(rates: Array) -> float:
    """The years lived under a rate for each year."""
    return float(np.exp(rates - rates.cumsum()) @ exprel(-rates))
