"""The standard pictures, each on a Matplotlib Axes."""
