"""Bundled data sets and the readers that check files from outside."""
