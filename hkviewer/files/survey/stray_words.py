"""Words in a column of numbers, such as "Left", 1, 2, …, 9, "Right".

Words that name the ends of the scale are read as those ends. Any others that seem to be answers
on the scale stop the import, since their rows would otherwise be dropped.

A side is −1 for the low end of the scale, and 1 for the high end.
"""

from collections import Counter

from hkviewer.errors import InputError, Name
from hkviewer.files.survey.columns import NUMBER_LIKE, Table, folded, tidy
from hkviewer.files.survey.scales import Scale
from hkviewer.files.survey.words import (
    HIGH_SIDE,
    LOW_SIDE,
    is_scale_word,
    side_named_by,
    usual_order,
)

_LONGEST_SCALE_TO_SPELL_OUT = 20
_SHORTEST_SCALE_WITH_UNKNOWN_ENDS = 4
_MAX_QUOTED_WORDS = 4


def place_stray_words(
    table: Table, scale: Scale, words: Counter[str], numbers: set[float]
) -> dict[str, float]:
    """Return the end of `scale` that a word stands for, for those `words` that stand for one.

    `words` counts the column's answers that are not numbers, with their case folded. `numbers` are
    the values on the scale that its other answers have.

    Raises:
        InputError: Other words seem to be part of the scale.
    """
    ends = _words_for_ends(table, scale, words, numbers)
    other_words = Counter({word: count for word, count in words.items() if word not in ends})
    suspects = _likely_scale_words(scale, other_words, numbers | set(ends.values()))
    if suspects:
        raise _dropped_words_error(table, scale, suspects, has_numbers=bool(numbers))
    return ends


def _words_for_ends(
    table: Table, scale: Scale, words: Counter[str], numbers: set[float]
) -> dict[str, float]:
    """Find a word for each end of the scale that nobody gave as a number."""
    if not numbers or not words:
        return {}
    levels = table.levels.get(scale.name, [])
    low, high = scale.ends

    ends = {}
    for side, end in ((LOW_SIDE, low), (HIGH_SIDE, high)):
        candidates = [word for word in words if side_named_by(word) == side]
        if not candidates:
            level = _level_at_end(levels, side, end)
            candidates = [word for word in words if word == level]
        if len(candidates) == 1 and end not in numbers:
            ends[candidates[0]] = end
    return ends


def _level_at_end(levels: list[str], side: int, end: float) -> str | None:
    """Return the folded word that the file's own order of answers puts at one `end` of the scale.

    This works in any language. On a scale of 0 to 10, the `levels` "Nada", 1, …, 9, "Todo" put
    "Nada" at 0 and "Todo" at 10. They must start with a word.
    """
    numbered = [index for index, level in enumerate(levels) if NUMBER_LIKE.fullmatch(level)]
    if not numbered or numbered[0] == 0:
        return None

    outermost = numbered[0] if side == LOW_SIDE else numbered[-1]
    one_step_inside = end - side
    is_next_to_end = levels[outermost] == f"{one_step_inside:g}"
    beyond = outermost + side
    if is_next_to_end and beyond < len(levels):
        return folded(levels[beyond])
    return None


def _likely_scale_words(scale: Scale, words: Counter[str], numbers: set[float]) -> list[str]:
    """Return those `words` that seem to be answers on the scale."""
    known_words = [word for word in words if is_scale_word(word)]
    if known_words:
        return known_words

    # Unknown words may stand for an end that nobody gave, if somebody gave the number next to it.
    is_too_short = scale.length < _SHORTEST_SCALE_WITH_UNKNOWN_ENDS
    if is_too_short or not all(value.is_integer() for value in numbers):
        return []
    low, high = scale.ends
    missing_ends = 0
    if low not in numbers and low + 1 in numbers:
        missing_ends += 1
    if high not in numbers and high - 1 in numbers:
        missing_ends += 1
    if missing_ends == 0:
        return []

    # If only one end is missing, a word must be commoner to be suspected.
    min_count = 1 if missing_ends == 2 else 3
    common_words = [word for word, count in words.most_common(2) if count >= min_count]
    return common_words if len(common_words) >= missing_ends else []


def _dropped_words_error(
    table: Table, scale: Scale, suspects: list[str], *, has_numbers: bool
) -> InputError:
    """Return an error that quotes the folded `suspects`, and shows how to list the answers."""
    cells = table.labelled_cells(scale.name)
    distinct_cells = set(cells)
    spellings = {folded(cell): tidy(cell) for cell in distinct_cells}
    spelt_suspects = [spellings[word] for word in suspects]
    suspect_cells = {cell for cell in distinct_cells if folded(cell) in suspects}
    first_row = min(row for row, cell in enumerate(cells) if cell in suspect_cells)

    if has_numbers and scale.length <= _LONGEST_SCALE_TO_SPELL_OUT:
        answers = _numbers_with_worded_ends(scale, spellings, spelt_suspects)
    else:
        answers = usual_order(spellings.values()) or spelt_suspects
    example = f'--column "{scale.name}={"|".join(answers)}"'

    quoted = ", ".join(f"“{word}”" for word in spelt_suspects[:_MAX_QUOTED_WORDS])
    return InputError(
        f"in the column '{scale.name}', words that seem to be part of the scale would be dropped: "
        f"{quoted}, first in {table.place_of(first_row)}.",
        source=table.source,
        mend=(
            "List all of its answers in their order",
            Name(f", like {example} (in Python, as a list)", key="columns", plain=""),
            ". Any that you do not list are left out.",
        ),
    )


def _numbers_with_worded_ends(
    scale: Scale, spellings: dict[str, str], suspects: list[str]
) -> list[str]:
    """List the scale's whole numbers, with a word in place of an end that nobody gave as a number.

    `spellings` holds all the answers in the column, by their folded text.
    """
    low, high = scale.ends
    numbers = [f"{value:g}" for value in range(int(low), int(high) + 1)]
    end_words = [word for word in spellings.values() if side_named_by(word)]
    words = sorted(end_words or suspects, key=side_named_by)

    first = numbers[0]
    if first not in spellings and side_named_by(words[0]) != HIGH_SIDE:
        first = words[0]
    last = numbers[-1]
    if last not in spellings and words[-1] != first:
        last = words[-1]
    return [first, *numbers[1:-1], last]
