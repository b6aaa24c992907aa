"""The time bar. Dragging it goes to any moment of the run, and markers above it show the events.

A marker stands for one event, or for a series of similar ones.
"""

from PySide6.QtCore import QEvent, QObject, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QContextMenuEvent,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
)
from PySide6.QtWidgets import QMenu, QToolTip, QWidget

from hkviewer.gui.state.editor import Editor
from hkviewer.gui.state.view_options import ViewOptions
from hkviewer.gui.widgets.markup import rich_text
from hkviewer.scenario.markers import Marker, markers
from hkviewer.views.core.painter import Painter
from hkviewer.views.core.theme import Style, faded

# These are in pixels.
_MARGIN = 10
_MARKER_Y = 8
_TRACK_Y = 22
_MARKER_ZONE_BOTTOM = _TRACK_Y - 6
"""Above this height, the pointer can hit a marker."""
_MARKER_REACH = 6
"""How far to the side of a marker the pointer may be, and still hit it."""

_ARROW_KEY_SKIP = 0.01
"""The share of the track that an arrow key skips."""


class Scrubber(QWidget):
    """Shows how far the run has been played and worked out, and seeks when it is dragged.

    Attributes:
        marker_chosen: A signal with an index in `markers`, when a person wants to inspect one.
        markers: The markers of the document's events.
    """

    marker_chosen = Signal(int)

    def __init__(self, editor: Editor, view_options: ViewOptions) -> None:
        super().__init__()
        self.installEventFilter(self)
        self.editor = editor
        self.player = editor.player
        self.view_options = view_options
        self.markers: list[Marker] = []
        self._dragging = False
        self._play_after_drag = False

        self.setMinimumSize(80, 34)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setAccessibleName("Time")

        editor.document.opened.connect(self._read_markers)
        editor.document.edited.connect(self._read_markers)
        self.player.shown.connect(self.update)

    def _read_markers(self) -> None:
        self.markers = markers(self.editor.document.scenario)
        self.update()

    # Where things are

    @property
    def _last_step(self) -> int:
        """The step at the right end of the track."""
        snapshot = self.player.snapshot
        if snapshot:
            return snapshot.horizon
        return max(self.player.scenario.steps, 1)

    @property
    def _track_width(self) -> int:
        return self.width() - 2 * _MARGIN

    def x_of(self, step: float) -> float:
        """Return the pixel column of `step`. A step beyond the track gives the track's end."""
        return _MARGIN + min(step / self._last_step, 1) * self._track_width

    def _ends_of(self, marker: Marker) -> tuple[float, float]:
        """Return the pixel columns at which the marker starts and ends."""
        scenario = self.player.scenario
        left = self.x_of(scenario.step_at(marker.start))
        right = self.x_of(scenario.step_at(marker.end))
        return left, right

    def _marker_at(self, point: QPointF) -> int | None:
        """Return the index of the marker at `point`, or None. The one that starts nearest wins."""
        if point.y() >= _MARKER_ZONE_BOTTOM:
            return None

        distances: dict[int, float] = {}
        for index, marker in enumerate(self.markers):
            left, right = self._ends_of(marker)
            if left - _MARKER_REACH <= point.x() <= right + _MARKER_REACH:
                distances[index] = abs(left - point.x())
        if not distances:
            return None
        return min(distances, key=lambda index: distances[index])

    # Drawing

    def paintEvent(self, _event: QPaintEvent) -> None:
        with QPainter(self) as qpainter:
            painter = Painter(qpainter, Style(self.view_options.theme))
            self._draw_track(painter)
            for marker in self.markers:
                self._draw_marker(painter, marker)
            self._draw_handle(painter)

    def _draw_track(self, painter: Painter) -> None:
        """Draw the whole track, then the part that is worked out, then the part up to now."""

        def draw_up_to(right: float, colour: str) -> None:
            bar = QRectF(_MARGIN, _TRACK_Y - 3, right - _MARGIN, 6)
            painter.box(bar, fill=colour, radius=3)

        snapshot = self.player.snapshot
        furthest_step = snapshot.furthest if snapshot else 0
        shown_step = snapshot.step if snapshot else 0

        theme = painter.theme
        draw_up_to(self.width() - _MARGIN, theme.rule)
        draw_up_to(self.x_of(furthest_step), faded(theme.accent, 0.35))
        draw_up_to(self.x_of(shown_step), theme.accent)

    def _draw_marker(self, painter: Painter, marker: Marker) -> None:
        """Draw a thin bar for as long as the marker lasts, and a diamond at its start."""
        theme = painter.theme
        left, right = self._ends_of(marker)
        bar = QRectF(left, _MARKER_Y - 1.5, right - left, 3)
        painter.box(bar, fill=faded(theme.second, 0.55))

        xs = [left - 5, left, left + 5, left]
        ys = [_MARKER_Y, _MARKER_Y - 5, _MARKER_Y, _MARKER_Y + 5]
        painter.polygon(xs, ys, fill=theme.second, line=theme.panel)

    def _draw_handle(self, painter: Painter) -> None:
        theme = painter.theme
        x = self.x_of(self.player.step)
        fill = theme.accent if self.hasFocus() else theme.paper
        painter.disc(x, _TRACK_Y, radius=6.5, fill=fill, line=theme.accent, width=2)

    # The mouse and the keyboard

    def _seek_to_pointer(self, event: QMouseEvent) -> None:
        share = (event.position().x() - _MARGIN) / self._track_width
        share = min(max(share, 0), 1)
        self.player.seek(round(share * self._last_step))
        self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        index = self._marker_at(event.position())
        if index is not None:
            self.marker_chosen.emit(index)
            return

        self._dragging = True
        self._play_after_drag = self.player.playing
        self.player.pause()
        self._seek_to_pointer(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._dragging:
            self._seek_to_pointer(event)

    def mouseReleaseEvent(self, _event: QMouseEvent) -> None:
        if self._dragging and self._play_after_drag and not self.player.at_end:
            self.player.play()
        self._dragging = False

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Left:
            self.player.skip(-_ARROW_KEY_SKIP)
        elif event.key() == Qt.Key.Key_Right:
            self.player.skip(_ARROW_KEY_SKIP)
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        index = self._marker_at(QPointF(event.pos()))
        if index is None:
            return
        event_indices = self.markers[index].events

        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("Inspect", lambda: self.marker_chosen.emit(index))
        menu.addAction("Delete event", lambda: self.editor.delete_events(event_indices))
        menu.popup(event.globalPos())

    def eventFilter(self, _watched: QObject, event: QEvent) -> bool:
        # Overriding `event` instead would let an error in a mouse handler crash PySide.
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            self._show_tooltip(event)
            return True
        return False

    def _show_tooltip(self, event: QHelpEvent) -> None:
        index = self._marker_at(QPointF(event.pos()))
        text = "Drag to rewind or skip ahead" if index is None else self.markers[index].text
        QToolTip.showText(event.globalPos(), rich_text(text), self)
