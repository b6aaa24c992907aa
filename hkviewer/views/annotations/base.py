"""The base class of the items around the plots."""

from hkviewer.views.core.canvas import CanvasItem
from hkviewer.views.view_state import ViewState


class Annotation(CanvasItem):
    """An item that puts part of a view state into words."""

    view_state: ViewState

    def refresh(self, view_state: ViewState) -> None:
        self.view_state = view_state
