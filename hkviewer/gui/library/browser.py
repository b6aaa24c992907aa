"""The list of presets with its search field, and keeping one's own scenarios in it."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QLineEdit, QMenu, QWidget

from hkviewer.errors import InputError
from hkviewer.export.offscreen import render_image
from hkviewer.folders import own_scenarios_folder
from hkviewer.gui import dialogs
from hkviewer.gui.file_actions import FileActions
from hkviewer.gui.library.cards import NAME_ROLE
from hkviewer.gui.library.preset_list import PresetList
from hkviewer.gui.state.free_names import free_path
from hkviewer.gui.widgets.layouts import button, column, label, row
from hkviewer.gui.workspace import Workspace
from hkviewer.scenario import fields
from hkviewer.views.thumbnail import THUMBNAIL_SIDE, Thumbnail


def _own_file(card_name: str) -> Path | None:
    """Return the file of a card that is one of the person's own scenarios, or else None.

    Such a card is named by its file's full path, and any other by its preset or talk.
    """
    path = Path(card_name)
    return path if path.is_absolute() else None


class PresetBrowser(QWidget):
    """The Presets tab."""

    def __init__(self, workspace: Workspace, file_actions: FileActions) -> None:
        super().__init__()
        self._workspace = workspace
        self._file_actions = file_actions

        self.presets = PresetList(workspace.view_options)
        self.presets.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.search = QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        self.search.setAccessibleName("Search the presets")
        self.nothing = label("Nothing has all of those words.", role="note")
        self.nothing.setMargin(8)
        tip = "Keep what is on screen in this list, under My scenarios."
        top = row(self.search, button("Keep…", self.keep, tip))
        top.setContentsMargins(8, 6, 6, 0)
        self.setLayout(column(top, self.nothing, self.presets, spacing=0))
        self.nothing.hide()

        self.search.textChanged.connect(self._search)
        self.search.returnPressed.connect(self._open_first_match)
        self.presets.chosen.connect(self._open)
        self.presets.customContextMenuRequested.connect(self._show_context_menu)
        workspace.document.opened.connect(self._mark_open_scenario)
        file_actions.saved.connect(self._on_saved)

    def _search(self, text: str) -> None:
        self.presets.search(text)
        is_searching = bool(text.strip())
        self.nothing.setVisible(is_searching and not self.presets.visible_names)

    def _open_first_match(self) -> None:
        if matches := self.presets.visible_names:
            self.presets.setFocus()
            self._open(matches[0])

    def _open(self, card_name: str) -> None:
        self._file_actions.open(_own_file(card_name) or card_name)

    def _mark_open_scenario(self) -> None:
        document = self._workspace.document
        self.presets.highlight(str(document.path) if document.path else document.preset)

    def keep(self) -> None:
        """Ask for a title, and save the run under it among the person's own scenarios."""
        editor = self._workspace.editor
        editor.let_go()
        scenario = editor.whole_run()
        title = dialogs.ask_text(self, "Keep it under My scenarios as:", scenario.title)
        if not title:
            return

        # A copy is written first, so that a failure leaves the open scenario as it was.
        try:
            retitled = replace(scenario, title=fields.text(title, "the title", limit=200))
            path = free_path(own_scenarios_folder(), title)
            retitled.save(path)
        except InputError as error:
            self._workspace.notice.complain(str(error))
            return

        editor.edit_whole_run("change title", lambda current: replace(current, title=title))
        self._workspace.document.path = path
        self._workspace.document.preset = None
        self._file_actions.save()

    def _on_saved(self, path: Path) -> None:
        if path.parent != own_scenarios_folder():
            return
        self._save_thumbnail(path.with_suffix(".png"))
        self.search.clear()
        self.presets.reload()
        self._mark_open_scenario()

    def _save_thumbnail(self, path: Path) -> None:
        snapshot = self._workspace.player.snapshot
        if not snapshot:
            return
        options = self._workspace.view_options
        canvas = Thumbnail(snapshot, options.theme, options.spec_for(snapshot.scenario))
        render_image(canvas, (THUMBNAIL_SIDE, THUMBNAIL_SIDE)).save(str(path))
        canvas.dispose()

    def _show_context_menu(self, point: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        item = self.presets.itemAt(point)
        if item and item.data(NAME_ROLE):
            path = _own_file(item.data(NAME_ROLE))
            if path:
                menu.addAction("&Delete…", partial(self.delete, path, item.text()))
        menu.addAction("&Fold All Groups", lambda: self.presets.fold_all(folded=True))
        menu.addAction("&Open All Groups", lambda: self.presets.fold_all(folded=False))
        menu.popup(self.presets.viewport().mapToGlobal(point))

    def delete(self, path: Path, title: str) -> None:
        """Ask, and then delete one of the person's own scenarios, with its thumbnail."""
        if dialogs.ask(self, f"Delete “{title}” for good?", "&Delete", "Cancel") != "&Delete":
            return
        try:
            path.unlink(missing_ok=True)
        except OSError as error:
            self._workspace.notice.complain(f"{path}: cannot delete it: {error.strerror}.")
            return
        with suppress(OSError):
            path.with_suffix(".png").unlink()
        if self._workspace.document.path == path:
            self._workspace.document.path = None
        self.presets.reload()
        self._mark_open_scenario()
