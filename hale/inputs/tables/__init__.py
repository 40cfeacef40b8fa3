"""From sheets of text to tables with named columns, age bands and groups."""
