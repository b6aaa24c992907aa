"""Warning of numbers on the command line that would pass for other ones.

A command means the same in every locale: the decimal mark is a point, and a comma separates values.
Most numbers that are written otherwise fail to parse, but a few parse as something else: 10.000 as
ten, and 0,05 as two values. Those get a warning. They are not refused, because a script may mean
them just as they are read.

In each function, `argument` is the flag with its value, as the warning quotes it.
"""

import re
from argparse import Namespace

from hkviewer.errors import warn

_WHOLE_NUMBER_KEYS = ("voters.count", "election.seats", "sweep.repeats", "run.seed")
_POINT_FOR_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.000")  # 10.000
_COMMA_BEFORE_ZERO = re.compile(r"\d+,0\d+")  # 1,000 or 0,05
_COMMA_BEFORE_ONLY_ZEROS = re.compile(r",0+\b")  # The end of 100,000
_LIST_OF_WHOLE_NUMBERS = re.compile(r"\d{1,9}(,\d{1,9})+")  # 0,1,0,2


def check_numbers(flags: Namespace) -> None:
    """Warn of each number that may be misread. No command has all of the flags that are checked."""
    for setting in getattr(flags, "set", []):
        _check_setting(setting, f"--set {setting}")
    for setting in getattr(flags, "at", []):
        _check_setting(setting, f"--at {setting}")
    for setting in getattr(flags, "vary", []):
        _check_range(setting, f"--vary {setting}")

    times = getattr(flags, "times", "")
    _warn_of_comma_in_number(times, f"--times {times}")
    _warn_if_unordered(times, f"--times {times}")


def _check_setting(setting: str, argument: str) -> None:
    """Check KEY=VALUE."""
    key, _, value = setting.partition("=")
    if key.strip() in _WHOLE_NUMBER_KEYS:
        _warn_of_point_for_thousands(value, argument)


def _check_range(setting: str, argument: str) -> None:
    """Check KEY=FROM:TO:COUNT, or KEY=A,B,C."""
    key, _, values = setting.rpartition("=")
    key = key.strip()
    _warn_of_comma_in_number(values, argument)

    if key in _WHOLE_NUMBER_KEYS:
        _warn_of_point_for_thousands(values, argument)
    elif values.count(":") >= 2:
        _start, _stop, count, *_ = values.split(":")
        _warn_of_point_for_thousands(count, argument)

    if key != "run.seed":  # Seeds come in any order.
        _warn_if_unordered(values, argument)


def _warn_of_point_for_thousands(counts: str, argument: str) -> None:
    """Warn of a count such as 10.000, which is ten here, but ten thousand in many countries."""
    for part in re.split("[:,]", counts):
        count = part.strip()
        if _POINT_FOR_THOUSANDS.fullmatch(count):
            as_read = count.removesuffix(".000")
            as_thousands = count.replace(".", "")
            warn(
                f"{argument}: {count} is read as {as_read}. "
                f"If you mean {as_thousands}, leave the point out."
            )


def _warn_of_comma_in_number(values: str, argument: str) -> None:
    """Warn of a list such as 1,000 or 0,05, in which a comma seems to be part of one number."""
    suspect = _COMMA_BEFORE_ZERO.search(values)
    if not suspect or _is_padded_with_zeros(values):
        return
    warn(
        f"{argument}: a comma separates values here, so {suspect[0]} is read as two numbers. "
        "Write one number like 1000 or 0.05."
    )


def _is_padded_with_zeros(values: str) -> bool:
    """Whether it is a list like 005,010,020, and not a number like 100,000."""
    lengths = {len(word) for word in values.replace(",", " ").split()}
    return len(lengths) == 1 and not _COMMA_BEFORE_ONLY_ZEROS.search(values)


def _warn_if_unordered(values: str, argument: str) -> None:
    """Warn of whole numbers that go up and down, as 0,1,0,2 does if it stands for 0.1 and 0.2."""
    if not _LIST_OF_WHOLE_NUMBERS.fullmatch(values):
        return
    words = values.split(",")
    numbers = [int(word) for word in words]
    rises = numbers == sorted(set(numbers))
    falls = numbers == sorted(set(numbers), reverse=True)
    if rises or (falls and len(numbers) > 2):  # A falling pair, such as 12,5, may be 12.5.
        return
    warn(
        f"{argument} is read as {len(words)} numbers: {'; '.join(words)}. "
        "The decimal mark is a point here, as in 12.5."
    )
