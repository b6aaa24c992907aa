"""The scenario's description and its events' captions, which share a strip above the plots."""

from PySide6.QtCore import QRectF

from hkviewer.views.annotations.base import Annotation
from hkviewer.views.core.line_breaks import is_written_without_spaces
from hkviewer.views.core.painter import Painter, width_with_symbols, wrapped
from hkviewer.views.view_state import ViewState

# All these are in em, the height of ordinary text.
_DESCRIPTION_LINE_HEIGHT = 1.35
_CAPTION_SIZE = 1.1
_CAPTION_LINE_HEIGHT = 1.5
_CAPTION_PADDING = 0.7
"""The margin between a caption's text and each side of its plate."""


def _description_lines(view_state: ViewState, em: float, width: float) -> list[str]:
    return wrapped(view_state.snapshot.scenario.description, em, width, most=2)


def description_height(view_state: ViewState, em: float, width: float) -> float:
    """Return the height in em that the description needs in a strip `width` pixels wide."""
    return _DESCRIPTION_LINE_HEIGHT * len(_description_lines(view_state, em, width))


class Description(Annotation):
    """The scenario's sentence on what to watch for."""

    def draw(self, painter: Painter) -> None:
        area = self.area
        lines = _description_lines(self.view_state, painter.em, area.width())
        spacing = _DESCRIPTION_LINE_HEIGHT * painter.em
        rows = [(area.top() + (row + 0.5) * spacing, line) for row, line in enumerate(lines)]
        painter.paragraph(area.left(), rows, painter.theme.muted, size=1.0, limit=area.width())


def _caption_lines(text: str, em: float, width: float) -> list[str]:
    # The longest caption allowed fills three lines. Chinese characters are twice as wide.
    most_lines = 6 if is_written_without_spaces(text) else 3
    text_room = width - 2 * _CAPTION_PADDING * em
    return wrapped(text, em * _CAPTION_SIZE, text_room, most=most_lines)


def _plate_height(line_count: int) -> float:
    """Return the height in em of the plate behind a caption."""
    return _CAPTION_LINE_HEIGHT * line_count + 0.4


def caption_height(view_state: ViewState, em: float, width: float) -> float:
    """Return the height in em of the scenario's tallest caption, or 0 if it has none.

    The strip is `width` pixels wide. That height is kept free throughout the run, so that the
    plots stay where they are.
    """
    captions = {event.caption for event in view_state.snapshot.scenario.events if event.caption}
    most_lines = max((len(_caption_lines(text, em, width)) for text in captions), default=0)
    if most_lines == 0:
        return 0
    return _plate_height(most_lines)


class Caption(Annotation):
    """The text of the latest event, on a plate in the colour of ink."""

    def draw(self, painter: Painter) -> None:
        area = self.area
        em = painter.em
        lines = _caption_lines(self.view_state.caption, em, area.width())
        if not lines:
            return

        padding = _CAPTION_PADDING * em
        text_room = area.width() - 2 * padding
        longest = max(width_with_symbols(line, em * _CAPTION_SIZE) for line in lines)
        plate_width = min(longest, text_room) + 2 * padding
        plate = QRectF(area.left(), area.top(), plate_width, _plate_height(len(lines)) * em)
        painter.box(plate, fill=painter.theme.ink, radius=0.4 * em)

        first_row_middle = 0.95
        rows = []
        for row, line in enumerate(lines):
            y = plate.top() + (first_row_middle + _CAPTION_LINE_HEIGHT * row) * em
            rows.append((y, line))
        painter.paragraph(
            area.left() + padding, rows, painter.theme.paper, size=_CAPTION_SIZE, limit=text_room
        )
