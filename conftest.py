"""Every example in a docstring may use ``hale``, ``np`` and ``pd`` without importing them."""

import sys

import numpy as np
import pandas as pd
import pytest

import hale

# In a terminal, pandas would fit the examples' tables to its width.
pd.set_option("display.max_columns", 20, "display.width", 120)


@pytest.fixture(autouse=True)
def _usual_imports(doctest_namespace):
    doctest_namespace.update(hale=hale, np=np, pd=pd)
    yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")  # so that the next example draws on empty axes
