"""Warning, before a picture or a talk is drawn, of characters that no font has."""

from hkviewer.errors import warn
from hkviewer.export.options import ExportOptions
from hkviewer.scenario.scenario import Scenario
from hkviewer.talk.talk import Talk
from hkviewer.views.missing_characters import PlacedText, drawn_texts, missing_font_message


def _texts_of_run(
    scenario: Scenario, comparison: Scenario | None, layers: frozenset[str]
) -> list[PlacedText]:
    if not (comparison and "side-by-side" in layers):
        return list(drawn_texts(scenario, layers))
    texts = list(drawn_texts(scenario, layers | {"title"}))  # Each pane is named by its title.
    for place, text in drawn_texts(comparison, {"title"}):
        if (place, text) not in texts:
            texts.append((f"{place} in the comparison", text))
    return texts


def check_run_fonts(scenario: Scenario, options: ExportOptions) -> None:
    """Warn of characters that cannot be drawn in a picture of `scenario` with these `options`."""
    layers = options.view.layers
    if len(options.times) > 1:  # A grid of compasses has no captions and no legend.
        layers &= {"title"}
    texts = _texts_of_run(scenario, options.compare, layers)
    if message := missing_font_message(texts):
        warn(message)


def talk_font_message(talk: Talk) -> str:
    """Return a warning of characters that cannot be drawn in the scenes of `talk`, if any."""
    texts = []
    for number, scene in enumerate(talk.scenes, 1):
        for place, text in _texts_of_run(scene.played, scene.played.comparison, scene.view.layers):
            texts.append((f"{place} in scene {number}", text))
    return missing_font_message(texts)


def check_talk_fonts(talk: Talk) -> None:
    """Warn of characters that cannot be drawn in the scenes of `talk`."""
    if message := talk_font_message(talk):
        warn(message)
