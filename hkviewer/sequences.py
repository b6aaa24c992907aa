"""Dropping the repeats from a list, and cutting a text to a length."""

from collections.abc import Iterable
from typing import TypeVar

T = TypeVar("T")


def without_repeats(items: Iterable[T]) -> list[T]:
    """Return each distinct item once, in the order in which they first appear."""
    return list(dict.fromkeys(items))


def shortened(text: str, most_characters: int) -> str:
    """Return the text, or if it is too long its start and "…", which counts as one character."""
    if len(text) <= most_characters:
        return text
    return text[: most_characters - 1] + "…"
