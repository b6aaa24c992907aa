"""The Talk tab: the list of scenes, and the fields of the chosen one."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QSignalBlocker
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QListWidgetItem, QMenu, QPlainTextEdit, QPushButton, QWidget

from hkviewer.errors import InputError
from hkviewer.gui.talk.scene_list import SceneList
from hkviewer.gui.talk.talk_actions import TalkActions
from hkviewer.gui.widgets.inputs import LineEdit
from hkviewer.gui.widgets.layouts import Section, button, column, form, label, row, widget_with
from hkviewer.gui.widgets.markup import rich_text
from hkviewer.gui.widgets.number_edit import NumberEdit
from hkviewer.gui.workspace import Workspace
from hkviewer.scenario import fields
from hkviewer.scenario.parameters import MODEL
from hkviewer.talk.scene import MOST_SLIDERS, Scene

_EMPTY_TALK_HINT = (
    "Set up a run as you want to show it, and press Add. It becomes a scene, with its events, "
    "zoom, layers and comparison.\n\nOr open one of the talks above the presets."
)


class TalkPanel(QWidget):
    """Edits the talk. Present and Export do nothing until `connect_commands` has been called."""

    def __init__(self, workspace: Workspace, talks: TalkActions) -> None:
        super().__init__()
        self._notice = workspace.notice
        self._talks = talks
        self._document = talks.document
        self.scenes = SceneList(self._document, workspace.view_options)
        self.scenes.picked.connect(self._pick)
        self._make_talk_controls()
        self._make_scene_fields()
        self._make_scene_buttons()
        self._lay_out()
        self._document.changed.connect(self._refresh)
        self._refresh()

    def _make_talk_controls(self) -> None:
        self.talk_title = LineEdit(name="The talk's title")
        self.talk_title.entered.connect(self._retitle)
        self.length = label(role="note")
        keys = QKeySequence("Ctrl+T").toString(QKeySequence.SequenceFormat.NativeText)
        tip = f"Add what is on screen as a scene ({keys})."
        self.add = button("Add", self._talks.add_scene, tip)
        self.present = QPushButton("Present")
        self.export = QPushButton("Export")
        self.empty = label(_EMPTY_TALK_HINT, role="note")

    def _make_scene_fields(self) -> None:
        self.entries = {
            "title": LineEdit(name="Title"),
            "start": NumberEdit(name="Start"),
            "end": NumberEdit(name="End"),
            "seconds": NumberEdit(name="Seconds"),
        }
        """The text fields, by the attribute of the scene that each edits."""
        for field, entry in self.entries.items():
            entry.entered.connect(partial(self._enter, field))

        self.notes = QPlainTextEdit(placeholderText="Speaker's notes", tabChangesFocus=True)
        self.notes.setAccessibleName("Speaker's notes")
        self.notes.setFixedHeight(4 * self.fontMetrics().height() + 10)
        self.notes.textChanged.connect(self._write_notes)

        menu = QMenu(self)
        self.sliders = QPushButton()
        self.sliders.setToolTip(rich_text("Up to three, shown large while you present the scene."))
        self.sliders.setMenu(menu)
        self.slider_choices: dict[str, QAction] = {}
        for parameter in MODEL.values():
            choice = menu.addAction(parameter.label)
            choice.setCheckable(True)
            choice.triggered.connect(partial(self._toggle_slider, parameter.key))
            self.slider_choices[parameter.key] = choice

    def _make_scene_buttons(self) -> None:
        self.earlier = button("↑", partial(self._move_scene, -1), "Move the scene up.")
        self.earlier.setAccessibleName("Move the scene up")
        self.later = button("↓", partial(self._move_scene, 1), "Move the scene down.")
        self.later.setAccessibleName("Move the scene down")
        tip = "Replace it with what is on screen."
        self.retake = button("Update", self._talks.update_scene, tip)
        self.remove = button("Remove", self._document.remove)

    def _lay_out(self) -> None:
        for arrow_button in (self.earlier, self.later):
            arrow_button.setFixedWidth(28)
        for word_button in (self.add, self.present, self.export, self.retake, self.remove):
            word_button.setMinimumWidth(50)

        scene_form = form(
            ("Title", self.entries["title"]),
            ("Time", row(self.entries["start"], label("to"), self.entries["end"])),
            ("Seconds", row(self.entries["seconds"], self.sliders)),
        )
        self.details = Section("This scene", column(scene_form, self.notes), opened=True)
        scene_buttons = row(self.earlier, self.later, self.retake, self.remove)
        foot = column(scene_buttons, self.details)
        foot.setContentsMargins(8, 6, 8, 4)
        self.foot = widget_with(foot)

        talk_buttons = row(self.add, self.present, self.export)
        head = column(self.talk_title, talk_buttons, self.length, self.empty)
        head.setContentsMargins(8, 6, 8, 4)

        layout = column(head, self.scenes, self.foot, spacing=0)
        layout.setStretchFactor(self.scenes, 1)
        self.setLayout(layout)

    def connect_commands(self, commands: dict[str, QAction]) -> None:
        self.present.clicked.connect(commands["present"].trigger)
        menu = QMenu(self)
        menu.addActions([commands["slides"], commands["talk-movie"], commands["save-talk"]])
        self.export.setMenu(menu)

    def _move_scene(self, places: int) -> None:
        index = self._document.index
        self._document.move(index, index + places)

    def _pick(self, item: QListWidgetItem) -> None:
        self._document.choose(self.scenes.row(item))
        self._talks.show_scene()

    def _retitle(self, text: str) -> None:
        try:
            title = fields.text(text, "The talk's title", limit=200)
        except InputError as error:
            self._notice.complain(str(error))
            return
        self._document.change(replace(self._document.talk, title=title), "retitle the talk")

    def _enter(self, field: str, text: str) -> None:
        entry = self.entries[field]
        value = entry.number if isinstance(entry, NumberEdit) else text
        if isinstance(value, int):
            value = float(value)
        self._talks.edit_scene(**{field: value})

    def _write_notes(self) -> None:
        # All the typing in one scene's notes is undone in one go.
        gesture = ("notes", self._document.index)
        self._talks.edit_scene(gesture, notes=self.notes.toPlainText())

    def _toggle_slider(self, key: str, _checked: bool = False) -> None:
        scene = self._document.scene
        if not scene:
            return
        if key in scene.sliders:
            sliders = tuple(other for other in scene.sliders if other != key)
        else:
            sliders = (*scene.sliders, key)
        self._talks.edit_scene(sliders=sliders)

    def _refresh(self) -> None:
        talk = self._document.talk
        scene = self._document.scene
        has_scenes = scene is not None
        self.talk_title.show_value(talk.title)
        self.length.setText(talk.length)
        self.empty.setVisible(not has_scenes)
        self.foot.setVisible(has_scenes)
        self.length.setVisible(has_scenes)
        self.present.setEnabled(has_scenes)
        self.export.setEnabled(has_scenes)
        if scene:
            self.earlier.setEnabled(self._document.index > 0)
            self.later.setEnabled(self._document.index < len(talk.scenes) - 1)
            self._show_fields_of(scene)

    def _show_fields_of(self, scene: Scene) -> None:
        for field, entry in self.entries.items():
            entry.show_value(getattr(scene, field))
        if self.notes.toPlainText() != scene.notes:
            with QSignalBlocker(self.notes):
                self.notes.setPlainText(scene.notes)

        self.sliders.setText(f"Sliders: {len(scene.sliders)}")
        has_room = len(scene.sliders) < MOST_SLIDERS
        for key, choice in self.slider_choices.items():
            choice.setChecked(key in scene.sliders)
            choice.setEnabled(key in scene.sliders or has_room)
