"""The shipped talks, a person's own scenarios and the presets, in groups that fold."""

import os
import tomllib
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QListWidgetItem

from hkviewer.folders import data_folder, own_scenarios_folder
from hkviewer.gui.library.cards import FOLDED, NAME, SENTENCE, CardList
from hkviewer.gui.state.settings import settings
from hkviewer.gui.state.view_options import ViewOptions
from hkviewer.scenario.presets import TALKS, catalogue, preset_path, talk_path


@lru_cache(maxsize=256)
def _pixmap(path: str) -> QPixmap:
    return QPixmap(path)


def _words(path: Path) -> tuple[str, str]:
    """The title and the description, from the head of a file that may be huge or damaged."""
    head = {}
    with suppress(OSError, ValueError), path.open(encoding="utf-8-sig") as file:
        head = tomllib.loads(file.read(20_000).partition("\n[")[0])
    return str(head.get("title", path.stem)), str(head.get("description", ""))


class PresetList(CardList):
    """It opens nothing itself. A card's name is that of its preset or talk, or else its path.

    Attributes:
        chosen: The signal, with the name, of a click on a card or of Enter.
        items_by_name: Every card.
        headings: Every group's heading, by its text.
    """

    chosen = Signal(str)

    def __init__(self, view_options: ViewOptions) -> None:
        """List everything, drawn in the theme of `view_options`."""
        super().__init__(view_options, "Presets")
        stored = settings().value("folded") or []
        self._folded = set(map(str, stored if isinstance(stored, list) else [stored]))
        self._words: list[str] = []
        self._seen = False
        self.picked.connect(self._pick)
        self.reload()

    def reload(self) -> None:
        """List everything again, after the person's own scenarios have changed."""
        own = sorted(own_scenarios_folder().glob("[!.]*.toml"))
        groups = {
            "Talks": {name: talk_path(name) for name in TALKS},
            "My scenarios": {str(path): path for path in own},
        } | {group: {n: preset_path(n) for n in names} for group, names in catalogue().items()}
        self.clear()
        _pixmap.cache_clear()
        self.items_by_name: dict[str, QListWidgetItem] = {}
        self.headings: dict[str, QListWidgetItem] = {}
        self._members = {group: list(paths) for group, paths in groups.items()}
        for group, paths in groups.items():
            self.headings[group] = QListWidgetItem(group, self)
            for name, path in paths.items():
                self.items_by_name[name] = self.add_card(name, *_words(path))
        self._filter()

    def picture(self, name: str) -> QPixmap:
        if os.path.isabs(name):
            return _pixmap(str(Path(name).with_suffix(".png")))
        file = f"{TALKS.get(name, name)}-{self.view_options.theme.name}.png"
        return _pixmap(str(data_folder("resources") / "thumbnails" / file))

    def search(self, text: str) -> None:
        """Show only the cards that have every word of `text`, in folded groups too."""
        self._words = text.casefold().split()
        self._filter()
        self.scrollToTop()

    @property
    def found(self) -> list[str]:
        """The names of the cards that are not hidden."""
        return [name for name, item in self.items_by_name.items() if not item.isHidden()]

    def _filter(self) -> None:
        for group, names in self._members.items():
            folded, matches = group in self._folded and not self._words, 0
            for name in names:
                item = self.items_by_name[name]
                text = f"{group} {Path(name).stem} {item.text()} {item.data(SENTENCE)}".casefold()
                matches += (match := all(word in text for word in self._words))
                item.setHidden(folded or not match)
            self.headings[group].setHidden(not matches)
            self.headings[group].setData(FOLDED, folded)

    def _pick(self, item: QListWidgetItem) -> None:
        if item.data(NAME):
            self.chosen.emit(item.data(NAME))
        elif not self._words:
            self._fold(self._folded ^ {item.text()})

    def fold_all(self, folded: bool) -> None:
        """Fold every group if `folded`, or else open every one."""
        self._fold(set(self.headings) if folded else set())

    def _fold(self, groups: set[str]) -> None:
        self._folded = groups
        settings().setValue("folded", sorted(groups))
        self._filter()

    def showEvent(self, event: Any) -> None:
        super().showEvent(event)
        if not self._seen:  # Only once the list has its size can it tell how far to scroll.
            self._seen = True
            QTimer.singleShot(0, self, lambda: self.mark(self.showing))

    def mark(self, name: str | None) -> None:
        """Highlight the card `name` as the open one, if there is one. `chosen` is not emitted."""
        self.showing = name or ""
        if self._seen and (item := self.items_by_name.get(self.showing)):
            self.setCurrentItem(item)
        self.viewport().update()
