"""The list of the shipped talks, a person's own scenarios and the presets, in groups that fold."""

import os
import tomllib
from functools import lru_cache
from pathlib import Path

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QPixmap, QShowEvent
from PySide6.QtWidgets import QListWidgetItem

from hkviewer.folders import data_folder, own_scenarios_folder
from hkviewer.gui.library.cards import FOLDED_ROLE, NAME_ROLE, SENTENCE_ROLE, CardList
from hkviewer.gui.state.settings import settings
from hkviewer.gui.state.view_options import ViewOptions
from hkviewer.scenario.presets import TALKS, catalogue, preset_path, talk_path

_FOLDED_SETTING = "folded"
_HEAD_CHARACTERS = 20_000
"""So much of a file is read to find its title and description."""


@lru_cache(maxsize=256)
def _cached_pixmap(path: str) -> QPixmap:
    return QPixmap(path)


def _title_and_description(path: Path) -> tuple[str, str]:
    """Read only the keys before the first table, since the file may be huge or damaged."""
    try:
        with path.open(encoding="utf-8-sig") as file:
            head = file.read(_HEAD_CHARACTERS)
        before_tables, _, _ = head.partition("\n[")
        values = tomllib.loads(before_tables)
    except (OSError, ValueError):
        values = {}
    title = values.get("title", path.stem)
    description = values.get("description", "")
    return str(title), str(description)


def _files_by_group() -> dict[str, dict[str, Path]]:
    """Return, for each heading, the files of its cards by the cards' names."""
    own_files = sorted(own_scenarios_folder().glob("[!.]*.toml"))  # Hidden files are left out.
    groups = {
        "Talks": {name: talk_path(name) for name in TALKS},
        "My scenarios": {str(path): path for path in own_files},
    }
    for group, names in catalogue().items():
        groups[group] = {name: preset_path(name) for name in names}
    return groups


def _stored_folded_groups() -> set[str]:
    stored = settings().value(_FOLDED_SETTING)
    if not stored:
        return set()
    if isinstance(stored, list):
        return {str(group) for group in stored}
    return {str(stored)}  # Qt can hand back a list of one item as just that item.


class PresetList(CardList):
    """Shows the cards and reports which is chosen. It opens nothing itself.

    A card's name is that of its preset or talk. For a person's own scenario, it is the file's path.

    Attributes:
        chosen: A signal with a card's name, when it is clicked or Enter is pressed on it.
        items_by_name: Every card.
        headings: Every group's heading, by its text.
    """

    chosen = Signal(str)

    def __init__(self, view_options: ViewOptions) -> None:
        super().__init__(view_options, title="Presets")
        self.items_by_name: dict[str, QListWidgetItem] = {}
        self.headings: dict[str, QListWidgetItem] = {}
        self._names_by_group: dict[str, list[str]] = {}
        self._folded_groups = _stored_folded_groups()
        self._search_words: list[str] = []
        self._has_been_shown = False

        self.picked.connect(self._on_picked)
        self.reload()

    def reload(self) -> None:
        """List everything again, as is needed after the person's own scenarios have changed."""
        groups = _files_by_group()
        self.clear()
        _cached_pixmap.cache_clear()
        self.items_by_name = {}
        self.headings = {}
        self._names_by_group = {}

        for group, files in groups.items():
            self.headings[group] = QListWidgetItem(group, self)
            self._names_by_group[group] = list(files)
            for name, path in files.items():
                title, description = _title_and_description(path)
                self.items_by_name[name] = self.add_card(name, title, description)
        self._update_hidden_rows()

    def picture(self, name: str) -> QPixmap:
        is_own_scenario = os.path.isabs(name)
        if is_own_scenario:
            path = Path(name).with_suffix(".png")
        else:
            preset = TALKS.get(name, name)  # A talk borrows the thumbnail of a preset.
            file_name = f"{preset}-{self.view_options.theme.name}.png"
            path = data_folder("resources") / "thumbnails" / file_name
        return _cached_pixmap(str(path))

    def _on_picked(self, item: QListWidgetItem) -> None:
        if name := item.data(NAME_ROLE):
            self.chosen.emit(name)
        elif not self._search_words:
            self._toggle_folded(item.text())

    # Searching

    def search(self, text: str) -> None:
        """Show only the cards that have every word of `text`, even those in folded groups."""
        self._search_words = text.casefold().split()
        self._update_hidden_rows()
        self.scrollToTop()

    @property
    def visible_names(self) -> list[str]:
        """The names of the cards that are not hidden."""
        return [name for name, item in self.items_by_name.items() if not item.isHidden()]

    def _matches_search(self, group: str, name: str) -> bool:
        item = self.items_by_name[name]
        text = f"{group} {Path(name).stem} {item.text()} {item.data(SENTENCE_ROLE)}".casefold()
        return all(word in text for word in self._search_words)

    def _update_hidden_rows(self) -> None:
        """Hide the cards that are folded away or do not match, and the headings with no match."""
        for group, names in self._names_by_group.items():
            folded = group in self._folded_groups and not self._search_words
            matching = {name for name in names if self._matches_search(group, name)}
            for name in names:
                self.items_by_name[name].setHidden(folded or name not in matching)
            heading = self.headings[group]
            heading.setHidden(not matching)
            heading.setData(FOLDED_ROLE, folded)

    # Folding

    def fold_all(self, folded: bool) -> None:
        """Fold every group if `folded`, or else open every one."""
        self._set_folded_groups(set(self.headings) if folded else set())

    def _toggle_folded(self, group: str) -> None:
        if group in self._folded_groups:
            self._set_folded_groups(self._folded_groups - {group})
        else:
            self._set_folded_groups(self._folded_groups | {group})

    def _set_folded_groups(self, groups: set[str]) -> None:
        self._folded_groups = groups
        settings().setValue(_FOLDED_SETTING, sorted(groups))
        self._update_hidden_rows()

    # Highlighting the open scenario

    def highlight(self, name: str | None) -> None:
        """Highlight the card `name`, if there is one, and scroll to it. `chosen` is not emitted."""
        self.open_name = name or ""
        item = self.items_by_name.get(self.open_name)
        if item and self._has_been_shown:
            self.setCurrentItem(item)
        self.viewport().update()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if not self._has_been_shown:
            self._has_been_shown = True
            # Only once the list has its size can it tell how far to scroll.
            QTimer.singleShot(0, self, lambda: self.highlight(self.open_name))
