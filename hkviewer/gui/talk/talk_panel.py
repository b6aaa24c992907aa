"""The Talk tab: the scenes, and the fields of the chosen one."""

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QPlainTextEdit, QPushButton, QWidget

from hkviewer.errors import InputError
from hkviewer.gui.talk.scene_list import SceneList
from hkviewer.gui.talk.talk_actions import TalkActions
from hkviewer.gui.widgets.inputs import LineEdit
from hkviewer.gui.widgets.layouts import Section, button, column, form, label, row, widget_with
from hkviewer.gui.widgets.markup import rich_text
from hkviewer.gui.widgets.number_edit import NumberEdit
from hkviewer.scenario import fields
from hkviewer.scenario.parameters import MODEL
from hkviewer.talk.scene import MOST_SLIDERS

_EMPTY = (
    "Set up a run as you want to show it, and press Add. It becomes a scene, with its events, "
    "zoom, layers and comparison.\n\nOr open one of the talks above the presets."
)


class TalkPanel(QWidget):
    """Edits the talk. Its buttons for the window's commands are connected by `use`."""

    def __init__(self, talks: TalkActions) -> None:
        """Make changes through `talks`."""
        super().__init__()
        self.talks, self.document = talks, talks.document
        self.scenes = SceneList(self.document, talks.file_actions.view_options)
        self.scenes.picked.connect(self._pick)
        self.talk_title, self.length = LineEdit(name="The talk's title"), label(role="note")
        self.talk_title.entered.connect(self._retitle)
        keys = QKeySequence("Ctrl+T").toString(QKeySequence.SequenceFormat.NativeText)
        self.add = button("Add", talks.add_scene, f"Add what is on screen as a scene ({keys}).")
        self.present, self.export = QPushButton("Present"), QPushButton("Export")
        self.empty = label(_EMPTY, "note")
        self.entries = {
            "title": LineEdit(name="Title"),
            "start": NumberEdit(name="Start"),
            "end": NumberEdit(name="End"),
            "seconds": NumberEdit(name="Seconds"),
        }
        for key, entry in self.entries.items():
            entry.entered.connect(partial(self._enter, key))
        self.notes = QPlainTextEdit(placeholderText="Speaker's notes", tabChangesFocus=True)
        self.notes.setAccessibleName("Speaker's notes")
        self.notes.setFixedHeight(4 * self.fontMetrics().height() + 10)
        self.notes.textChanged.connect(self._write_notes)
        self.sliders = QPushButton()
        self.sliders.setToolTip(rich_text("Up to three, shown large while you present the scene."))
        self.sliders.setMenu(menu := QMenu(self))
        self.slider_choices = {p.key: menu.addAction(p.label) for p in MODEL.values()}
        for key, choice in self.slider_choices.items():
            choice.setCheckable(True)
            choice.triggered.connect(partial(self._pin, key))
        self.earlier = button("↑", lambda: self.move_scene(-1), "Move the scene up.")
        self.later = button("↓", lambda: self.move_scene(1), "Move the scene down.")
        self.retake = button("Update", talks.update_scene, "Replace it with what is on screen.")
        self.remove = button("Remove", self.document.remove)
        for small in (self.earlier, self.later):
            small.setFixedWidth(28)
            small.setAccessibleName(small.toolTip()[4:-5])
        for wide in (self.add, self.present, self.export, self.retake, self.remove):
            wide.setMinimumWidth(50)
        rows = form(
            ("Title", self.entries["title"]),
            ("Time", row(self.entries["start"], label("to"), self.entries["end"])),
            ("Seconds", row(self.entries["seconds"], self.sliders)),
        )
        self.details = Section("This scene", column(rows, self.notes), opened=True)
        buttons = row(self.earlier, self.later, self.retake, self.remove)
        self.foot = widget_with(column(buttons, self.details))
        head = column(
            self.talk_title, row(self.add, self.present, self.export), self.length, self.empty
        )
        for part in (head, self.foot.layout()):
            assert part
            part.setContentsMargins(8, 6, 8, 4)
        layout = column(head, self.scenes, self.foot, spacing=0)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        self.document.changed.connect(self._refresh)
        self._refresh()

    def use(self, commands: dict[str, QAction]) -> None:
        """Connect Present and Export to the window's `commands`."""
        self.present.clicked.connect(commands["present"].trigger)
        self.export.setMenu(menu := QMenu(self))
        menu.addActions([commands["slides"], commands["talk-movie"], commands["save-talk"]])

    def move_scene(self, direction: int) -> None:
        """Move the chosen scene one place up if `direction` is −1, or down if it is 1."""
        self.document.move(self.document.index, self.document.index + direction)

    def _pick(self, item: Any) -> None:
        self.document.choose(self.scenes.row(item))
        self.talks.show_scene()

    def _retitle(self, text: str) -> None:
        try:
            talk = replace(self.document.talk, title=fields.text(text, "The talk's title", 200))
        except InputError as error:
            self.talks.notice.complain(str(error))
            return
        self.document.change(talk, "retitle the talk")

    def _enter(self, key: str, text: str) -> None:
        entry = self.entries[key]
        value = entry.number if isinstance(entry, NumberEdit) else text
        self.talks.edit_scene(**{key: float(value) if isinstance(value, int) else value})

    def _write_notes(self) -> None:
        self.talks.edit_scene(("notes", self.document.index), notes=self.notes.toPlainText())

    def _pin(self, key: str, _checked: bool = False) -> None:
        if scene := self.document.scene:
            others = tuple(other for other in scene.sliders if other != key)
            self.talks.edit_scene(sliders=(*others, *[key] * (key not in scene.sliders)))

    def _refresh(self) -> None:
        talk, scene, index = self.document.talk, self.document.scene, self.document.index
        self.talk_title.show_value(talk.title)
        self.length.setText(talk.length)
        self.empty.setVisible(not scene)
        for part in (self.foot, self.length):
            part.setVisible(bool(scene))
        for each in (self.present, self.export):
            each.setEnabled(bool(scene))
        if not scene:
            return
        self.earlier.setEnabled(index > 0)
        self.later.setEnabled(index < len(talk.scenes) - 1)
        for key, entry in self.entries.items():
            entry.show_value(getattr(scene, key))
        if self.notes.toPlainText() != scene.notes:
            self.notes.blockSignals(True)
            self.notes.setPlainText(scene.notes)
            self.notes.blockSignals(False)
        self.sliders.setText(f"Sliders: {len(scene.sliders)}")
        for key, choice in self.slider_choices.items():
            choice.setChecked(key in scene.sliders)
            choice.setEnabled(key in scene.sliders or len(scene.sliders) < MOST_SLIDERS)
