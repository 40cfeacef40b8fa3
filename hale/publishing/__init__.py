"""The command, running chapters, building the book, and how results appear on a page."""
