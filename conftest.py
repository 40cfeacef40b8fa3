"""Every example in a docstring may use ``hale``, ``np`` and ``pd`` without importing them."""

import numpy as np
import pandas as pd
import pytest

import hale


@pytest.fixture(autouse=True)
def _usual_imports(doctest_namespace):
    doctest_namespace.update(hale=hale, np=np, pd=pd)
