"""The time bar: drag to any moment; events show as markers."""

from typing import Any

from PySide6.QtCore import QEvent, QObject, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QHelpEvent, QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QMenu, QToolTip, QWidget

from hkviewer.gui.state.editor import Editor
from hkviewer.gui.state.view_options import ViewOptions
from hkviewer.gui.widgets.markup import rich_text
from hkviewer.scenario.markers import Marker, markers
from hkviewer.views.core.painter import Painter
from hkviewer.views.core.theme import Style, faded

_MARGIN, _MARKER_ROW, _TRACK_ROW = 10, 8, 22


class Scrubber(QWidget):
    """Shows how far the run has been played and worked out, and seeks when it is dragged.

    Attributes:
        marker_chosen: The signal that a marker is to be inspected, with its index in `markers`.
        markers: The markers of the document's events.
    """

    marker_chosen = Signal(int)

    def __init__(self, editor: Editor, view_options: ViewOptions) -> None:
        """Follow the player and the document of `editor`, in the theme of `view_options`."""
        super().__init__()
        self.installEventFilter(self)
        self.editor, self.player, self.view_options = editor, editor.player, view_options
        self.markers: list[Marker] = []
        self._resume: bool | None = None
        """While the handle is held: whether to play on afterwards."""
        self.setMinimumSize(80, 34)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setAccessibleName("Time")
        for signal in (editor.document.opened, editor.document.edited):
            signal.connect(self._read_markers)
        self.player.shown.connect(self.update)

    def _read_markers(self) -> None:
        self.markers = markers(self.editor.document.scenario)
        self.update()

    @property
    def _horizon(self) -> int:
        snapshot = self.player.snapshot
        return snapshot.horizon if snapshot else max(self.player.scenario.steps, 1)

    def x_of(self, step: float) -> float:
        """Return the pixels from the widget's left edge to `step`, at most to the track's end."""
        return _MARGIN + min(step / self._horizon, 1) * (self.width() - 2 * _MARGIN)

    def _span(self, marker: Marker) -> tuple[float, float]:
        step_at = self.player.scenario.step_at
        return self.x_of(step_at(marker.start)), self.x_of(step_at(marker.end))

    def _marker_at(self, point: QPointF) -> int | None:
        """Return the index of the marker at `point`, in pixels, or None. The nearest start wins."""
        spans = enumerate(map(self._span, self.markers))
        near = [(abs(a - point.x()), i) for i, (a, b) in spans if a - 6 <= point.x() <= b + 6]
        return min(near)[1] if near and point.y() < _TRACK_ROW - 6 else None

    def paintEvent(self, _event: Any) -> None:
        snapshot, theme = self.player.snapshot, self.view_options.theme
        now = self.x_of(self.player.step)
        with QPainter(self) as qpainter:
            painter = Painter(qpainter, Style(theme))
            known = self.x_of(snapshot.furthest if snapshot else 0)
            done = self.x_of(snapshot.step if snapshot else 0)
            bars = (
                (self.width() - _MARGIN, theme.rule),
                (known, faded(theme.accent, 0.35)),
                (done, theme.accent),
            )
            for right, colour in bars:
                painter.box(QRectF(_MARGIN, _TRACK_ROW - 3, right - _MARGIN, 6), colour, radius=3)
            for marker in self.markers:
                (x, end), y = self._span(marker), _MARKER_ROW
                painter.box(QRectF(x, y - 1.5, end - x, 3), faded(theme.second, 0.55))
                painter.polygon(
                    [x - 5, x, x + 5, x], [y, y - 5, y, y + 5], theme.second, theme.panel
                )
            painter.disc(
                now,
                _TRACK_ROW,
                6.5,
                theme.accent if self.hasFocus() else theme.paper,
                theme.accent,
                2,
            )

    def _seek(self, event: QMouseEvent) -> None:
        share = (event.position().x() - _MARGIN) / (self.width() - 2 * _MARGIN)
        self.player.seek(round(min(max(share, 0), 1) * self._horizon))
        self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        if (index := self._marker_at(event.position())) is not None:
            self.marker_chosen.emit(index)
            return
        self._resume = self.player.playing
        self.player.play(False)
        self._seek(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._resume is not None:
            self._seek(event)

    def mouseReleaseEvent(self, _event: QMouseEvent) -> None:
        if self._resume and not self.player.at_end:
            self.player.play()
        self._resume = None

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Left, Qt.Key.Key_Right):
            self.player.skip(0.01 if event.key() == Qt.Key.Key_Right else -0.01)
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: Any) -> None:
        if (index := self._marker_at(QPointF(event.pos()))) is not None:
            menu, events = QMenu(self), self.markers[index].events
            menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            menu.addAction("Inspect", lambda: self.marker_chosen.emit(index))
            menu.addAction("Delete event", lambda: self.editor.delete_events(events))
            menu.popup(event.globalPos())

    def eventFilter(self, _watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            index = self._marker_at(QPointF(event.pos()))
            text = "Drag to rewind or skip ahead" if index is None else self.markers[index].text
            QToolTip.showText(event.globalPos(), rich_text(text), self)
            return True
        return False
