"""Age bands, the life table, survey estimates, Sullivan's method and the split of a gap."""
