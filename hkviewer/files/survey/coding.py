"""What each answer in a column is worth on its scale, whether it is a number, a code or words."""

import re
from collections import Counter
from difflib import get_close_matches
from typing import Any

from hkviewer.errors import InputError, Name
from hkviewer.files.survey.answers import is_blank, numbers_in
from hkviewer.files.survey.columns import NUMBER_LIKE, Table, folded, tidy
from hkviewer.files.survey.scales import Scale
from hkviewer.files.survey.words import end_of, is_no_answer, is_refusal, is_scale_word, usual_order

BLANK, NOT_A_NUMBER, SEVERAL = "blank or NA", "not a number", "several answers"
NOT_LISTED, NO_ANSWER = "not on the list of answers", "labelled as no answer"
Coding = dict[Any, float | str]
"""For each distinct cell, its value, or else the reason why it has none."""


def relabelled(labels: dict[Any, str]) -> dict[Any, float]:
    """Return what codes stand for, if their `labels` are other numbers; or else nothing."""
    shown = {
        code: float(text.replace(",", ".").replace("−", "-"))
        for code, label in labels.items()
        if isinstance(code, int | float)
        and re.fullmatch(r"[-+−]?\d+([.,]\d+)?", text := tidy(label))
    }
    offsets = {number - code for code, number in shown.items()}
    if len(shown) < 2 or offsets == {0}:
        return {}
    if len(offsets) > 1:
        return shown
    (offset,) = offsets  # Then the ends, which may be words, are shifted too.
    ends = (min(shown) - 1, max(shown) + 1)
    return shown | {c: c + offset for c in ends if c in labels and not is_no_answer(labels[c])}


def _from_labels(table: Table, scale: Scale, values: dict[Any, float]) -> Coding:
    """Changes to `values`, the codes of a column, by what their labels say."""
    labels, changes = table.labels.get(scale.name, {}), Coding()
    if numbers := relabelled(labels):
        spans = [f"{min(each):g} to {max(each):g}" for each in (numbers, numbers.values())]
        as_codes = all(map(scale.holds, numbers)) and not all(map(scale.holds, numbers.values()))
        used = "The codes fit the scale, and were used." if as_codes else "The labels were used."
        table.notes.append(
            f"In '{scale.name}', the codes {spans[0]} are labelled {spans[1]}. {used}"
        )
        if not as_codes:
            changes = {code: numbers.get(code, NOT_A_NUMBER) for code in values if code in labels}
    for code, value in values.items():
        if is_refusal(labels.get(code)) and (scale.holds(value) or code in changes):
            changes[code] = NO_ANSWER
    return changes


def _named_ends(
    table: Table, scale: Scale, words: Counter[str], seen: set[float]
) -> dict[str, float]:
    """The folded `words` that stand for the scale's ends, where no number in `seen` does."""
    levels, found = table.levels.get(scale.name, []), {}
    numbered = [i for i, level in enumerate(levels) if NUMBER_LIKE.fullmatch(level)]
    for side, end in zip((-1, 1), scale.ends, strict=True):
        named = [word for word in words if end_of(word) == side]
        if numbered and numbered[0] and not named:  # The file's own order tells, in any language.
            inner = numbered[0 if side < 0 else -1]
            beside = [folded(level) for level in levels[inner + side :][:1]]
            named = [w for w in beside if w in words and levels[inner] == f"{end - side:g}"]
        if len(named) == 1 and end not in seen:
            found[named[0]] = end
    return found


def _part_of_scale(scale: Scale, words: Counter[str], seen: set[float]) -> list[str]:
    """Those of the unread `words` that seem to be answers on `scale`, given the numbers `seen`."""
    low, high = scale.ends
    if known := [word for word in words if is_scale_word(word)]:
        return known
    if not seen or high - low < 4 or not all(value.is_integer() for value in seen):
        return []
    gaps = [
        end
        for end, inner in ((low, low + 1), (high, high - 1))
        if end not in seen and inner in seen
    ]
    common = [word for word, count in words.most_common(2) if count >= (1 if len(gaps) == 2 else 3)]
    return common if gaps and len(common) >= len(gaps) else []


