"""From a file of deaths or death rates to life tables."""
