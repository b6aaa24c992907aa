"""The scenes of the talk as cards, whose thumbnails are worked out in the background.

A thumbnail shows the scene's poster: the moment that was chosen to stand for it, or else its end.
"""

from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QModelIndex, Qt, QTimer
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
from hkviewer.views.thumbnail import THUMBNAIL_SIDE, Thumbnail, thumbnail_request


class _CardText(NamedTuple):
    title: str
    description: str


def _card_text(number: int, scene: Scene) -> _CardText:
    timing = f"Time {scene.start:g} to {scene.end:g}, in {scene.seconds:g} s"
    return _CardText(f"{number}. {scene.title}", timing)


def _thumbnail_key(scene: Scene, theme: Theme) -> object:
    """Return all that a scene's thumbnail depends on."""
    return scene.scenario, scene.end, scene.poster_step, scene.zoom, scene.axes, theme.name


def _poster_snapshot(scene: Scene, theme: Theme, task: BackgroundTask) -> Snapshot:
    request = thumbnail_request(scene.played, theme, scene.view)
    # It is never rewound, so it needs no room for checkpoints.
    timeline = run_ahead(scene, scene.poster_step, request, budget=0, task=task)
    return timeline.snapshot(request)


class SceneList(CardList):
    """A card for each scene of the talk, named by its index. Dragging a card moves its scene."""

    def __init__(self, document: TalkDocument, view_options: ViewOptions) -> None:
        super().__init__(view_options, "Scenes")
        self.document = document
        self._card_texts: list[_CardText] = []
        self._thumbnail_cache: dict[object, QPixmap] = {}
        self._thumbnail_under_way: tuple[Scene, Theme] | None = None
        self._runner = BackgroundRunner(self)
        self._runner.finished.connect(self._finish_thumbnail)
        self.setDragDropMode(QListWidget.DragDropMode.InternalMove)
        self.model().rowsMoved.connect(self._on_card_moved, Qt.ConnectionType.QueuedConnection)
        document.changed.connect(self._refresh)

    def _on_card_moved(
        self, _parent: QModelIndex, old_row: int, _last: int, _target: QModelIndex, before_row: int
    ) -> None:
        # Qt counts the row before which the card was dropped while it was still in its old place.
        new_row = before_row - 1 if before_row > old_row else before_row
        self._card_texts = []  # So that all cards are made again.
        self.document.move(old_row, new_row)
        self._refresh()

    def _refresh(self) -> None:
        scenes = self.document.talk.scenes
        card_texts = [_card_text(number, scene) for number, scene in enumerate(scenes, start=1)]
        if card_texts != self._card_texts:
            self._replace_cards(card_texts)
        self.open_name = str(self.document.index)
        self.setCurrentRow(self.document.index)
        self.viewport().update()

    def _replace_cards(self, card_texts: list[_CardText]) -> None:
        self._card_texts = card_texts
        scroll_position = self.verticalScrollBar().value()
        self.clear()
        for index, text in enumerate(card_texts):
            self.add_card(str(index), text.title, text.description)
        self.doItemsLayout()
        self.verticalScrollBar().setValue(scroll_position)

    def picture(self, name: str) -> QPixmap:
        """Return a card's thumbnail. If that is missing, start on it and return an empty one."""
        index = int(name)
        scenes = self.document.talk.scenes
        if index >= len(scenes):
            return QPixmap()
        scene = scenes[index]
        theme = self.view_options.theme
        thumbnail = self._thumbnail_cache.get(_thumbnail_key(scene, theme))
        if thumbnail is not None:
            return thumbnail
        if not self._thumbnail_under_way:
            self._thumbnail_under_way = (scene, theme)
            work = partial(_poster_snapshot, scene, theme)
            # This is called while the list is being painted, so the work starts afterwards.
            QTimer.singleShot(0, self, lambda: self._runner.start(work))
        return QPixmap()

    def _finish_thumbnail(self, task: BackgroundTask) -> None:
        assert self._thumbnail_under_way
        scene, theme = self._thumbnail_under_way
        self._thumbnail_under_way = None

        thumbnail = QPixmap()  # An empty one is cached too, so that a failure is not tried again.
        if task.value:
            canvas = Thumbnail(task.value, theme, scene.view)
            thumbnail = QPixmap.fromImage(
                render_image(canvas, (2 * THUMBNAIL_SIDE, 2 * THUMBNAIL_SIDE))
            )
            canvas.dispose()
        self._drop_unused_thumbnails(theme)
        self._thumbnail_cache[_thumbnail_key(scene, theme)] = thumbnail
        self.viewport().update()

    def _drop_unused_thumbnails(self, theme: Theme) -> None:
        keys_in_use = {_thumbnail_key(scene, theme) for scene in self.document.talk.scenes}
        for key in self._thumbnail_cache.keys() - keys_in_use:
            del self._thumbnail_cache[key]

    def shut_down(self) -> None:
        self._runner.shut_down()
