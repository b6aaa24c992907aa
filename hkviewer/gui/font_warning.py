"""The window's warning that no font has a character of the scenario's text."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from hkviewer.gui.state.document import Document
from hkviewer.gui.state.view_options import ViewOptions
from hkviewer.gui.widgets.markup import rich_text
from hkviewer.gui.widgets.notice import Notice
from hkviewer.views.layers import LAYERS
from hkviewer.views.missing_characters import drawn_texts, missing_font_message


class FontWarning(QLabel):
    """A flag for the status bar, shown while a character is missing. Its tooltip says which."""

    def __init__(self, document: Document, view_options: ViewOptions, notice: Notice) -> None:
        """Watch the text of `document`, and say in `notice` when the flag first appears.

        There is no notice while `view_options` show a talk or are presenting.
        """
        super().__init__("Missing font")
        self._document = document
        self._view_options = view_options
        self._notice = notice
        self.setProperty("role", "warning")
        self.hide()
        document.opened.connect(self.hide)
        for signal in (document.opened, document.edited):
            # Queued, so that the notice comes after those that opening and editing give or clear.
            signal.connect(self._refresh, Qt.ConnectionType.QueuedConnection)

    def _refresh(self) -> None:
        message = missing_font_message(drawn_texts(self._document.scenario, LAYERS))
        if message and self.isHidden() and self._may_interrupt():
            self._notice.complain(message)
        self.setToolTip(rich_text(message))
        self.setVisible(bool(message))

    def _may_interrupt(self) -> bool:
        """A talk is warned about as a whole when it is opened, and never before its audience."""
        if self._view_options.presenting or self._view_options.scene:
            return False
        return self._notice.isHidden() or not self._notice.problem
