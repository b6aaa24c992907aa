"""The modal questions that the window asks: for a file, a text, a colour or one of some answers."""

import re
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QColorDialog, QFileDialog, QInputDialog, QMessageBox, QWidget

_MAX_STEM_LENGTH = 60


def file_name(title: str, suffix: str) -> str:
    """Make a file name from `title`: "Two Parties!" and ".toml" give "two-parties.toml"."""
    hyphenated = re.sub(r"\W+", "-", title.lower()).strip("-")
    stem = hyphenated[:_MAX_STEM_LENGTH] or "scenario"
    return stem + suffix


def ask_path(
    parent: QWidget, title: str, name_filters: list[str], save_as: str = ""
) -> Path | None:
    """Ask for a file, and return its path, or None if the person cancels. Qt remembers the folder.

    `name_filters` are Qt's name filters, such as "Scenarios (*.toml)".

    Without `save_as`, the question is for an existing file to open. With it, the question is for a
    file to write: `save_as` is the suggested name, and its suffix is the default one.
    """
    dialog = QFileDialog(parent, title)
    dialog.setNameFilters(name_filters)
    if save_as:
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(Path(save_as).suffix)
        dialog.selectFile(save_as)
    else:
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)

    accepted = dialog.exec()
    path = Path(dialog.selectedFiles()[0]) if accepted else None
    dialog.deleteLater()
    return path


def ask_text(parent: QWidget, question: str, text: str) -> str:
    """Ask for a line of text, suggesting `text`. Return the answer, or "" if the person cancels."""
    answer, accepted = QInputDialog.getText(parent, "hkviewer", question, text=text)
    return answer.strip() if accepted else ""


def ask_colour(parent: QWidget, colour: str) -> str:
    """Ask for a colour, suggesting `colour`. Return it as #rrggbb, or "" if the person cancels."""
    chosen = QColorDialog.getColor(QColor(colour), parent)
    return chosen.name() if chosen.isValid() else ""


def ask(parent: QWidget, question: str, *answers: str) -> str:
    """Ask a plain-text `question`, with a button for each of `answers`. Return the one chosen.

    The first answer is the default, and Escape gives the last. An answer comes back as it was
    given, with any & that marks its shortcut.
    """
    box = QMessageBox(QMessageBox.Icon.Question, "hkviewer", question, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.ActionRole) for answer in answers]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])

    box.exec()
    clicked = box.clickedButton()
    box.deleteLater()

    for answer, button in zip(answers, buttons, strict=True):
        if button is clicked:
            return answer
    return answers[-1]
