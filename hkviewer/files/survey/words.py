"""Recognising answers in words: the usual English scales, and the words that are no answer."""

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from hkviewer.files.survey.columns import folded, tidy

LOW_SIDE = -1
HIGH_SIDE = 1


class _Poles(NamedTuple):
    """The two sides of a usual scale, by the end of the axis that each gets."""

    low: str
    high: str


_LEFT_RIGHT = _Poles("left", "right")
_LIBERAL_CONSERVATIVE = _Poles("liberal", "conservative")
_USUAL_POLES = (
    _Poles("agree", "disagree"),
    _LIBERAL_CONSERVATIVE,
    _Poles("progressive", "conservative"),
    _LEFT_RIGHT,
    _Poles("support", "oppose"),
    _Poles("favour", "oppose"),
    _Poles("favor", "oppose"),
    _Poles("approve", "disapprove"),
)

_UNQUALIFIED = 3
"""The strength of a pole on its own, such as "Agree"."""
_STRENGTHS = {
    "slightly": 1,
    "a little": 1,
    "lean": 1,
    "leans": 1,
    "leaning": 1,
    "somewhat": 2,
    "tend to": 2,
    "rather": 2,
    "partly": 2,
    "moderately": 2,
    "moderate": 2,
    "centre": 2,
    "center": 2,
    "of centre": 2,
    "of center": 2,
    "mostly": 2,
    "fairly": 2,
    "": _UNQUALIFIED,
    "strongly": 4,
    "very": 4,
    "far": 4,
    "hard": 4,
    "definitely": 4,
    "extremely": 5,
    "extreme": 5,
    "completely": 5,
    "totally": 5,
    "very strongly": 5,
}
"""How far from the middle of its scale an answer lies, by the words that qualify its pole."""

# These patterns match an answer as `_simplified` gives it.
_CENTRE = "cent(re|er|rist)"
_MIDDLE_WORD = rf"(moderate|{_CENTRE}|middle( of the road)?)\b"
_SECOND_MIDDLE_WORD = rf" ?(or )?(middle of the road|{_CENTRE}|moderate)"
_MIDDLE = re.compile(
    rf"neutral|undecided|neither\b.*|{_MIDDLE_WORD} ?[,/;]?({_SECOND_MIDDLE_WORD})?"
)
"""Such as "Neutral", "Neither agree nor disagree" and "Moderate; middle of the road"."""
_REFUSAL_OPENINGS = (
    "do ?n[o'’]?t know",  # "do not", "don't" or "dont"
    "dk",
    "refus(ed|al|e)",
    "no answer",
    "not (applicable|asked|answered)",
    "inap(plicable)?",
    "(would )?(prefer|rather) not",
    "declined",
    "decline to",
    "skipped",
)
_REFUSAL = re.compile(rf"(i )?({'|'.join(_REFUSAL_OPENINGS)})\b.*")
_UNSURE = re.compile(r"(not sure|unsure|no opinion|other|none of|can.?t (choose|say)|haven.?t)\b.*")
"""Such as "Other (please specify)", "Can't choose" and "Haven't thought about it"."""
_FOREIGN_LEFT = ("links", "gauche", "izquierda", "sinistra", "esquerda")
_FOREIGN_RIGHT = ("rechts", "droite", "derecha", "destra", "direita")


def _simplified(answer: Any) -> str:
    """Return `answer` in lower case, without hyphens, outer full stops and the word "wing"."""
    text = folded(answer).replace("-", " ")
    text = re.sub(r"\bwing\b", "", text)
    return " ".join(text.strip(" .").split())


def is_refusal(answer: Any) -> bool:
    """Return whether `answer` says that no answer was given, as "Don't know" does."""
    return bool(_REFUSAL.fullmatch(_simplified(answer)))


def is_no_answer(answer: Any) -> bool:
    """Return whether `answer` is a refusal, or one like "Other" that is usually off the scale."""
    return is_refusal(answer) or bool(_UNSURE.fullmatch(_simplified(answer)))


def _rank(answer: Any, poles: _Poles) -> int | None:
    """Return where `answer` lies on the scale between `poles`, or None if it is not on it.

    The middle is 0, and the low side is negative: "Strongly agree" is −4, and "Disagree" is 3.
    """
    text = _simplified(answer)
    if _MIDDLE.fullmatch(text):
        return 0
    for side, pole in ((LOW_SIDE, poles.low), (HIGH_SIDE, poles.high)):
        rest, mentions = re.subn(rf"\b{pole}\b", "", text)
        if mentions != 1:
            continue
        qualifier = " ".join(rest.split())
        if qualifier in _STRENGTHS:
            return side * _STRENGTHS[qualifier]
    return None


def is_scale_word(answer: Any) -> bool:
    """Return whether `answer` belongs to one of the usual scales."""
    if _simplified(answer) in _FOREIGN_LEFT + _FOREIGN_RIGHT:
        return True
    return any(_rank(answer, poles) is not None for poles in _USUAL_POLES)


def side_named_by(answer: Any) -> int:
    """Return −1 if `answer` names the left end of a numbered scale, 1 for the right, or else 0.

    "Left" and "Very liberal" name an end, but a milder answer such as "Centre-left" does not.
    """
    for poles in (_LEFT_RIGHT, _LIBERAL_CONSERVATIVE):
        rank = _rank(answer, poles)
        if rank is not None and abs(rank) >= _UNQUALIFIED:
            return LOW_SIDE if rank < 0 else HIGH_SIDE

    text = _simplified(answer)
    if text in _FOREIGN_LEFT:
        return LOW_SIDE
    if text in _FOREIGN_RIGHT:
        return HIGH_SIDE
    return 0


def usual_order(answers: Iterable[Any]) -> list[str]:
    """Return those of `answers` that make up a usual scale, in order; or none if fewer than two do.

    An answer that nobody gave is added if somebody gave its opposite, so that the middle of the
    scale stays in the middle.
    """
    spellings = {folded(answer): tidy(answer) for answer in answers}
    ranks_by_poles = {poles: _ranks(spellings.values(), poles) for poles in _USUAL_POLES}
    best_poles = max(_USUAL_POLES, key=lambda poles: len(ranks_by_poles[poles]))
    ranks = ranks_by_poles[best_poles]

    all_in_the_middle = all(rank == 0 for rank in ranks.values())
    if len(ranks) < 2 or all_in_the_middle:
        return []

    completed = dict(ranks)
    for answer, rank in ranks.items():
        if -rank not in ranks.values():
            completed[_opposite(answer, best_poles)] = -rank
    return sorted(completed, key=lambda answer: completed[answer])


def _ranks(answers: Iterable[str], poles: _Poles) -> dict[str, int]:
    """Return the rank of each answer that is on the scale between `poles`."""
    ranks = {}
    for answer in answers:
        rank = _rank(answer, poles)
        if rank is not None:
            ranks[answer] = rank
    return ranks


def _opposite(answer: str, poles: _Poles) -> str:
    """Swap the pole in `answer` for the other, in the same case: "Far Left" gives "Far Right"."""

    def other_pole(match: re.Match[str]) -> str:
        pole = match[0]
        other = poles.high if pole.casefold() == poles.low else poles.low
        if pole.isupper():
            return other.upper()
        if pole.istitle():
            return other.title()
        return other

    return re.sub(rf"\b({poles.low}|{poles.high})\b", other_pole, answer, flags=re.IGNORECASE)
