"""The commands: words in, one call, text out. ``main`` gathers them."""
