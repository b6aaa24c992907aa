"""What a command is, and how commands become the window's menus and shortcuts."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import assert_never

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu

from hkviewer.gui.workspace import Workspace


def always() -> bool:
    return True


@dataclass(frozen=True)
class Command:
    """Something that a menu entry or a shortcut does.

    Attributes:
        name: Its key in `CommandSet.actions`.
        title: Its text in the menu and the help, with & before the mnemonic; or a function that
            returns that text, if it changes.
        run: Carries it out.
        keys: Its shortcuts, with spaces between them.
        enabled: Returns whether it can be used now. By default it always can.
        ticked: Returns whether it has a tick now. By default it never has one.
        keeps_drag: Returns whether a party that is being dragged stays held. By default the party
            is let go first, so that its drag is in the scenario on which the command acts.
    """

    name: str
    title: str | Callable[[], str]
    run: Callable[[], object]
    keys: str = ""
    enabled: Callable[[], bool] | None = None
    ticked: Callable[[], bool] | None = None
    keeps_drag: Callable[[], bool] | None = None


class Separator:
    """A line between two groups of a menu's entries."""


Entry = Command | QMenu | Separator


class CommandSet:
    """The commands of a window, as Qt actions. Call `refresh` when their conditions may differ."""

    def __init__(self, workspace: Workspace) -> None:
        self.actions: dict[str, QAction] = {}
        self._commands: list[Command] = []
        self._window = workspace.window
        self._editor = workspace.editor

    def add_menu(self, title: str, entries: Sequence[Entry]) -> None:
        menu = self._window.menuBar().addMenu(title)
        for entry in entries:
            match entry:
                case Command():
                    menu.addAction(self._add(entry))
                case QMenu():
                    menu.addMenu(entry)
                case Separator():
                    menu.addSeparator()
                case _:
                    assert_never(entry)

    def add_without_menu(self, commands: Sequence[Command]) -> None:
        for command in commands:
            self._add(command)

    def _add(self, command: Command) -> QAction:
        action = QAction(self._window)
        if isinstance(command.title, str):
            action.setText(command.title)
        action.setShortcuts([QKeySequence(keys) for keys in command.keys.split()])
        action.setCheckable(command.ticked is not None)
        action.triggered.connect(partial(self._run, command))
        self._window.addAction(action)  # So that its keys work while the menu bar is hidden.
        self.actions[command.name] = action
        self._commands.append(command)
        return action

    def _run(self, command: Command, _checked: bool = False) -> None:
        keeps_drag = command.keeps_drag is not None and command.keeps_drag()
        if not keeps_drag:
            self._editor.let_go()
        command.run()

    def refresh(self) -> None:
        for command in self._commands:
            action = self.actions[command.name]
            if callable(command.title):
                action.setText(command.title())
            if command.enabled:
                action.setEnabled(command.enabled())
            if command.ticked:
                action.setChecked(command.ticked())
