"""Answers in words: the usual English scales, and the words that are no answer."""

import re
from collections.abc import Iterable
from typing import Any

from hkviewer.files.survey.columns import folded, tidy

_POLES = (
    ("agree", "disagree"),
    ("liberal", "conservative"),
    ("progressive", "conservative"),
    ("left", "right"),
    ("support", "oppose"),
    ("favour", "oppose"),
    ("favor", "oppose"),
    ("approve", "disapprove"),
)
"""The two sides of each usual scale. The first gets the low end of the axis."""
_DEGREES = {
    **dict.fromkeys(("slightly", "a little", "lean", "leans", "leaning"), 1),
    **dict.fromkeys(("somewhat", "tend to", "rather", "partly", "moderately", "moderate"), 2),
    **dict.fromkeys(("centre", "center", "of centre", "of center", "mostly", "fairly"), 2),
    "": 3,
    **dict.fromkeys(("strongly", "very", "far", "hard", "definitely"), 4),
    **dict.fromkeys(("extremely", "extreme", "completely", "totally", "very strongly"), 5),
}
_MIDDLE = re.compile(
    r"neutral|undecided|neither\b.*|(moderate|cent(re|er|rist)|middle( of the road)?)\b ?[,/;]?"
    r"( ?(or )?(middle of the road|cent(re|er|rist)|moderate))?"
)
_REFUSAL = re.compile(
    r"(i )?(do ?n[o'’]?t know|dk|refus(ed|al|e)|no answer|not (applicable|asked|answered)"
    r"|inap(plicable)?|(would )?(prefer|rather) not|declined|decline to|skipped)\b.*"
)
_UNSURE = re.compile(r"(not sure|unsure|no opinion|other|none of|can.?t (choose|say)|haven.?t)\b.*")
_ENDS = {
    **dict.fromkeys(("links", "gauche", "izquierda", "sinistra", "esquerda"), -1),
    **dict.fromkeys(("rechts", "droite", "derecha", "destra", "direita"), 1),
}


def _plain(answer: Any) -> str:
    return " ".join(re.sub(r"\bwing\b", "", folded(answer).replace("-", " ")).strip(" .").split())


def is_refusal(answer: Any) -> bool:
    """Return whether `answer` says that no answer was given, as "Don't know" does."""
    return bool(_REFUSAL.fullmatch(_plain(answer)))


def is_no_answer(answer: Any) -> bool:
    """Return whether `answer` is a refusal, or one like "Other" that is usually off the scale."""
    return is_refusal(answer) or bool(_UNSURE.fullmatch(_plain(answer)))


def _rank(answer: Any, poles: tuple[str, str]) -> int | None:
    """Negative on the side of the first pole, 0 in the middle, and None if not on this scale."""
    text = _plain(answer)
    if _MIDDLE.fullmatch(text):
        return 0
    for sign, pole in zip((-1, 1), poles, strict=True):
        rest, found = re.subn(rf"\b{pole}\b", "", text)
        if found == 1 and (degree := _DEGREES.get(" ".join(rest.split()))):
            return sign * degree
    return None


def is_scale_word(answer: Any) -> bool:
    """Return whether `answer` belongs to one of the usual scales."""
    return _plain(answer) in _ENDS or any(_rank(answer, poles) is not None for poles in _POLES)


def end_of(answer: Any) -> int:
    """Return −1 if `answer` names the left end of a numbered scale, 1 for the right, or else 0."""
    ranks = (
        _rank(answer, poles) or 0 for poles in (("left", "right"), ("liberal", "conservative"))
    )
    return next(
        (rank // abs(rank) for rank in ranks if abs(rank) >= 3), _ENDS.get(_plain(answer), 0)
    )


def _mirrored(answer: str, poles: tuple[str, str]) -> str:
    def other(found: re.Match[str]) -> str:
        word = poles[found[0].casefold() == poles[0]]
        return word.upper() if found[0].isupper() else word.title() if found[0].istitle() else word

    return re.sub(rf"(?i)\b({'|'.join(poles)})\b", other, answer)


def usual_order(answers: Iterable[Any]) -> list[str]:
    """Return those of `answers` that make up a usual scale, in order; or none if fewer than two do.

    An answer that nobody gave is added if somebody gave its opposite, so that the middle of the
    scale stays in the middle.
    """
    distinct = list({folded(answer): tidy(answer) for answer in answers}.values())
    ranked = [{a: r for a in distinct if (r := _rank(a, poles)) is not None} for poles in _POLES]
    ranks, poles = max(zip(ranked, _POLES, strict=True), key=lambda pair: len(pair[0]))
    if len(ranks) < 2 or not any(ranks.values()):
        return []
    missing = {_mirrored(a, poles): -r for a, r in ranks.items() if -r not in ranks.values()}
    ranks |= missing
    return sorted(ranks, key=ranks.__getitem__)
