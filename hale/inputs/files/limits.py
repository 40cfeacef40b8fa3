"""The largest inputs that are read. Each is checked before the work that it guards."""

from hale.errors import InputError

ROWS = 10_000_000
COLUMNS = 16_384  # as many as a worksheet has
BYTES = 1_000_000_000
UNPACKED_BYTES = 500_000_000  # a full worksheet of ten columns is about 400 MB
UNPACKING_RATIO = 100  # real workbooks unpack to between 5 and 30 times their size
CELLS = 50_000_000  # of a worksheet, from A1 to its last row and column; or read from a data file
GROUPS = 50_000
OLDEST_AGE = 130


def check_rows(name: str, count: int) -> None:
    if count > ROWS:
        raise InputError(
            f"{name} has {count:,} rows, and the limit is {ROWS:,}. Split it by group."
        )


def check_cells(name: str, rows: int, columns: int) -> None:
    if rows * columns > CELLS:
        raise InputError(
            f"{name} has {rows:,} rows and {columns:,} columns, and the limit is {CELLS:,} cells. "
            "Remove what is not needed, or save it as CSV."
        )