def _refuse_words(table: Table, scale: Scale, suspects: list[str], numbered: bool) -> InputError:
    cells, name = table.words(scale.name), scale.name
    spelt = {folded(cell): tidy(cell) for cell in set(cells)}
    row = next(row for row, cell in enumerate(cells) if folded(cell) in suspects)
    listed = usual_order(spelt.values()) or [spelt[word] for word in suspects]
    low, high = scale.ends
    if numbered and high - low <= 20:
        numbers, ends = (
            [f"{x:g}" for x in range(int(low), int(high) + 1)],
            [spelt[w] for w in suspects],
        )
        named = [word for word in spelt.values() if end_of(word)] or ends
        named.sort(key=end_of)
        first = named[0] if numbers[0] not in spelt and end_of(named[0]) <= 0 else numbers[0]
        last = named[-1] if numbers[-1] not in spelt and named[-1] != first else numbers[-1]
        listed = [first, *numbers[1:-1], last]
    shown = ", ".join(f"“{spelt[word]}”" for word in suspects[:4])
    example = f'--column "{name}={"|".join(listed)}"'
    return InputError(
        f"in the column '{name}', words that seem to be part of the scale would be dropped: "
        f"{shown}, first in {table.place_of(row)}.",
        source=table.source,
        mend=(
            "List all of its answers in their order",
            Name(f", like {example} (in Python, as a list)", "columns", ""),
            ". Any that you do not list are left out.",
        ),
    )


def _numbered(table: Table, scale: Scale, decimal: str | None) -> Coding:
    values, several = numbers_in(table, scale.name, decimal, scale.ends)
    counts, labels = Counter(table.columns[scale.name]), table.labels.get(scale.name, {})
    coding: Coding = {
        cell: BLANK if is_blank(cell) else NOT_A_NUMBER for cell in counts.keys() - values
    }
    coding |= values | dict.fromkeys(several, SEVERAL) | _from_labels(table, scale, values)
    unread = {c: folded(labels.get(c, c)) for c, value in coding.items() if value == NOT_A_NUMBER}
    words = Counter[str]()
    for cell, word in unread.items():
        if re.search(r"[^\W\d]", word) and not is_no_answer(word) and word != folded(scale.name):
            words[word] += counts[cell]
    seen = {value for value in coding.values() if isinstance(value, float) and scale.holds(value)}
    ends = _named_ends(table, scale, words, seen) if seen and words else {}
    rest = Counter({word: count for word, count in words.items() if word not in ends})
    if suspects := _part_of_scale(scale, rest, seen | set(ends.values())):
        raise _refuse_words(table, scale, suspects, bool(seen))
    if ends:
        spelt = {word: tidy(labels.get(cell, cell)) for cell, word in unread.items()}
        told = " and ".join(f"“{spelt[word]}” as {end:g}" for word, end in ends.items())
        table.notes.append(f"The ends of '{scale.name}' are words: it was read with {told}.")
    return coding | {cell: ends[word] for cell, word in unread.items() if word in ends}


def _worded(table: Table, scale: Scale) -> Coding:
    places = {folded(label): float(place) for place, label in enumerate(scale.labels, 1)}
    labels, coding = table.labels.get(scale.name, {}), Coding()
    for cell in set(table.columns[scale.name]):
        word = folded(labels.get(cell, cell))
        parts = [part.strip() for part in re.split("[,;]", word)]
        several = len(parts) > 1 and all(part in places for part in parts)
        reason = BLANK if is_blank(cell) else SEVERAL if several else NOT_LISTED
        coding[cell] = places.get(word, places.get(folded(cell), reason))
    used, unlisted = set(coding.values()), [c for c, why in coding.items() if why == NOT_LISTED]
    unused = {folded(x): x for place, x in enumerate(scale.labels, 1) if place not in used}
    for answer in (tidy(labels.get(cell, cell)) for cell in unlisted[:200] if unused):
        for near in get_close_matches(answer.casefold(), unused, 1, 0.88):
            if not (is_scale_word(near) and is_scale_word(answer)) and not near.isdecimal():
                raise InputError(
                    f"in the column '{scale.name}', nobody answered “{unused[near]}”, and "
                    f"“{answer}” would be dropped.",
                    source=table.source,
                    mend="Spell it as the file does.",
                )
    return coding


def coding_of(table: Table, scale: Scale, decimal: str | None) -> Coding:
    """Return what each cell of the column of `scale` in `table` is worth, and add to its notes.

    `decimal` is the decimal mark, or None to tell it from the column. Words that seem to be part of
    a numbered scale, but cannot be placed on it, raise InputError.
    """
    return _worded(table, scale) if scale.labels else _numbered(table, scale, decimal)
