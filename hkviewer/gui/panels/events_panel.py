"""The Events tab: what happens during the run, and a form to add a ramp, a glide or a caption.

A ramp changes a parameter gradually, and a glide moves a party gradually. A marker is one event, or
a series of similar ones that are listed as one.
"""

from functools import partial
from typing import Any, assert_never

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget

from hkviewer.gui.panels.base import Panel
from hkviewer.gui.state.editor import Editor
from hkviewer.gui.state.view_options import ViewOptions
from hkviewer.gui.widgets.inputs import ComboBox, LineEdit
from hkviewer.gui.widgets.layouts import Section, button, column, form, label, row
from hkviewer.gui.widgets.number_edit import NumberEdit, NumberListEdit
from hkviewer.playback.snapshot import Snapshot
from hkviewer.scenario import edits, fields
from hkviewer.scenario.markers import Marker, markers
from hkviewer.scenario.parameters import MODEL, number
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import Key

_HINT = "Whatever you do during a run is kept here, and happens again on replay."
_MAX_CAPTION_LENGTH = 300

_Subject = Key | str | None
"""What a new event changes: a parameter, the position of the party with this name, or nothing."""


class EventsPanel(Panel):
    """Lists the document's events, a row for each marker, and adds more at the current step."""

    def __init__(self, editor: Editor, view_options: ViewOptions) -> None:
        super().__init__(editor, view_options)
        self.markers: list[Marker] = []

        self.list = self._build_list()
        self.go = button("Go to it", self._go_to_selected)
        self.delete = button("Delete", self.delete_selected)
        self.campaign = self._build_campaign_form()
        hint = label(_HINT, role="note")
        self.fill(column(hint, self.list, row(self.go, self.delete), self.campaign))

        editor.document.opened.connect(self._list_events)
        editor.document.edited.connect(self._list_events)

    # The list of events

    def _build_list(self) -> QListWidget:
        events = QListWidget()
        events.setWordWrap(True)
        events.setSpacing(2)
        events.setAccessibleName("Events")
        events.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        events.setTextElideMode(Qt.TextElideMode.ElideNone)
        events.itemActivated.connect(self._go_to_selected)
        events.currentRowChanged.connect(self._enable_buttons)
        return events

    def _list_events(self) -> None:
        self.markers = markers(self.editor.document.scenario)
        selected_row = self.list.currentRow()
        self.list.clear()
        self.list.addItems([marker.text for marker in self.markers])
        self.list.setCurrentRow(min(selected_row, len(self.markers) - 1))
        self._enable_buttons()

    def _enable_buttons(self) -> None:
        has_selection = self.list.currentRow() >= 0
        self.go.setEnabled(has_selection)
        self.delete.setEnabled(has_selection)

    def _selected_marker(self) -> Marker | None:
        index = self.list.currentRow()
        return self.markers[index] if index >= 0 else None

    def _go_to_selected(self) -> None:
        if marker := self._selected_marker():
            self.player.pause()
            self.player.seek(self.player.scenario.step_at(marker.start))

    def delete_selected(self) -> None:
        """Delete all the events that the selected row stands for, if a row is selected."""
        if marker := self._selected_marker():
            self.editor.delete_events(marker.events)

    # The form for a new event

    def _build_campaign_form(self) -> Section:
        self.subject = ComboBox()
        self.value = NumberListEdit("To", counts=self._value_counts)
        self.value.setPlaceholderText("value or position")
        self.over = NumberEdit(10, name="Over time")
        self.over.setToolTip("How much simulated time the change takes; 0 for at once.")
        self.caption = LineEdit(name="Caption")
        self.caption.setPlaceholderText("optional")
        self.add = button("Add at this moment", self._add_event)

        rows = form(
            ("Change", self.subject),
            ("To", self.value),
            ("Over time", self.over),
            ("Caption", self.caption),
        )
        return Section("Plan a campaign", column(rows, self.add), opened=True)

    def _value_counts(self) -> list[int]:
        """Return how many numbers “To” takes: one for a parameter, or else one for each issue."""
        if isinstance(self.subject.value, Key):
            return [1]
        return [self.editor.document.scenario.space.dimensions]

    def show_snapshot(self, snapshot: Snapshot) -> None:
        subjects: list[tuple[str, _Subject]] = []
        for party in snapshot.state.setup.parties:
            subjects.append((f"Position of {party.name}", party.name))
        for name, parameter in MODEL.items():
            subjects.append((parameter.label, Key(owner="model", name="", field=name)))
        subjects.append(("Nothing: only a caption", None))
        self.subject.set_items(subjects)

    def _add_event(self) -> None:
        subject: _Subject = self.subject.value
        change = partial(self._with_new_event, subject)
        changes_the_run = subject is not None
        accepted = self.editor.apply("add an event", change, what_if=changes_the_run)
        if accepted:
            self.caption.clear()

    def _with_new_event(self, subject: _Subject, scenario: Scenario, step: int) -> Scenario:
        """Return `scenario` with the form's event at `step`. A bad field raises InputError."""
        caption = fields.text(self.caption.text().strip(), "The caption", _MAX_CAPTION_LENGTH)
        match subject:
            case None:
                return edits.add_caption(scenario, step, caption)
            case Key():
                over = self._typed_duration()
                value = self._typed_parameter_value()
                return edits.set_value(scenario, step, subject, value, over=over, caption=caption)
            case str():
                over = self._typed_duration()
                position = tuple(self.value.numbers)
                return edits.move(scenario, step, subject, position, over=over, caption=caption)
            case _:
                assert_never(subject)

    def _typed_duration(self) -> float:
        """Return how long the change takes. A blank field means that it happens at once."""
        return number(self.over.number or 0, "“Over time”")

    def _typed_parameter_value(self) -> Any:
        """Return the one number that was typed, or else the text, for validation to quote."""
        numbers = self.value.numbers
        return numbers[0] if len(numbers) == 1 else self.value.text()
