"""The strip that shows messages and errors over the picture, without stopping anything."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QFrame, QWidget

from hkviewer.gui.widgets.layouts import button, label, row

# These are in pixels.
_MAX_WIDTH = 680
_MIN_HEIGHT = 44
_SIDE_MARGIN = 16
_BOTTOM_MARGIN = 10

# How long a message stays, in milliseconds.
_BASE_MS = 3000
_MS_PER_CHARACTER = 40
_WITH_OFFER_MS = 20_000


class Notice(QFrame):
    """A message that floats at the foot of another widget. It starts hidden.

    Attributes:
        resized: A signal with how many pixels of that widget's foot are covered: 0 once hidden.
        message_label: The label with the message.
        offer_button: The button for an action that the message offers.
        is_problem: Whether the latest message was a problem.
    """

    resized = Signal(float)

    def __init__(self, over: QWidget) -> None:
        super().__init__(over)
        self.setObjectName("notice")  # The stylesheet finds it by this name.
        self.is_problem = False
        self._over = over
        self._offered_action: Callable[[], object] | None = None
        self._closed_callback: Callable[[], object] | None = None

        self.message_label = label()
        self.message_label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.offer_button = button("", self._accept_offer)
        self.close_button = button("Close", self._close)
        layout = row(self.message_label, self.offer_button, self.close_button)
        layout.setStretchFactor(self.message_label, 1)
        layout.setContentsMargins(12, 8, 8, 8)
        self.setLayout(layout)

        self._hide_timer = QTimer(self, singleShot=True)
        self._hide_timer.timeout.connect(self.hide)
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
        """Show a message in place of any other. Unless it is a problem or lasting, it soon goes.

        Args:
            text: The message, as plain text.
            offer: The text of an extra button, or empty for none.
            action: What that button calls, after closing the notice.
            problem: Whether it has a warning's border, and stays until closed or `clear_problem`.
            lasting: Whether it stays until it is closed or replaced.
            closed: What the Close button calls, after closing the notice.
        """
        self.message_label.setText(text)
        self.offer_button.setText(offer)
        self.offer_button.setVisible(bool(offer))
        self._offered_action = action
        self._closed_callback = closed

        self.is_problem = problem
        self.setProperty("problem", problem)
        self.style().polish(self)  # Only then does the stylesheet see the changed property.

        if problem or lasting:
            self._hide_timer.stop()
        elif offer:
            self._hide_timer.start(_WITH_OFFER_MS)
        else:
            self._hide_timer.start(_BASE_MS + _MS_PER_CHARACTER * len(text))

        self.show()
        self.raise_()
        self._place()

    def complain(self, text: str) -> None:
        """Show `text` as a problem, which does not go away by itself."""
        self.tell(text, problem=True)

    def clear_problem(self) -> None:
        """Hide the notice if it shows a problem. Any other message stays."""
        if self.is_problem:
            self.hide()

    def _accept_offer(self) -> None:
        self.hide()
        if self._offered_action:
            self._offered_action()

    def _close(self) -> None:
        self.hide()
        if self._closed_callback:
            self._closed_callback()

    def _place(self) -> None:
        width = min(_MAX_WIDTH, self._over.width() - 2 * _SIDE_MARGIN)
        height = max(self.heightForWidth(width), _MIN_HEIGHT)
        left = (self._over.width() - width) // 2
        top = self._over.height() - height - _BOTTOM_MARGIN
        self.setGeometry(left, top, width, height)

        covered = 0 if self.isHidden() else height + _BOTTOM_MARGIN
        self.resized.emit(covered)

    def hideEvent(self, _event: QEvent) -> None:
        if self.isHidden():  # The event also comes when only the window around it is hidden.
            self.resized.emit(0)

    def eventFilter(self, _over: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._place()
        return False
