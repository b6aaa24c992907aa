"""The questions that the window asks."""

import re
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QColorDialog, QFileDialog, QInputDialog, QMessageBox, QWidget


def file_name(title: str, suffix: str) -> str:
    """Return a file name made from `title`, ending in `suffix`, such as ".toml".

    The stem is up to 60 characters of lower-case words and hyphens, or "scenario" if none is left.
    """
    return (re.sub(r"\W+", "-", title.lower()).strip("-")[:60] or "scenario") + suffix


def ask_path(parent: QWidget, title: str, kinds: list[str], save_as: str = "") -> Path | None:
    """Ask for a file to open or to write, and wait for the answer. Qt remembers the folder.

    Args:
        parent: The widget that the dialog belongs to.
        title: The dialog's title.
        kinds: Qt name filters, such as "Scenarios (*.toml)".
        save_as: A suggested name for a file to write, whose suffix is the default one. If it is
            empty, an existing file is asked for.

    Returns:
        The chosen path, or None if the dialog was cancelled.
    """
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


def ask_text(parent: QWidget, question: str, text: str) -> str:
    """Put `question` in a box over `parent`, offering `text`. Return the answer, or nothing."""
    answer, accepted = QInputDialog.getText(parent, "hkviewer", question, text=text)
    return answer.strip() if accepted else ""


def ask_colour(parent: QWidget, colour: str) -> str:
    """Ask for a colour over `parent`, offering `colour`. Return it as #rrggbb, or nothing."""
    chosen = QColorDialog.getColor(QColor(colour), parent)
    return chosen.name() if chosen.isValid() else ""


def ask(parent: QWidget, question: str, *answers: str) -> str:
    """Put the plain-text `question` in a box over `parent`, and return the answer chosen.

    `answers` are the buttons' texts, and come back with any & in place. The first is the default;
    Escape gives the last.
    """
    box = QMessageBox(QMessageBox.Icon.Question, "hkviewer", question, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.ActionRole) for answer in answers]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])
    box.exec()
    clicked = [a for a, b in zip(answers, buttons, strict=True) if b is box.clickedButton()]
    box.deleteLater()
    return (clicked or answers)[-1]
