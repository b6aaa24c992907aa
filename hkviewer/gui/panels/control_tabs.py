"""The tabs at the right, and the commands that reach into them."""

from PySide6.QtWidgets import QTabWidget

from hkviewer.gui.panels.election_panel import ElectionPanel
from hkviewer.gui.panels.events_panel import EventsPanel
from hkviewer.gui.panels.model_panel import ModelPanel
from hkviewer.gui.panels.parties_panel import PartiesPanel
from hkviewer.gui.panels.theory_panel import TheoryPanel
from hkviewer.gui.state.editor import Editor
from hkviewer.gui.state.melting_monitor import MeltingMonitor
from hkviewer.gui.state.view_options import ViewOptions


class ControlTabs(QTabWidget):
    """Holds the panels `model`, `parties`, `events`, `theory` and `election`."""

    def __init__(self, editor: Editor, view_options: ViewOptions) -> None:
        """Build the five panels, which all share `editor` and `view_options`."""
        super().__init__(usesScrollButtons=False)
        self.view_options, self.melting = view_options, MeltingMonitor(self)
        self.model, self.parties = (
            ModelPanel(editor, view_options, self.melting),
            PartiesPanel(editor, view_options),
        )
        self.events = EventsPanel(editor, view_options)
        self.theory, self.election = (
            TheoryPanel(editor, view_options, self.melting),
            ElectionPanel(editor, view_options),
        )
        self.addTab(self.model, "Model")
        self.addTab(self.parties, "Parties")
        self.addTab(self.events, "Events")
        self.addTab(self.theory, "Theory")
        self.addTab(self.election, "Election")
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("x") * 43)

    def inspect_event(self, index: int) -> None:
        """Show the Events tab, and select and focus the marker at `index` in its list."""
        self.show()
        self.setCurrentWidget(self.events)
        self.events.list.setCurrentRow(index)
        self.events.list.setFocus()

    def rename_party(self) -> None:
        """Show the selected party's name ready for typing over, unless presenting."""
        if self.view_options.selected and not self.view_options.presenting:
            self.show()
            self.setCurrentWidget(self.parties)
            self.parties.refresh()
            self.parties.name.setFocus()
            self.parties.name.selectAll()

    def delete(self) -> None:
        """Delete the selected event if its list has the focus, or else the selected party."""
        if self.events.list.hasFocus():
            self.events.delete_selected()
        else:
            self.parties.remove_selected()
