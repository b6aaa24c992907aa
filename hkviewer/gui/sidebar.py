"""The left side of the window: a tab of presets, and a tab for the talk."""

from PySide6.QtWidgets import QTabWidget

from hkviewer.gui.file_actions import FileActions
from hkviewer.gui.library.browser import PresetBrowser
from hkviewer.gui.talk.talk_actions import TalkActions
from hkviewer.gui.talk.talk_panel import TalkPanel
from hkviewer.gui.workspace import Workspace


class Sidebar(QTabWidget):
    def __init__(self, workspace: Workspace, file_actions: FileActions, talks: TalkActions) -> None:
        super().__init__(usesScrollButtons=False)
        self._talk_document = talks.document
        self.browser = PresetBrowser(workspace, file_actions)
        self.talk_panel = TalkPanel(workspace, talks)
        self.addTab(self.browser, "Presets")
        self.addTab(self.talk_panel, "Talk")
        talks.document.changed.connect(self._mark_unsaved_talk)
        talks.document.history.cleanChanged.connect(self._mark_unsaved_talk)

    def _mark_unsaved_talk(self) -> None:
        is_unsaved = self._talk_document.modified and self._talk_document.scene is not None
        self.setTabText(self.indexOf(self.talk_panel), "Talk*" if is_unsaved else "Talk")

    def start_search(self) -> None:
        """Show the presets, with their search field ready for typing."""
        self.show()
        self.setCurrentWidget(self.browser)
        self.browser.search.setFocus()
        self.browser.search.selectAll()
