"""The scenes of the talk as cards, whose thumbnails are worked out in the background."""

from functools import partial
from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QListWidget

from hkviewer.export.offscreen import render_image
from hkviewer.gui.library.cards import CardList
from hkviewer.gui.state.background import BackgroundRunner, BackgroundTask
from hkviewer.gui.state.view_options import ViewOptions
from hkviewer.gui.talk.run_ahead import run_ahead
from hkviewer.gui.talk.talk_document import TalkDocument
from hkviewer.playback.snapshot import Snapshot
from hkviewer.talk.scene import Scene
from hkviewer.views.core.theme import Theme
from hkviewer.views.thumbnail import SIDE, Thumbnail, thumbnail_request


def _poster(scene: Scene, theme: Theme, task: BackgroundTask) -> Snapshot:
    request = thumbnail_request(scene.played, theme, scene.view)
    return run_ahead(scene, scene.poster_step, request, 0, task).snapshot(request)


class SceneList(CardList):
    """Follows the talk's document. Dragging a card moves its scene."""

    def __init__(self, document: TalkDocument, view_options: ViewOptions) -> None:
        """List the scenes of `document`, in the theme of `view_options`."""
        super().__init__(view_options, "Scenes")
        self.document, self._runner = document, BackgroundRunner(self)
        self._pictures: dict[object, QPixmap] = {}
        self._drawing: tuple[Scene, Theme] | None = None
        self._listed: list[tuple[str, str]] = []
        self.setDragDropMode(QListWidget.DragDropMode.InternalMove)
        self.model().rowsMoved.connect(self._moved, Qt.ConnectionType.QueuedConnection)
        self._runner.finished.connect(self._finish)
        document.changed.connect(self._refresh)

    def _moved(self, _parent: Any, old: int, _last: int, _target: Any, new: int) -> None:
        self._listed = []
        self.document.move(old, new - (new > old))
        self._refresh()

    def _refresh(self) -> None:
        listed = [
            (f"{place}. {s.title}", f"Time {s.start:g} to {s.end:g}, in {s.seconds:g} s")
            for place, s in enumerate(self.document.talk.scenes, 1)
        ]
        if listed != self._listed:
            self._listed, scrolled = listed, self.verticalScrollBar().value()
            self.clear()
            for index, words in enumerate(listed):
                self.add_card(str(index), *words)
            self.doItemsLayout()
            self.verticalScrollBar().setValue(scrolled)
        self.showing = str(self.document.index)
        self.setCurrentRow(self.document.index)
        self.viewport().update()

    @staticmethod
    def _key(scene: Scene, theme: Theme) -> object:
        return scene.scenario, scene.end, scene.poster_step, scene.zoom, scene.axes, theme.name

    def picture(self, name: str) -> QPixmap:
        """Return the thumbnail of the scene at the place `name`; if it is missing, start on it."""
        scenes, theme = self.document.talk.scenes, self.view_options.theme
        if int(name) >= len(scenes):
            return QPixmap()
        scene = scenes[int(name)]
        if (found := self._pictures.get(self._key(scene, theme))) is None and not self._drawing:
            self._drawing = scene, theme
            QTimer.singleShot(0, self, partial(self._runner.start, partial(_poster, scene, theme)))
        return QPixmap() if found is None else found

    def _finish(self, task: BackgroundTask) -> None:
        assert self._drawing
        (scene, theme), self._drawing, picture = self._drawing, None, QPixmap()
        if task.value:
            canvas = Thumbnail(task.value, theme, scene.view)
            picture = QPixmap.fromImage(render_image(canvas, (2 * SIDE, 2 * SIDE)))
            canvas.dispose()
        used = {self._key(each, theme) for each in self.document.talk.scenes}
        self._pictures = {key: kept for key, kept in self._pictures.items() if key in used}
        self._pictures[self._key(scene, theme)] = picture
        self.viewport().update()

    def shut_down(self) -> None:
        """Stop working out thumbnails."""
        self._runner.shut_down()
