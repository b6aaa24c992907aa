"""Warning of numbers on the command line that would pass for other ones.

A command means the same in every locale: the decimal mark is a point, and a comma separates values.
Most numbers that are written otherwise fail to parse. These are the ones that would not. They are
not refused, because a script may mean them just as they are read.
"""

import re
from argparse import Namespace

from hkviewer.errors import warn

_COUNTED = ("voters.count", "election.seats", "sweep.repeats", "run.seed")
_LIKE_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.000")


def _check_count(text: str, given: str) -> None:
    """Warn of a count in `text` such as 10.000, which is ten here and ten thousand to many."""
    for word in re.split("[:,]", text):
        word = word.strip()
        if _LIKE_THOUSANDS.fullmatch(word):
            small = word.removesuffix(".000")
            large = word.replace(".", "")
            warn(f"{given}: {word} is read as {small}. If you mean {large}, leave the point out.")


def _check_list(text: str, given: str) -> None:
    """Warn of a list in `text` such as 1,000 or 0,05, in which a comma is part of one number."""
    found = re.search(r"\d+,0\d+", text)
    if not found:
        return
    words = text.replace(",", " ").split()
    padded_alike = len({len(word) for word in words}) == 1
    if padded_alike and not re.search(r",0+\b", text):  # As in 005,010,020.
        return
    warn(
        f"{given}: a comma separates values here, so {found[0]} is read as two numbers. "
        "Write one number like 1000 or 0.05."
    )


def _warn_if_unordered(text: str, given: str) -> None:
    """Warn of whole numbers that go up and down, as 0,1,0,2 does if it stands for 0.1 and 0.2."""
    if not re.fullmatch(r"\d{1,9}(,\d{1,9})+", text):
        return
    words = text.split(",")
    numbers = [int(word) for word in words]
    rising = sorted(set(numbers))
    falling = len(numbers) > 2 and numbers == rising[::-1]
    if numbers != rising and not falling:
        warn(
            f"{given} is read as {len(words)} numbers: {'; '.join(words)}. "
            "The decimal mark is a point here, as in 12.5."
        )


def _check_range(setting: str) -> None:
    """Check what follows --vary: KEY=FROM:TO:COUNT, or KEY=A,B,C."""
    key, _, values = setting.rpartition("=")
    given = f"--vary {setting}"
    _check_list(values, given)
    if key.strip() in _COUNTED:
        _check_count(values, given)
    elif values.count(":") >= 2:
        _check_count(values.split(":")[2], given)
    if key.strip() != "run.seed":
        _warn_if_unordered(values, given)


def check_numbers(options: Namespace) -> None:
    """Warn of each number in the parsed `options` that may be misread."""
    for flag in ("set", "at"):
        for setting in getattr(options, flag, []):
            key, _, value = setting.partition("=")
            if key.strip() in _COUNTED:
                _check_count(value, f"--{flag} {setting}")
    for setting in getattr(options, "vary", []):
        _check_range(setting)
    times = getattr(options, "times", "")
    _check_list(times, f"--times {times}")
    _warn_if_unordered(times, f"--times {times}")
