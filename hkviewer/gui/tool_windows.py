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

_SAVED_PATTERNS = "*.toml *.h5 *.hdf5 *.png *.mp4 *.webm *.gif *.pdf *.svg"
_TABLE_PATTERNS = " ".join(f"*{suffix}" for suffix in (*TABLE_SUFFIXES, ".RData"))
_FILE_FILTERS = [
    f"All that hkviewer opens ({_SAVED_PATTERNS} {_TABLE_PATTERNS})",
    f"What hkviewer saves ({_SAVED_PATTERNS} *.csv)",
    f"Surveys ({_TABLE_PATTERNS})",
    "All files (*)",
]


class ToolWindows(QObject):
    """Opens the sweep window and the survey importer, and sends each table to the right one."""

    def __init__(self, workspace: Workspace, file_actions: FileActions) -> None:
        super().__init__(workspace.window)
        self.sweep_window: SweepWindow | None = None
        self._workspace = workspace
        self._file_actions = file_actions
        file_actions.table_wanted.connect(self.open_table)

    def _raise_sweep_window(self) -> "SweepWindow":
        """Return the one sweep window, made if need be, and brought to the front."""
        from hkviewer.gui.sweep.sweep_window import SweepWindow

        if not self.sweep_window:
            self.sweep_window = SweepWindow(self._workspace, self._file_actions)
        self.sweep_window.show()
        self.sweep_window.raise_()
        self.sweep_window.activateWindow()
        return self.sweep_window

    def sweep(self) -> None:
        """Show the sweep window, and offer it the current scenario."""
        self._raise_sweep_window().take_up(self._workspace.document.scenario)

    def add_to_menu(self) -> None:
        """Put hkviewer in the desktop's menu, and say how that went."""
        from hkviewer.gui.launcher import add_to_menu

        try:
            entry = add_to_menu()
        except InputError as error:
            self._workspace.notice.complain(str(error))
        else:
            self._workspace.notice.tell(f"hkviewer is in the menu. To remove it, delete {entry}")

    def import_survey(self, path: Path | None = None) -> None:
        """Show a new import dialog, with the table at `path`, if given, loaded as the voters."""
        from hkviewer.gui.survey.import_dialog import ImportDialog

        self._file_actions.stop_reading()
        dialog = ImportDialog(self._workspace, self._file_actions)
        dialog.show()
        if path:
            dialog.survey.open(path)

    def open_file(self, path: Path) -> None:
        """Open a file of any kind, in whichever part of the app it belongs to."""
        self._file_actions.open(path)

    def open_table(self, path: Path) -> None:
        """Open a table: as a sweep if its scenario lies beside it, or else as a survey."""
        from hkviewer.sweep.store import open_sweep, scenario_path

        path = path.absolute()
        if path.suffix.lower() == ".csv" and scenario_path(path).exists():
            try:
                sweep, results = open_sweep(path)
            except InputError as error:
                self._workspace.notice.complain(str(error))
                return
            self._raise_sweep_window().show_stored(sweep, results, path)
            kept_work.renew(path)
        else:
            self.import_survey(path)
        recent_files.remember(path)

    def choose_and_open(self) -> None:
        if path := dialogs.ask_path(self._workspace.window, "Open", _FILE_FILTERS):
            self.open_file(path)
