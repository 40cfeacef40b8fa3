"""The options of the table commands, from the words typed to what the readers take."""

import re
from collections.abc import Iterable
from typing import Any

from hale.errors import InputError


def parse_columns(settings: Iterable[str]) -> dict[str, str]:
    """Which heading stands for which name.

    >>> parse_columns(["healthy=Good health", "weight="])
    {'healthy': 'Good health', 'weight': ''}
    """
    columns: dict[str, str] = {}
    for name, own in (_pair(setting, "=", "--column", "healthy=srh") for setting in settings):
        if columns.setdefault(name, own) != own:
            raise InputError(
                f"--column gives {name} twice. Keep one. For a column of each sex, give "
                f"--column {name}=cells"
            )
    return columns


def parse_codes(settings: Iterable[str]) -> dict[str, dict[str, str]]:
    """What the codes in a column mean. A code may hold commas, and an empty meaning is missing.

    >>> parse_codes(["sex:1=male,2=female", "healthy:8="])
    {'sex': {'1': 'male', '2': 'female'}, 'healthy': {'8': ''}}
    >>> parse_codes(["disabled:Yes, limited=yes,Not limited=no"])
    {'disabled': {'Yes, limited': 'yes', 'Not limited': 'no'}}
    """
    codes: dict[str, dict[str, str]] = {}
    example = "sex:1=male,2=female"
    for setting in settings:
        column, pairs = _pair(setting, ":", "--codes", example)
        items = re.findall(r"([^=]*=[^,]*|.+),?", pairs) or [pairs]
        meanings = (_pair(item, "=", "--codes", example) for item in items)
        codes.setdefault(column, {}).update(meanings)
    return codes


def parse_where(settings: Iterable[str]) -> dict[str, list[str]]:
    """The values to keep in each column.

    >>> parse_where(["geo=FR", "geo=DE"])
    {'geo': ['FR', 'DE']}
    """
    where: dict[str, list[str]] = {}
    for name, value in (_pair(setting, "=", "--where", "geo=FR") for setting in settings):
        where.setdefault(name, []).append(value)
    return where


def parse_extend(text: str) -> Any:
    """The name of a rule, or ratios by age.

    >>> parse_extend("half"), parse_extend("0=1.01, 85=0.8")
    ('half', {0: 1.01, 85: 0.8})
    """
    if "=" not in text:
        return text.strip().lower()
    pairs = [_pair(item, "=", "--extend", "0=1.01,85=0.82") for item in parse_list(text)]
    try:
        ratios = {int(age): float(ratio) for age, ratio in pairs}
    except ValueError:
        ratios = {}
    if len(ratios) < len(pairs):
        raise InputError(f"--extend has {text!r}. Give each age once, as in: 0=1.01,85=0.82")
    return ratios


def parse_reference(text: str) -> dict[str, str]:
    """A grouping column, and the value that the others are compared with."""
    return dict([_pair(text, "=", "--compare", "sex=male")])


def parse_list(text: str) -> list[str]:
    """The items between commas."""
    return [item.strip() for item in text.split(",") if item.strip()]


def _pair(text: str, sign: str, option: str, example: str) -> tuple[str, str]:
    left, found, right = text.partition(sign)
    if not found or not left.strip():
        raise InputError(f"{option} has {text!r}. Write it as in: {option} {example}")
    return left.strip(), right.strip()
