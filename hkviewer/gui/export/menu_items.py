"""The File menu's ways out: movies, stills, data and the clipboard."""

from dataclasses import replace

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QApplication

from hkviewer.export.child_process import ExportRequest
from hkviewer.export.offscreen import render_image
from hkviewer.export.options import ExportOptions
from hkviewer.files.privacy import holds_answers, sharing_warning
from hkviewer.gui import dialogs
from hkviewer.gui.export.job_queue import ExportQueue
from hkviewer.gui.live_view import LiveView
from hkviewer.gui.workspace import Workspace


class ExportActions(QObject):
    """What the export items of the File menu do. `jobs` is the queue that runs the exports."""

    def __init__(self, workspace: Workspace, run_view: LiveView) -> None:
        super().__init__(workspace.window)
        self.workspace = workspace
        self.run_view = run_view
        notice = workspace.notice
        self.jobs = ExportQueue()
        self.jobs.failed.connect(notice.complain)
        self.jobs.succeeded.connect(self._announce)
        self.jobs.cancelled.connect(lambda: notice.tell("Export cancelled. No file was changed."))

    def _announce(self, request: ExportRequest) -> None:
        message = f"Exported {request.path}"
        if request.kind == "movie" and request.path.suffix.lower() == ".png":
            message = f"Exported the frames to {request.path.parent}"
        if self.jobs.warnings:
            self.workspace.notice.complain(f"{message}. {' '.join(self.jobs.warnings)}")
        else:
            self.workspace.notice.tell(message)

    def open_dialog(self, still: bool = False) -> None:
        """Open the export dialog on the present view: set to a PNG if `still`, or else an MP4."""
        from hkviewer.gui.export.export_dialog import ExportDialog

        player, options = self.workspace.player, self.workspace.view_options
        spec = options.spec_for(player.scenario)
        spec = replace(spec, layers=spec.layers - {"description"})
        spec = spec.without_absent_agent(player.scenario)
        seen = ExportOptions(
            theme=options.theme.name, view=spec, band=self.workspace.band_runner.band
        )
        now = player.scenario.time_at(player.step)
        dialog = ExportDialog(
            self.workspace.window, self.workspace.editor.whole_run(), seen, player.comparison, now
        )
        dialog.format.choose(("figure", ".png") if still else ("movie", ".mp4"))
        dialog.requested.connect(self.jobs.submit)
        dialog.show()

    def export_table(self) -> None:
        self._export_data(recording=False)

    def export_recording(self) -> None:
        self._export_data(recording=True)

    def _export_data(self, recording: bool) -> None:
        """Ask for a file, and export the whole run to it: as HDF5 if `recording`, or else CSV."""
        scenario = self.workspace.editor.whole_run()
        kind, suffix = ("HDF5 recording", ".h5") if recording else ("CSV table", ".csv")
        warning = sharing_warning(scenario)
        question = f"{warning} A recording cannot leave them out; a table of measures does."
        private = recording and holds_answers(scenario)
        if (
            private
            and dialogs.ask(self.workspace.window, question, "&Export anyway", "Cancel") == "Cancel"
        ):
            return
        name = dialogs.file_name(scenario.title, suffix)
        if path := dialogs.ask_path(
            self.workspace.window, "Export data", [f"{kind} (*{suffix})"], name
        ):
            self.jobs.submit(ExportRequest("data", scenario, path))

    def copy(self) -> None:
        """Put a picture of the run view on the clipboard, at twice its size."""
        size = self.run_view.size() * 2
        QApplication.clipboard().setImage(
            render_image(self.run_view, (size.width(), size.height()))
        )
        self.workspace.notice.tell("The picture is on the clipboard.")
