"""Warning, before a picture or a talk is drawn, of characters that no font has."""

from hkviewer.errors import warn
from hkviewer.export.options import RunOptions
from hkviewer.scenario.scenario import Scenario
from hkviewer.talk.talk import Talk
from hkviewer.views.missing_characters import PlacedText, drawn_texts, missing_font_message


def check_run_fonts(scenario: Scenario, options: RunOptions) -> None:
    layers = options.view.layers
    if options.is_grid:  # A grid of compasses has no captions and no legend.
        layers &= {"title"}
    texts = _texts_of_run(scenario, options.compare, layers)
    if message := missing_font_message(texts):
        warn(message)


def check_talk_fonts(talk: Talk) -> None:
    if message := talk_font_message(talk):
        warn(message)


def talk_font_message(talk: Talk) -> str:
    """Return a warning of characters in the talk's scenes that cannot be drawn, or else ""."""
    texts = []
    for scene_number, scene in enumerate(talk.scenes, start=1):
        scene_texts = _texts_of_run(scene.played, scene.played.comparison, scene.view.layers)
        for place, text in scene_texts:
            texts.append((f"{place} in scene {scene_number}", text))
    return missing_font_message(texts)


def _texts_of_run(
    scenario: Scenario, comparison: Scenario | None, layers: frozenset[str]
) -> list[PlacedText]:
    """Return each text that a picture with these layers draws, with words for where it stands."""
    if comparison is None or "side-by-side" not in layers:
        return list(drawn_texts(scenario, layers))

    # Side by side, each pane is named by its title, whether or not that layer is on.
    texts = list(drawn_texts(scenario, layers | {"title"}))
    for place, text in drawn_texts(comparison, {"title"}):
        if (place, text) not in texts:
            texts.append((f"{place} in the comparison", text))
    return texts
