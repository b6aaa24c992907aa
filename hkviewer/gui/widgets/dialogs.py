"""The questions that the window asks."""

import re
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget


def file_name(title: str, suffix: str) -> str:
    return (re.sub(r"\W+", "-", title.lower()).strip("-")[:60] or "scenario") + suffix


def ask_path(parent: QWidget, title: str, kinds: list[str], save_as: str = "") -> Path | None:
    """A file to open, or with `save_as` one to write. Qt remembers the folder."""
    dialog = QFileDialog(parent, title)
    dialog.setNameFilters(kinds)
    if save_as:
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(Path(save_as).suffix)
        dialog.selectFile(save_as)
    else:
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    chosen = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    return chosen


def ask(parent: QWidget, question: str, *answers: str) -> str:
    """One of the answers. The first is the default; Escape gives the last."""
    box = QMessageBox(QMessageBox.Icon.Question, "hkviewer", question, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.ActionRole) for answer in answers]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])
    box.exec()
    clicked = [a for a, b in zip(answers, buttons, strict=True) if b is box.clickedButton()]
    box.deleteLater()
    return (clicked or answers)[-1]
