"""The largest inputs that are read. Each is checked before the work that it guards."""

ROWS = 10_000_000
COLUMNS = 16_384  # as many as a worksheet has
BYTES = 1_000_000_000
UNPACKED_BYTES = 500_000_000  # a full worksheet of ten columns is about 400 MB
UNPACKING_RATIO = 100  # real workbooks unpack to between 5 and 30 times their size
CELLS = 50_000_000  # in a worksheet, with the empty ones to the left of each row's last
GROUPS = 50_000
OLDEST_AGE = 130
