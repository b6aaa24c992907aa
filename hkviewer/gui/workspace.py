"""What the parts of the main window share."""

from dataclasses import dataclass

from PySide6.QtWidgets import QMainWindow

from hkviewer.gui.state.band_runner import BandRunner
from hkviewer.gui.state.document import Document
from hkviewer.gui.state.editor import Editor
from hkviewer.gui.state.player import Player
from hkviewer.gui.state.view_options import ViewOptions
from hkviewer.gui.widgets.notice import Notice


@dataclass(frozen=True)
class Workspace:
    """The open scenario, and the objects that play it, change it and report on it.

    Attributes:
        window: The main window, which is the parent of dialogs.
        document: The open scenario, with its file and its undo history.
        player: Runs that scenario.
        editor: Makes undoable changes to it.
        view_options: How the person has chosen to look at it.
        band_runner: Runs it with other seeds, for the band that is drawn behind the curves.
        notice: The strip at the foot of the picture where messages and errors appear.
    """

    window: QMainWindow
    document: Document
    player: Player
    editor: Editor
    view_options: ViewOptions
    band_runner: BandRunner
    notice: Notice
