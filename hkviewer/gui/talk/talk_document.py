"""The talk being worked on: its file, its chosen scene, and its undo history."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoStack

from hkviewer.errors import InputError
from hkviewer.gui.state.history import Change
from hkviewer.talk.scene import Scene, checked_scene
from hkviewer.talk.talk import MOST_SCENES, Talk


class TalkDocument(QObject):
    """The open talk. An edit replaces it as a whole, and can be undone.

    Attributes:
        changed: The signal that the talk, or the choice of scene, is another.
        talk: The talk as it is now. At first it has no scenes.
        index: The place of the chosen scene, if there are any.
        path: The file that saving writes to, or None if it must ask.
        history: The undo stack.
    """

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        """Start with an empty talk, owned by `parent`."""
        super().__init__(parent)
        self.talk, self.index = Talk(), 0
        self.path: Path | None = None
        self.history = QUndoStack(self, undoLimit=1000)

    @property
    def modified(self) -> bool:
        """Whether there are changes that have not been saved."""
        return not self.history.isClean()

    @property
    def scene(self) -> Scene | None:
        """The chosen scene, or None if there are none."""
        return self.talk.scenes[self.index] if self.talk.scenes else None

    def open(self, talk: Talk, path: Path | None, saved: bool = True) -> None:
        """Take up `talk`, whose file is `path`, with no history. It is modified unless `saved`."""
        self.path = path
        self.history.clear()
        if not saved:
            self.history.resetClean()
        self._become((talk, 0))

    def choose(self, index: int) -> None:
        """Make the scene at `index` the chosen one."""
        self._become((self.talk, index))

    def _become(self, state: tuple[Talk, int]) -> None:
        self.talk, self.index = state[0], max(min(state[1], len(state[0].scenes) - 1), 0)
        self.changed.emit()

    def change(
        self, talk: Talk, text: str, index: int | None = None, gesture: object = None
    ) -> None:
        """Make one undoable edit, unless it changes nothing.

        Args:
            talk: The talk after it.
            text: What the Undo command calls it.
            index: The scene that is then chosen; by default, the one at the same place.
            gesture: Edits in a row with the same one, other than None, are undone together.
        """
        if talk != self.talk:
            after = talk, self.index if index is None else index
            self.history.push(Change(self._become, (self.talk, self.index), after, text, gesture))

    def _with(self, scenes: list[Scene]) -> Talk:
        return replace(self.talk, scenes=tuple(scenes))

    def add(self, scene: Scene) -> None:
        """Put `scene` at the end, and choose it. One that is not valid raises InputError."""
        scenes = [*self.talk.scenes, checked_scene(scene)]
        if len(scenes) > MOST_SCENES:
            raise InputError(f"A talk has at most {MOST_SCENES} scenes", mend="start another.")
        self.change(self._with(scenes), "add a scene", len(scenes) - 1)

    def replace_scene(self, scene: Scene, gesture: object = None) -> None:
        """Put `scene` in the chosen one's place, as an edit with that `gesture`, if it is valid."""
        scenes = list(self.talk.scenes)
        scenes[self.index] = checked_scene(scene)
        self.change(self._with(scenes), "change a scene", gesture=gesture)

    def remove(self) -> None:
        """Remove the chosen scene, if there is one."""
        scenes = [scene for index, scene in enumerate(self.talk.scenes) if index != self.index]
        self.change(self._with(scenes), "remove a scene")

    def move(self, old: int, new: int) -> None:
        """Move the scene at the place `old` to the place `new`, if both exist."""
        scenes = list(self.talk.scenes)
        if 0 <= min(old, new) <= max(old, new) < len(scenes):
            scenes.insert(new, scenes.pop(old))
            self.change(self._with(scenes), "move a scene", new)
