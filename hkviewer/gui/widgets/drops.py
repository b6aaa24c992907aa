"""Files that are dragged onto a widget."""

from pathlib import Path

from PySide6.QtGui import QDropEvent


def dragged_files(event: QDropEvent) -> list[Path]:
    """Return the local files that a drag carries, as it enters a widget or is dropped on it."""
    return [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
