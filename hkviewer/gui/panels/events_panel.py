"""The Events tab: what happens during the run, and a form to add a ramp, a glide or a caption."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget

from hkviewer.gui.panels.base import Panel
from hkviewer.gui.state.editor import Editor
from hkviewer.gui.state.view_options import ViewOptions
from hkviewer.gui.widgets.inputs import ComboBox, LineEdit
from hkviewer.gui.widgets.layouts import Section, button, column, form, label, row, with_properties
from hkviewer.gui.widgets.number_edit import NumberEdit, NumberListEdit
from hkviewer.playback.snapshot import Snapshot
from hkviewer.scenario import edits, fields
from hkviewer.scenario.markers import Marker, markers
from hkviewer.scenario.parameters import MODEL, number
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import Key


class EventsPanel(Panel):
    """Lists the document's events, a row for each marker, and adds more at the current step."""

    def __init__(self, editor: Editor, view_options: ViewOptions) -> None:
        """List and edit the events of `editor`'s document. `view_options` is as for `Panel`."""
        super().__init__(editor, view_options)
        self.markers: list[Marker] = []
        self.list = with_properties(
            QListWidget(), wordWrap=True, spacing=2, accessibleName="Events"
        )
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.list.itemActivated.connect(self._go)
        self.list.currentRowChanged.connect(self._enable)
        self.go, self.delete = button("Go to it", self._go), button("Delete", self.delete_selected)
        self.subject = ComboBox()
        self.value = NumberListEdit("To", self._value_counts)
        self.over = NumberEdit(10, "Over time")
        self.caption = LineEdit(name="Caption")
        self.value.setPlaceholderText("value or position")
        self.caption.setPlaceholderText("optional")
        self.over.setToolTip("How much simulated time the change takes; 0 for at once.")
        self.add = button("Add at this moment", self._add)
        rows = form(
            ("Change", self.subject),
            ("To", self.value),
            ("Over time", self.over),
            ("Caption", self.caption),
        )
        self.campaign = Section("Plan a campaign", column(rows, self.add), opened=True)
        hint = label(
            "Whatever you do during a run is kept here, and happens again on replay.", "note"
        )
        self.fill(column(hint, self.list, row(self.go, self.delete), self.campaign))
        for signal in (editor.document.opened, editor.document.edited):
            signal.connect(self._list_events)

    def _list_events(self) -> None:
        self.markers, current = markers(self.editor.document.scenario), self.list.currentRow()
        self.list.clear()
        self.list.addItems([marker.text for marker in self.markers])
        self.list.setCurrentRow(min(current, len(self.markers) - 1))
        self._enable()

    def _enable(self) -> None:
        for each in (self.go, self.delete):
            each.setEnabled(self.list.currentRow() >= 0)

    def _go(self) -> None:
        if self.list.currentRow() >= 0:
            self.player.play(False)
            self.player.seek(
                self.player.scenario.step_at(self.markers[self.list.currentRow()].start)
            )

    def delete_selected(self) -> None:
        """Delete all the events that the selected row stands for, if there is one."""
        if self.list.currentRow() >= 0:
            self.editor.delete_events(self.markers[self.list.currentRow()].events)

    def _value_counts(self) -> list[int]:
        """A parameter takes one number, and a party's position takes one for each issue."""
        if isinstance(self.subject.value, Key):
            return [1]
        return [self.editor.document.scenario.space.dimensions]

    def _add(self) -> None:
        """Add the form's event. Its subject is a `Key`, a party's name, or None for a caption."""
        subject = self.subject.value

        def change(scenario: Scenario, step: int) -> Scenario:
            caption = fields.text(self.caption.text().strip(), "The caption", 300)
            if subject is None:
                return edits.add_caption(scenario, step, caption)
            over = number(self.over.number or 0, "“Over time”")
            numbers = self.value.numbers
            if isinstance(subject, Key):
                value = numbers[0] if len(numbers) == 1 else self.value.text()
                return edits.set_value(scenario, step, subject, value, over, caption)
            return edits.move(scenario, step, subject, tuple(numbers), over, caption)

        if self.editor.apply("add an event", change, what_if=subject is not None):
            self.caption.clear()

    def show_snapshot(self, snapshot: Snapshot) -> None:
        self.subject.offer(
            [
                *(
                    (f"Position of {party.name}", party.name)
                    for party in snapshot.state.setup.parties
                ),
                *((parameter.label, Key("model", "", name)) for name, parameter in MODEL.items()),
                ("Nothing: only a caption", None),
            ]
        )
