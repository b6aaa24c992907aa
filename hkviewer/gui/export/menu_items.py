"""The File menu's ways out: movies, stills, data and the clipboard."""

from dataclasses import replace

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QApplication, QWidget

from hkviewer.export.child_process import ExportRequest
from hkviewer.export.offscreen import render_image
from hkviewer.export.options import ExportOptions
from hkviewer.files.privacy import holds_answers, sharing_warning
from hkviewer.gui import dialogs
from hkviewer.gui.export.job_queue import ExportQueue
from hkviewer.gui.live_view import LiveView
from hkviewer.gui.widgets.notice import Notice


class ExportActions(QObject):
    """What the export items of the File menu do. `jobs` is the queue that runs the exports."""

    def __init__(self, window: QWidget, run_view: LiveView, notice: Notice) -> None:
        """Export what `run_view` shows, with dialogs over `window` and outcomes in `notice`."""
        super().__init__(window)
        self.window, self.run_view, self.notice, self.editor = (
            window,
            run_view,
            notice,
            run_view.editor,
        )
        self.jobs = ExportQueue()
        self.jobs.failed.connect(notice.complain)
        self.jobs.succeeded.connect(self._announce)
        self.jobs.cancelled.connect(lambda: notice.tell("Export cancelled. No file was changed."))

    def _announce(self, request: ExportRequest) -> None:
        message = f"Exported {request.path}"
        if request.kind == "movie" and request.path.suffix.lower() == ".png":
            message = f"Exported the frames to {request.path.parent}"
        if self.jobs.warnings:
            self.notice.complain(f"{message}. {' '.join(self.jobs.warnings)}")
        else:
            self.notice.tell(message)

    def open_dialog(self, still: bool = False) -> None:
        """Open the export dialog on the present view: set to a PNG if `still`, or else an MP4."""
        from hkviewer.gui.export.export_dialog import ExportDialog

        player, options = self.editor.player, self.run_view.view_options
        spec = options.spec_for(player.scenario)
        spec = replace(spec, layers=spec.layers - {"description"})
        names = [party.name for party in player.scenario.all_parties]
        if spec.follow not in (
            range(player.scenario.voters.count) if isinstance(spec.follow, int) else names
        ):
            spec = replace(spec, follow=None)
        seen = ExportOptions(theme=options.theme.name, view=spec, band=self.editor.seeds.band)
        now = player.scenario.time_at(player.step)
        dialog = ExportDialog(self.window, self.editor.whole_run(), seen, player.comparison, now)
        dialog.format.choose(("figure", ".png") if still else ("movie", ".mp4"))
        dialog.requested.connect(self.jobs.submit)
        dialog.show()

    def data(self, recording: bool) -> None:
        """Ask for a file, and export the whole run to it: as HDF5 if `recording`, or else CSV."""
        scenario = self.editor.whole_run()
        kind, suffix = ("HDF5 recording", ".h5") if recording else ("CSV table", ".csv")
        warning = sharing_warning(scenario)
        question = f"{warning} A recording cannot leave them out; a table of measures does."
        private = recording and holds_answers(scenario)
        if private and dialogs.ask(self.window, question, "&Export anyway", "Cancel") == "Cancel":
            return
        name = dialogs.file_name(scenario.title, suffix)
        if path := dialogs.ask_path(self.window, "Export data", [f"{kind} (*{suffix})"], name):
            self.jobs.submit(ExportRequest("data", scenario, path))

    def copy(self) -> None:
        """Put a picture of the run view on the clipboard, at twice its size."""
        size = self.run_view.size() * 2
        QApplication.clipboard().setImage(
            render_image(self.run_view, (size.width(), size.height()))
        )
        self.notice.tell("The picture is on the clipboard.")
