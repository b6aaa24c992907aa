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
from hkviewer.gui.library.cards import NAME
from hkviewer.gui.library.preset_list import PresetList
from hkviewer.gui.state.free_names import free_path
from hkviewer.gui.widgets.layouts import button, column, label, row
from hkviewer.scenario import fields
from hkviewer.views.thumbnail import SIDE, Thumbnail


class PresetBrowser(QWidget):
    """Has the `search` field over the `presets`."""

    def __init__(self, file_actions: FileActions) -> None:
        """What is chosen is opened through `file_actions`."""
        super().__init__()
        self.file_actions, self.presets = file_actions, PresetList(file_actions.view_options)
        self.search = QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        self.search.setAccessibleName("Search the presets")
        self.nothing = label("Nothing has all of those words.", "note")
        self.nothing.setMargin(8)
        tip = "Keep what is on screen in this list, under My scenarios."
        top = row(self.search, button("Keep…", self.keep, tip))
        top.setContentsMargins(8, 6, 6, 0)
        self.setLayout(column(top, self.nothing, self.presets, spacing=0))
        self.nothing.hide()
        self.search.textChanged.connect(self._search)
        self.search.returnPressed.connect(self._open_first)
        self.presets.chosen.connect(self._open)
        self.presets.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.presets.customContextMenuRequested.connect(self._menu)
        file_actions.document.opened.connect(self._mark)
        file_actions.saved.connect(self._on_saved)

    def _search(self, text: str) -> None:
        self.presets.search(text)
        self.nothing.setVisible(bool(text.strip()) and not self.presets.found)

    def _open_first(self) -> None:
        if found := self.presets.found:
            self.presets.setFocus()
            self._open(found[0])

    def _open(self, name: str) -> None:
        self.file_actions.open(Path(name) if Path(name).is_absolute() else name)

    def _mark(self) -> None:
        document = self.file_actions.document
        self.presets.mark(str(document.path) if document.path else document.preset)

    def keep(self) -> None:
        """Ask for a title, and save the run under it among the person's own scenarios."""
        actions = self.file_actions
        actions.editor.let_go()
        scenario = actions.editor.whole_run()
        title = dialogs.ask_text(self, "Keep it under My scenarios as:", scenario.title)
        if not title:
            return
        try:
            scenario = replace(scenario, title=fields.text(title, "the title", 200))
            path = free_path(own_scenarios_folder(), title)
            scenario.save(path)
        except InputError as error:
            actions.notice.complain(str(error))
            return
        actions.editor.apply("change title", lambda s, _: replace(s, title=title), what_if=False)
        actions.document.path, actions.document.preset = path, None
        actions.save()

    def _on_saved(self, path: Path) -> None:
        if path.parent != own_scenarios_folder():
            return
        options = self.file_actions.view_options
        if snapshot := self.file_actions.player.snapshot:
            canvas = Thumbnail(snapshot, options.theme, options.spec_for(snapshot.scenario))
            render_image(canvas, (SIDE, SIDE)).save(str(path.with_suffix(".png")))
            canvas.dispose()
        self.search.clear()
        self.presets.reload()
        self._mark()

    def _menu(self, at: QPoint) -> None:
        menu, item = QMenu(self), self.presets.itemAt(at)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if item and Path(item.data(NAME) or "").is_absolute():
            menu.addAction("&Delete…", partial(self.delete, Path(item.data(NAME)), item.text()))
        menu.addAction("&Fold All Groups", partial(self.presets.fold_all, True))
        menu.addAction("&Open All Groups", partial(self.presets.fold_all, False))
        menu.popup(self.presets.viewport().mapToGlobal(at))

    def delete(self, path: Path, title: str) -> None:
        """Ask, and then delete the person's own scenario at `path`, which is called `title`."""
        if dialogs.ask(self, f"Delete “{title}” for good?", "&Delete", "Cancel") != "&Delete":
            return
        try:
            path.unlink(missing_ok=True)
        except OSError as error:
            self.file_actions.notice.complain(f"{path}: cannot delete it: {error.strerror}.")
            return
        with suppress(OSError):
            path.with_suffix(".png").unlink()
        if self.file_actions.document.path == path:
            self.file_actions.document.path = None
        self.presets.reload()
        self._mark()
