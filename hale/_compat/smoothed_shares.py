"""The first release's chapter on compression turned two Danish shares into a curve."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.special import expit

from hale.core.bands import Array
from hale.publishing.chapters.compression_contrast import AGES, OLD, Contrast, Group

_LEVEL_FROM = 90  # a smoothed share stops rising here


def smoothed(contrast: Contrast) -> Contrast:
    """With ill health on logistic curves in age, and the same unhealthy years on each side of 65.

    Two shares do not fix a shape. This one suits them as well as a step does.
    """
    return Contrast(_smoothed(contrast.never), _smoothed(contrast.smokers))


def _smoothed(group: Group) -> Group:
    decades = (np.minimum(AGES.to_numpy(), _LEVEL_FROM) - OLD) / 10
    years, ill = group.years.to_numpy(), group.ill.to_numpy()
    late = years * (AGES >= OLD)

    def curve(slope: float) -> Array:  # with the right total
        level = brentq(lambda a: years @ (expit(a + slope * decades) - ill), -60, 60)
        return np.asarray(expit(level + slope * decades))

    slope = brentq(lambda b: late @ (curve(b) - ill), -5, 5)
    return replace(group, ill=pd.Series(curve(slope), AGES))
