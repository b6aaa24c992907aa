"""The tabs at the right, and the commands that reach into them."""

from PySide6.QtWidgets import QTabWidget

from hkviewer.gui.panels.election_panel import ElectionPanel
from hkviewer.gui.panels.events_panel import EventsPanel
from hkviewer.gui.panels.model_panel import ModelPanel
from hkviewer.gui.panels.parties_panel import PartiesPanel
from hkviewer.gui.panels.theory_panel import TheoryPanel
from hkviewer.gui.state.editor import Editor
from hkviewer.gui.state.view_options import Display


class Side(QTabWidget):
    def __init__(self, editor: Editor, display: Display) -> None:
        super().__init__(usesScrollButtons=False)
        self.display = display
        self.model, self.parties = ModelPanel(editor, display), PartiesPanel(editor, display)
        self.events = EventsPanel(editor, display)
        self.theory, self.election = TheoryPanel(editor, display), ElectionPanel(editor, display)
        self.addTab(self.model, "Model")
        self.addTab(self.parties, "Parties")
        self.addTab(self.events, "Events")
        self.addTab(self.theory, "Theory")
        self.addTab(self.election, "Election")
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("x") * 43)

    def inspect_event(self, index: int) -> None:
        self.show()
        self.setCurrentWidget(self.events)
        self.events.list.setCurrentRow(index)
        self.events.list.setFocus()

    def rename_party(self) -> None:
        if self.display.selected and not self.display.presenting:
            self.show()
            self.setCurrentWidget(self.parties)
            self.parties.refresh()
            self.parties.name.setFocus()
            self.parties.name.selectAll()

    def delete(self) -> None:
        if self.events.list.hasFocus():
            self.events.delete_selected()
        else:
            self.parties.remove_selected()
