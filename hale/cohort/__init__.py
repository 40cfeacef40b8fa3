"""The disease model: cohorts followed through life."""
