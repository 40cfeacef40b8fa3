"""The EQ-5D, quality-adjusted life expectancy and the QALY shortfall."""
