"""Files of EQ-5D answers and value sets."""
