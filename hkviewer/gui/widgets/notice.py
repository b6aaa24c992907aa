"""Messages that need no answer."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QFrame, QPushButton, QWidget

from hkviewer.gui.widgets.layouts import button, label, row


class Notice(QFrame):
    """A message at the foot of a widget, for which nothing waits."""

    resized = Signal(float)
    """The pixels that it takes from that foot: 0 once it is hidden."""

    def __init__(self, over: QWidget) -> None:
        """Make a hidden notice that floats over the widget `over`, and follows its size."""
        super().__init__(over)
        self.setObjectName("notice")
        self._over = over
        self.words, self.problem = label(), False
        self.words.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._action: Callable[[], object] | None = None
        self.offer: QPushButton = button("", self._accept)
        self._closed: Callable[[], object] | None = None
        self.close_button: QPushButton = button("Close", self._close)
        layout = row(self.words, self.offer, self.close_button)
        layout.setStretch(0, 1)
        layout.setContentsMargins(12, 8, 8, 8)
        self.setLayout(layout)
        self._fade = QTimer(self, singleShot=True)
        self._fade.timeout.connect(self.hide)
        over.installEventFilter(self)
        self.hide()

    def tell(
        self,
        text: str,
        offer: str = "",
        action: Callable[[], object] | None = None,
        problem: bool = False,
        lasting: bool = False,
        closed: Callable[[], object] | None = None,
    ) -> None:
        """Show a message in place of any other.

        Unless it is a problem or lasting, it goes after 3 seconds plus 0.04 for each character, or
        after 20 seconds if it has an offer.

        Args:
            text: The message, as plain text.
            offer: The text of an extra button, or empty for none.
            action: What that button calls, after closing the notice.
            problem: Whether it has a warning's border, and stays until closed or `clear_problem`.
            lasting: Whether it stays until it is closed or replaced.
            closed: What the Close button calls, after closing the notice.
        """
        self.words.setText(text)
        self.offer.setText(offer)
        self.offer.setVisible(bool(offer))
        self._action, self.problem = action, problem
        self._closed = closed
        self.setProperty("problem", problem)
        self.style().polish(self)
        self._fade.stop()
        if not (problem or lasting):
            self._fade.start(20_000 if offer else 3000 + 40 * len(text))
        self.show()
        self.raise_()
        self._place()

    def complain(self, text: str) -> None:
        """Show `text` as a problem, which does not go away by itself."""
        self.tell(text, problem=True)

    def clear_problem(self) -> None:
        """Hide the notice if it shows a problem, and leave any other message."""
        if self.problem:
            self.hide()

    def _accept(self) -> None:
        self.hide()
        if self._action:
            self._action()

    def _close(self) -> None:
        self.hide()
        if self._closed:
            self._closed()

    def _place(self) -> None:
        width = min(680, self._over.width() - 32)
        height = max(self.heightForWidth(width), 44)
        self.setGeometry(
            (self._over.width() - width) // 2, self._over.height() - height - 10, width, height
        )
        self.resized.emit(0 if self.isHidden() else height + 10)

    def hideEvent(self, _event: QEvent) -> None:
        if self.isHidden():
            self.resized.emit(0)

    def eventFilter(self, _watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._place()
        return False
