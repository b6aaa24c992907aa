"""What the File menu's export items do: movies, stills, data and the clipboard."""

from dataclasses import replace

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QApplication

from hkviewer.export.offscreen import render_image
from hkviewer.export.options import RunOptions
from hkviewer.export.requests import DataRequest, ExportRequest, MovieRequest
from hkviewer.files.privacy import holds_answers, sharing_warning
from hkviewer.gui import dialogs
from hkviewer.gui.export.job_queue import ExportQueue
from hkviewer.gui.live_view import LiveView
from hkviewer.gui.workspace import Workspace
from hkviewer.scenario.scenario import Scenario


class ExportActions(QObject):
    """The commands that export the open run. `jobs` is the queue that carries the exports out."""

    def __init__(self, workspace: Workspace, run_view: LiveView) -> None:
        super().__init__(workspace.window)
        self.workspace = workspace
        self.run_view = run_view

        self.jobs = ExportQueue()
        self.jobs.failed.connect(workspace.notice.complain)
        self.jobs.succeeded.connect(self._announce_success)
        self.jobs.cancelled.connect(self._announce_cancelling)

    def open_dialog(self, still: bool = False) -> None:
        """Open the export dialog on the present view: set to a PNG if `still`, or else an MP4."""
        from hkviewer.gui.export.export_dialog import MP4_MOVIE, PNG_PICTURE, ExportDialog

        player = self.workspace.player
        on_screen = self._options_on_screen()
        now = player.scenario.time_at(player.step)
        dialog = ExportDialog(
            self.workspace.window,
            scenario=self.workspace.editor.whole_run(),
            on_screen=on_screen,
            comparison=player.comparison,
            now=now,
        )
        dialog.format.choose(PNG_PICTURE if still else MP4_MOVIE)
        dialog.requested.connect(self.jobs.submit)
        dialog.show()

    def export_table(self) -> None:
        scenario = self.workspace.editor.whole_run()
        self._export_data(scenario, file_type="CSV table", suffix=".csv")

    def export_recording(self) -> None:
        scenario = self.workspace.editor.whole_run()
        if holds_answers(scenario) and not self._ask_to_share_answers(scenario):
            return
        self._export_data(scenario, file_type="HDF5 recording", suffix=".h5")

    def copy(self) -> None:
        """Put a picture of the run view on the clipboard, at twice its size."""
        size = self.run_view.size() * 2
        image = render_image(self.run_view, (size.width(), size.height()))
        QApplication.clipboard().setImage(image)
        self.workspace.notice.tell("The picture is on the clipboard.")

    def _options_on_screen(self) -> RunOptions:
        """Return the window's theme, view and band of other runs, but without the description."""
        scenario = self.workspace.player.scenario
        view_options = self.workspace.view_options
        view = view_options.spec_for(scenario)
        view = replace(view, layers=view.layers - {"description"})
        view = view.without_absent_agent(scenario)
        band = self.workspace.band_runner.band
        return RunOptions(theme=view_options.theme.name, view=view, band=band)

    def _ask_to_share_answers(self, scenario: Scenario) -> bool:
        """Return whether the person agrees to export survey respondents' answers."""
        warning = sharing_warning(scenario)
        question = f"{warning} A recording cannot leave them out; a table of measures does."
        answer = dialogs.ask(self.workspace.window, question, "&Export anyway", "Cancel")
        return answer != "Cancel"

    def _export_data(self, scenario: Scenario, file_type: str, suffix: str) -> None:
        """Ask for a file, and export the run's data to it."""
        name = dialogs.file_name(scenario.title, suffix)
        file_filter = f"{file_type} (*{suffix})"
        path = dialogs.ask_path(self.workspace.window, "Export data", [file_filter], save_as=name)
        if path:
            self.jobs.submit(DataRequest(scenario, path))

    def _announce_success(self, request: ExportRequest) -> None:
        if isinstance(request, MovieRequest) and request.as_png_frames:
            message = f"Exported the frames to {request.path.parent}"
        else:
            message = f"Exported {request.path}"

        if self.jobs.warnings:
            self.workspace.notice.complain(f"{message}. {' '.join(self.jobs.warnings)}")
        else:
            self.workspace.notice.tell(message)

    def _announce_cancelling(self) -> None:
        self.workspace.notice.tell("Export cancelled. No file was changed.")
