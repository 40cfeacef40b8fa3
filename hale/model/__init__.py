"""The arithmetic: pure functions of NumPy and pandas objects, with no files and no plots."""
