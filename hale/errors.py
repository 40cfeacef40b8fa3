"""The errors that end a command with one message, and the hints that go with them."""

import re
from collections.abc import Hashable, Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """A value, file or parameter that cannot be used. The message names the place and the fix.

    Examples
    --------
    >>> try:
    ...     hale.life_table(pd.Series({60: 0.02, 70: -0.1}))
    ... except hale.InputError as error:
    ...     print(error)
    mx is -0.1 at age 70. A death rate cannot be negative.
    """


class BuildError(Exception):
    """A chapter or the book failed for a reason other than the user's input."""


class DownloadError(Exception):
    """A file could not be had intact. The message names it and the next step."""


def one_of(argument: str, value: object, valid: Iterable[object]) -> None:
    """Refuse a `value` of `argument` that is not among the `valid` ones, and list those.

    >>> one_of("sex", "men", ["male", "female"])
    Traceback (most recent call last):
    hale.errors.InputError: sex is 'men'. Choose from: 'male', 'female'.
    """
    choices = list(valid)
    if not isinstance(value, Hashable) or value not in choices:
        raise InputError(f"{argument} is {value!r}. Choose from: {', '.join(map(repr, choices))}.")


LESS_MEMORY = "Close other programs, or give a build or a sweep --jobs 1."
_SHORTAGES = {
    "No space left on device|Disk quota exceeded|not enough space on the disk": (
        "The disk is full. Free some space, there and in the temporary folder, and try again."
    ),
    "MemoryError|(?i:cannot allocate memory|out of memory|memory allocation)|bad_alloc|"
    "failed to map segment|can't start new thread|paging file is too small": (
        f"There is too little memory. {LESS_MEMORY}"
    ),
}


def shortage(said: str) -> str:
    """Advice, if what a failing program `said` shows a lack of disk space or of memory."""
    return next((advice for sign, advice in _SHORTAGES.items() if re.search(sign, said)), "")


def suggest(name: str, valid: Iterable[str]) -> str:
    """A sentence that offers the nearest valid name, or all of them when none is near.

    >>> suggest("rr_hevy", ["rr_ex", "rr_heavy"])
    'Did you mean rr_heavy?'
    """
    names = list(valid)
    near = get_close_matches(name.lower(), names, n=1)
    if near:
        return f"Did you mean {near[0]}?"
    return f"Choose from: {', '.join(names)}." if names else "There are none."
