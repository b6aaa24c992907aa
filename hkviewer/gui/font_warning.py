"""The window's warning that the scenario's text has a character that no installed font can draw."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from hkviewer.gui.state.document import Document
from hkviewer.gui.state.view_options import ViewOptions
from hkviewer.gui.widgets.markup import rich_text
from hkviewer.gui.widgets.notice import Notice
from hkviewer.views.layers import LAYERS
from hkviewer.views.missing_characters import drawn_texts, missing_font_message


class FontWarning(QLabel):
    """A flag for the status bar, shown while a character is missing. Its tooltip says which.

    When the flag first appears, the same message also goes into the notice.
    """

    def __init__(self, document: Document, view_options: ViewOptions, notice: Notice) -> None:
        super().__init__("Missing font")
        self._document = document
        self._view_options = view_options
        self._notice = notice
        self.setProperty("role", "warning")
        self.hide()

        document.opened.connect(self.hide)  # So each scenario that is opened gets its own notice.
        # These are queued, so that the notice comes after any that opening or editing shows or
        # clears.
        document.opened.connect(self._refresh, Qt.ConnectionType.QueuedConnection)
        document.edited.connect(self._refresh, Qt.ConnectionType.QueuedConnection)

    def _refresh(self) -> None:
        texts = drawn_texts(self._document.scenario, LAYERS)
        message = missing_font_message(texts)
        if message and self.isHidden() and self._may_show_notice():
            self._notice.complain(message)
        self.setToolTip(rich_text(message))
        self.setVisible(bool(message))

    def _may_show_notice(self) -> bool:
        # A talk is warned about as a whole when it is opened, and never in front of its audience.
        if self._view_options.presenting or self._view_options.scene:
            return False
        shows_another_problem = not self._notice.isHidden() and self._notice.is_problem
        return not shows_another_problem
