"""The tabs at the right of the window, and the commands that act on them."""

from PySide6.QtWidgets import QTabWidget

from hkviewer.gui.panels.election_panel import ElectionPanel
from hkviewer.gui.panels.events_panel import EventsPanel
from hkviewer.gui.panels.model_panel import ModelPanel
from hkviewer.gui.panels.parties_panel import PartiesPanel
from hkviewer.gui.panels.theory_panel import TheoryPanel
from hkviewer.gui.state.editor import Editor
from hkviewer.gui.state.melting_monitor import MeltingMonitor
from hkviewer.gui.state.view_options import ViewOptions

_MIN_WIDTH_IN_CHARACTERS = 43


class ControlTabs(QTabWidget):
    """The five tabs. The Model and Theory tabs share one `melting` monitor."""

    def __init__(self, editor: Editor, view_options: ViewOptions) -> None:
        super().__init__(usesScrollButtons=False)
        self.view_options = view_options
        self.melting = MeltingMonitor(self)

        self.model = ModelPanel(editor, view_options, self.melting)
        self.parties = PartiesPanel(editor, view_options)
        self.events = EventsPanel(editor, view_options)
        self.theory = TheoryPanel(editor, view_options, self.melting)
        self.election = ElectionPanel(editor, view_options)

        self.addTab(self.model, "Model")
        self.addTab(self.parties, "Parties")
        self.addTab(self.events, "Events")
        self.addTab(self.theory, "Theory")
        self.addTab(self.election, "Election")

        character_width = self.fontMetrics().horizontalAdvance("x")
        self.setMinimumWidth(character_width * _MIN_WIDTH_IN_CHARACTERS)

    def inspect_event(self, index: int) -> None:
        """Show the Events tab, and select and focus the marker at `index` in its list."""
        self.show()
        self.setCurrentWidget(self.events)
        self.events.list.setCurrentRow(index)
        self.events.list.setFocus()

    def rename_party(self) -> None:
        """Show the selected party's name, ready to be typed over. This is off while presenting."""
        if not self.view_options.selected or self.view_options.presenting:
            return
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
