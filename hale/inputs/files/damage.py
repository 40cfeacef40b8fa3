"""One message for whatever a library raises on a file that it cannot read."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from hale.errors import InputError


@contextmanager
def reading(path: str, kind: str) -> Iterator[None]:
    """Also silence the library's remarks. One that is written in Rust fails by a panic."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        if "password" in f"{type(error).__name__} {error}".lower():
            raise InputError(f"{path} has a password. Save it without one.") from None
        raise InputError(
            f"{path} is damaged, or is no {kind}. Open it and save it again, or as CSV."
        ) from None
