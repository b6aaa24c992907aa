"""Finding the characters in a person's text that no font on this system can draw."""

import unicodedata
from collections.abc import Collection, Iterable, Iterator
from functools import lru_cache

from PySide6.QtGui import QFont, QGlyphRun, QTextLayout

from hkviewer.scenario.scenario import Scenario

PlacedText = tuple[str, str]
"""Words for where a text is, such as "the title", and that text."""
_MOST_NAMED = 3
"""A long list in the warning names this many items, and counts the rest."""


def _is_a_placeholder(glyphs: QGlyphRun) -> bool:
    # In every font, glyph 0 is the box that stands for a missing character. Where no font can
    # shape a script, such as Devanagari, Qt draws boxes itself, as a font without a name.
    return 0 in glyphs.glyphIndexes() or not glyphs.rawFont().familyName()


@lru_cache(maxsize=16384)
def has_font(character: str) -> bool:
    """Return whether any font can draw `character`. Qt must be running."""
    if character.isascii() or character.isspace():
        return True
    without_surrogates = character.encode(errors="replace").decode()
    layout = QTextLayout(without_surrogates, QFont())
    layout.beginLayout()
    layout.createLine()
    layout.endLayout()
    return not any(_is_a_placeholder(glyphs) for glyphs in layout.glyphRuns())


def drawn_texts(scenario: Scenario, layers: Collection[str]) -> Iterator[PlacedText]:
    """Yield the texts of `scenario` that a picture with these `layers` can show."""
    if "title" in layers:
        yield "the title", scenario.title
    if "description" in layers:
        yield "the description", scenario.description
    for party in scenario.all_parties:
        yield f"the name of the party “{party.name}”", party.name
    if "legend" in layers:
        for group in scenario.setup.groups:
            yield f"the name of the group “{group.name}”", group.name
    for number, name in enumerate(scenario.space.axes, start=1):
        yield f"the name of axis {number}", name
    for number, ends in enumerate(scenario.space.ends, start=1):
        yield f"the ends of axis {number}", " ".join(ends)
    if "captions" in layers:
        for event in scenario.events:
            if event.caption:
                yield f"the caption at time {event.time:g}", event.caption


def _describe(character: str) -> str:
    code = f"U+{ord(character):04X}"
    return f"“{character}” ({code})" if character.isprintable() else code


def _listed(items: list[str], plural_noun: str) -> str:
    """Join the first few items with commas and "and", and count the rest."""
    if len(items) > _MOST_NAMED + 1:
        rest = f"{len(items) - _MOST_NAMED} more {plural_noun}"
        items = [*items[:_MOST_NAMED], rest]
    if len(items) == 1:
        return items[0]
    all_but_last = ", ".join(items[:-1])
    return f"{all_but_last} and {items[-1]}"


def _advice(characters: list[str]) -> str:
    all_unassigned = all(unicodedata.category(character) == "Cn" for character in characters)
    if not all_unassigned:
        return (
            "Install a font for that script, such as one of the Noto fonts, and start hkviewer "
            "again, or change the text."
        )
    if len(characters) == 1:
        return "Remove it from the text."
    return "Remove them from the text."


def missing_font_message(texts: Iterable[PlacedText]) -> str:
    """Return a warning of the characters in `texts` that no font has, or "" if there are none."""
    characters: list[str] = []
    places: list[str] = []
    for place, text in texts:
        if text.isascii():
            continue
        missing = [character for character in text if not has_font(character)]
        for character in missing:
            if character not in characters:
                characters.append(character)
        if missing and place not in places:
            places.append(place)
    if not characters:
        return ""

    character_list = _listed([_describe(character) for character in characters], "characters")
    place_list = _listed(places, "places")
    problem = f"No font on this computer has {character_list}, in {place_list}."
    return f"{problem} A placeholder is drawn instead. {_advice(characters)}"
