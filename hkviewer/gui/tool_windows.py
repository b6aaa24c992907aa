"""The tool windows: sweeps and survey import. Each is loaded when first wanted."""

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject

from hkviewer.errors import InputError
from hkviewer.files.survey.readers.kinds import TABLE_SUFFIXES
from hkviewer.gui import dialogs
from hkviewer.gui.file_actions import FileActions
from hkviewer.gui.state import kept_work, recent_files
from hkviewer.gui.workspace import Workspace

if TYPE_CHECKING:
    from hkviewer.gui.sweep.sweep_window import SweepWindow

_SAVED = "*.toml *.h5 *.hdf5 *.png *.mp4 *.webm *.gif *.pdf *.svg"
_TABLES = " ".join(f"*{suffix}" for suffix in (*TABLE_SUFFIXES, ".RData"))
_FILTERS = [
    f"All that hkviewer opens ({_SAVED} {_TABLES})",
    f"What hkviewer saves ({_SAVED} *.csv)",
    f"Surveys ({_TABLES})",
    "All files (*)",
]


class ToolWindows(QObject):
    """Opens the sweep window and the survey importer, and sends each file to the right place."""

    def __init__(self, workspace: Workspace, file_actions: FileActions) -> None:
        super().__init__(workspace.window)
        self.workspace = workspace
        self.window, self.file_actions, self.view_options = (
            workspace.window,
            file_actions,
            workspace.view_options,
        )
        self.sweep_window: SweepWindow | None = None
        file_actions.table_wanted.connect(self.open_table)

    def _sweep_window(self) -> "SweepWindow":
        """Return the one sweep window, made if need be, and brought to the front."""
        from hkviewer.gui.sweep.sweep_window import SweepWindow

        if not self.sweep_window:
            self.sweep_window = SweepWindow(self.window, self.file_actions, self.view_options)
        self.sweep_window.show()
        self.sweep_window.raise_()
        self.sweep_window.activateWindow()
        return self.sweep_window

    def sweep(self) -> None:
        """Show the sweep window, and offer it the current scenario."""
        self._sweep_window().take_up(self.file_actions.document.scenario)

    def add_to_menu(self) -> None:
        """Put hkviewer in the desktop's menu, and say how that went."""
        from hkviewer.gui.launcher import add_to_menu

        try:
            entry = add_to_menu()
        except InputError as error:
            self.file_actions.notice.complain(str(error))
        else:
            self.file_actions.notice.tell(f"hkviewer is in the menu. To remove it, delete {entry}")

    def import_survey(self, path: Path | None = None) -> None:
        """Show a new import dialog, with the table at `path`, if given, loaded as the voters."""
        from hkviewer.gui.survey.import_dialog import ImportDialog

        self.file_actions.stop_reading()
        dialog = ImportDialog(self.workspace, self.file_actions)
        dialog.show()
        if path:
            dialog.survey.open(path)

    def open_file(self, path: Path) -> None:
        """Open the file at `path` in whichever part of the app it belongs to."""
        self.file_actions.open(path)

    def open_table(self, path: Path) -> None:
        """Open the table at `path`: as a sweep if its scenario lies beside it, or as a survey."""
        from hkviewer.sweep.store import open_sweep, scenario_path

        path = path.absolute()
        if path.suffix.lower() == ".csv" and scenario_path(path).exists():
            try:
                stored = open_sweep(path)
            except InputError as error:
                self.file_actions.notice.complain(str(error))
                return
            self._sweep_window().show_stored(*stored, path)
            kept_work.renew(path)
        else:
            self.import_survey(path)
        recent_files.remember(path)

    def choose_and_open(self) -> None:
        """Ask for a file, and pass it to `open_file` unless the dialog is cancelled."""
        if path := dialogs.ask_path(self.window, "Open", _FILTERS):
            self.open_file(path)
