"""Bundled and optional data, ready to use."""
