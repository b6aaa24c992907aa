"""The talk being worked on: its file, its chosen scene, and its undo history."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from hkviewer.errors import InputError
from hkviewer.gui.state.history import Change, UndoableDocument
from hkviewer.talk.scene import Scene, checked_scene
from hkviewer.talk.talk import MOST_SCENES, Talk


class _Contents(NamedTuple):
    """What undo brings back."""

    talk: Talk
    chosen_index: int


class TalkDocument(UndoableDocument):
    """The open talk. An edit replaces it as a whole, and can be undone.

    Attributes:
        changed: Emitted when the talk or the choice of scene has changed.
        talk: The talk as it is now. At first it has no scenes.
        index: The index of the chosen scene, or 0 if there are none.
    """

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.talk = Talk()
        self.index = 0

    @property
    def scene(self) -> Scene | None:
        """The chosen scene, or None if there are none."""
        return self.talk.scenes[self.index] if self.talk.scenes else None

    def open(self, talk: Talk, path: Path | None, saved: bool = True) -> None:
        """Switch to another talk, with an empty undo history."""
        self.path = path
        self._start_history(saved=saved)
        self._restore(_Contents(talk, chosen_index=0))

    def choose(self, index: int) -> None:
        self._restore(_Contents(self.talk, index))

    def _restore(self, contents: _Contents) -> None:
        self.talk = contents.talk
        last_index = len(self.talk.scenes) - 1
        self.index = max(min(contents.chosen_index, last_index), 0)
        self.changed.emit()

    def change(
        self, talk: Talk, text: str, index: int | None = None, gesture: object = None
    ) -> None:
        """Make `talk` the current one, as an edit that the Undo command calls `text`.

        The scene at `index` is then chosen; by default, the one at the same index as now. Edits in
        a row with the same `gesture`, other than None, are undone as one.
        """
        if talk == self.talk:
            return
        before = _Contents(self.talk, self.index)
        after = _Contents(talk, self.index if index is None else index)
        self.history.push(Change(text, self._restore, before, after, gesture))

    def _talk_with(self, scenes: list[Scene]) -> Talk:
        return replace(self.talk, scenes=tuple(scenes))

    def add(self, scene: Scene) -> None:
        """Put the scene at the end, and choose it. One that is not valid raises InputError."""
        scenes = [*self.talk.scenes, checked_scene(scene)]
        if len(scenes) > MOST_SCENES:
            raise InputError(f"A talk has at most {MOST_SCENES} scenes", mend="start another.")
        self.change(self._talk_with(scenes), "add a scene", index=len(scenes) - 1)

    def replace_scene(self, scene: Scene, gesture: object = None) -> None:
        """Put the scene in the chosen one's place. One that is not valid raises InputError."""
        scenes = list(self.talk.scenes)
        scenes[self.index] = checked_scene(scene)
        self.change(self._talk_with(scenes), "change a scene", gesture=gesture)

    def remove(self) -> None:
        """Remove the chosen scene, if there is one."""
        scenes = [scene for index, scene in enumerate(self.talk.scenes) if index != self.index]
        self.change(self._talk_with(scenes), "remove a scene")

    def move(self, old_index: int, new_index: int) -> None:
        """Move a scene, if both indices exist."""
        scenes = list(self.talk.scenes)
        indices = range(len(scenes))
        if old_index in indices and new_index in indices:
            scene = scenes.pop(old_index)
            scenes.insert(new_index, scene)
            self.change(self._talk_with(scenes), "move a scene", index=new_index)
