"""The notice that asks whether respondents' answers may be autosaved.

A scenario that was imported from a survey holds respondents' answers as its voters' positions. The
autosave withholds those, which means that it does not write them, until the person agrees.
"""

from collections.abc import Callable

from PySide6.QtCore import QObject

from hkviewer.gui.state.autosave import Autosave
from hkviewer.gui.widgets.notice import Notice


class AutosaveOffer(QObject):
    """Makes the offer while answers are withheld, until the person accepts or closes it.

    If another message takes its place, it comes back once that has gone.
    """

    def __init__(
        self, autosave: Autosave, notice: Notice, button_text: str, message: Callable[[], str]
    ) -> None:
        """`message` returns the text of the offer, or "" if this is not the time to ask."""
        super().__init__(autosave)
        self._autosave = autosave
        self._notice = notice
        self._button_text = button_text
        self._message = message
        self._was_offered = False
        self._declined = False
        autosave.withheld.connect(self._offer)

    def start_afresh(self) -> None:
        """Forget what the person decided, because another document is being opened."""
        self._autosave.withhold_answers()
        self._was_offered = False
        self._declined = False

    def _offer(self) -> None:
        must_wait = self._notice.isVisible() and (self._was_offered or self._notice.is_problem)
        if self._declined or must_wait:
            return
        message = self._message()
        if not message:
            return
        self._was_offered = True
        self._notice.tell(
            message, self._button_text, self._accept, lasting=True, closed=self._decline
        )

    def _accept(self) -> None:
        self._was_offered = False
        self._autosave.allow_answers()

    def _decline(self) -> None:
        self._declined = True
