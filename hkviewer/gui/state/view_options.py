"""How the run is being looked at. None of this is part of the scenario."""

from typing import Any

from PySide6.QtCore import QObject, Signal

from hkviewer.export.options import USUAL_PANELS
from hkviewer.views.core.theme import LIGHT, Theme


class ViewOptions(QObject):
    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.theme: Theme = LIGHT
        self.panels = USUAL_PANELS | {"description"}
        self.axes = (0, 1)
        self.selected: str | None = None
        self.presenting = False
        self.brush = ""
        """'paint', 'erase', or nothing."""
        self.brush_radius = 0.06
        self.counting_votes = self.checking_consensus = False
        """Whether a panel that needs this work is open."""

    def set(self, **changes: Any) -> None:
        if any(getattr(self, name) != value for name, value in changes.items()):
            for name, value in changes.items():
                setattr(self, name, value)
            self.changed.emit()

    def show_panel(self, name: str, shown: bool) -> None:
        self.set(panels=self.panels | {name} if shown else self.panels - {name})
