"""The File menu's ways out: movies, stills, data and the clipboard."""

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QApplication, QWidget

from hkviewer.export.child_process import Request
from hkviewer.export.offscreen import photograph
from hkviewer.export.options import Options
from hkviewer.gui.export.job_queue import Jobs
from hkviewer.gui.live_view import LiveStage
from hkviewer.gui.widgets import dialogs
from hkviewer.gui.widgets.dialogs import Notice


class Exports(QObject):
    def __init__(self, window: QWidget, stage: LiveStage, notice: Notice) -> None:
        super().__init__(window)
        self.window, self.stage, self.notice, self.editor = window, stage, notice, stage.editor
        self.jobs = Jobs()
        self.jobs.failed.connect(notice.complain)
        self.jobs.succeeded.connect(self._announce)
        self.jobs.cancelled.connect(lambda: notice.tell("Export cancelled. No file was changed."))

    def _announce(self, request: Request) -> None:
        frames = request.kind == "movie" and request.path.suffix.lower() == ".png"
        self.notice.tell(
            f"Exported the frames to {request.path.parent}"
            if frames
            else f"Exported {request.path}"
        )

    def studio(self, still: bool = False) -> None:
        from hkviewer.gui.export.export_dialog import ExportDialog

        player, shot = self.editor.player, self.stage.shot
        seen = Options(
            theme=self.stage.display.theme.name,
            panels=self.stage.panels() - {"description"},
            axes=shot.axes if shot and player.snapshot else (0, 1),
        )
        now = player.scenario.time_at(player.step)
        dialog = ExportDialog(self.window, self.editor.whole_run(), seen, player.ghost, now)
        dialog.format.choose(("figure", ".png") if still else ("movie", ".mp4"))
        dialog.requested.connect(self.jobs.submit)
        dialog.show()

    def data(self, recording: bool) -> None:
        scenario = self.editor.whole_run()
        kind, suffix = ("HDF5 recording", ".h5") if recording else ("CSV table", ".csv")
        name = dialogs.file_name(scenario.title, suffix)
        if path := dialogs.ask_path(self.window, "Export data", [f"{kind} (*{suffix})"], name):
            self.jobs.submit(Request("data", scenario, path))

    def copy(self) -> None:
        size = self.stage.size() * 2
        QApplication.clipboard().setImage(photograph(self.stage, (size.width(), size.height())))
        self.notice.tell("The picture is on the clipboard.")
