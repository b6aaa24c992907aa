"""Carrying out a request in this process, by handing it to the module that writes its kind."""

from typing import assert_never

from hkviewer.export.qt_setup import application
from hkviewer.export.requests import (
    DataRequest,
    ExportRequest,
    FigureRequest,
    MovieRequest,
    SweepFigureRequest,
    TalkRequest,
)
from hkviewer.progress import Progress


def run_export(request: ExportRequest, progress: Progress) -> None:
    """Write the file that `request` asks for.

    `progress` counts frames for a movie or a talk, and steps for a figure or data. Each kind
    imports only what it needs, and only after `application` has checked that Qt can load.
    """
    if not isinstance(request, DataRequest):
        application()

    match request:
        case DataRequest():
            from hkviewer.files.run_output import write_data

            write_data(request.scenario, request.path, progress=progress)
        case MovieRequest():
            from hkviewer.export.movie import write_movie

            write_movie(request, progress)
        case FigureRequest():
            from hkviewer.export.figure import write_figure

            write_figure(request, progress)
        case SweepFigureRequest():
            from hkviewer.export.sweep_figure import write_stored_sweep_figure

            write_stored_sweep_figure(request)
        case TalkRequest():
            from hkviewer.export.talk_files import write_talk

            write_talk(request, progress)
        case _:
            assert_never(request)
