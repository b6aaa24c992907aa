"""The Parties tab: the list, and an inspector for the selected party."""

from functools import partial
from typing import Any

from PySide6.QtWidgets import QCheckBox, QListWidget, QListWidgetItem

from hkviewer.gui import dialogs
from hkviewer.gui.panels.base import Panel
from hkviewer.gui.state.editor import Editor
from hkviewer.gui.state.view_options import ViewOptions
from hkviewer.gui.widgets.icons import icon
from hkviewer.gui.widgets.inputs import ComboBox, LineEdit
from hkviewer.gui.widgets.layouts import (
    Section,
    button,
    column,
    form,
    label,
    row,
    widget_with,
    with_properties,
)
from hkviewer.gui.widgets.number_edit import NumberListEdit
from hkviewer.gui.widgets.parameter_row import ParameterRow
from hkviewer.playback.snapshot import Snapshot
from hkviewer.scenario.parameters import PARAMETERS, PARTY_OWN
from hkviewer.scenario.types import Key, Party
from hkviewer.strategies.registry import BUILT_IN, FORCES, STRATEGIES, strategy_help


class PartiesPanel(Panel):
    """Lists the parties that are in the run at the current step, and edits the selected one."""

    def __init__(self, editor: Editor, view_options: ViewOptions) -> None:
        """Make changes through `editor`, and share the selection through `view_options`."""
        super().__init__(editor, view_options)
        self.list = with_properties(QListWidget(), accessibleName="Parties")
        self.list.setFixedHeight(164)
        self.list.currentTextChanged.connect(lambda name: view_options.set(selected=name or None))
        self._listed: list[tuple[str, str, bool]] = []
        self.add = button("Add", lambda: view_options.set(selected=editor.add_party()))
        self.remove = button("Remove", self.remove_selected)
        self.name = LineEdit(name="Name")
        self.position = self._position_field("Position")
        self.name.entered.connect(self._rename)
        self.position.entered.connect(
            lambda: editor.place_party(self._selected, tuple(self.position.numbers))
        )
        self.colour = button("Choose…", self.recolour_selected)
        self.pinned = QCheckBox("Pinned: only your hand moves it")
        self.pinned.clicked.connect(lambda pinned: self._set("pinned", pinned))
        self.outlet = QCheckBox("Media outlet: pulls, but gets no votes")
        self.outlet.clicked.connect(lambda outlet: editor.make_outlet(self._selected, outlet))
        self.strategy, self.strategy_help = ComboBox(), label(role="note")
        self.strategy.activated.connect(lambda: self._set("strategy", self.strategy.value))
        self.stride = ParameterRow(PARAMETERS["party.stride"], partial(self._set, "stride"))
        self.rows = {
            field: ParameterRow(parameter, partial(self._set, field), optional=True)
            for field, parameter in PARTY_OWN.items()
        }
        self.homing = ParameterRow(PARAMETERS["party.mu_home"], partial(self._set, "mu_home"))
        self.home = self._position_field("Home")
        self.low = self._position_field("Stays above")
        self.high = self._position_field("Stays below")
        self.home.setPlaceholderText("where it started")
        self.home.entered.connect(lambda: self._set("home", self.home.numbers or None))
        for corner in (self.low, self.high):
            corner.setPlaceholderText("the edge of the space")
            corner.setToolTip("A corner of the region that the party may not leave.")
            corner.entered.connect(self._confine)
        memory = form(("Home", self.home), ("Stays above", self.low), ("Stays below", self.high))
        self.own = Section("Its own strength and reach", column(*self.rows.values(), spacing=1))
        self.memory = Section("Memory", column(self.homing, memory))
        basics = form(("Name", self.name), ("Position", self.position), ("Colour", self.colour))
        basics.addRow("Strategy", self.strategy)
        conduct = (self.strategy_help, self.stride, self.pinned, self.outlet)
        self.inspector = widget_with(column(basics, *conduct, self.own, self.memory))
        hint = label("Drag a party on the plot, or double-click there to add one.", "note")
        self.fill(column(hint, self.list, row(self.add, self.remove), self.inspector, None))

    def _position_field(self, name: str) -> NumberListEdit:
        return NumberListEdit(name, lambda: [self.editor.document.scenario.space.dimensions])

    @property
    def _selected(self) -> str:
        return self.view_options.selected or ""

    def _set(self, field: str, value: Any, gesture: object = None) -> None:
        self.editor.set_value(Key("parties", self._selected, field), value, gesture)

    def _rename(self, name: str) -> None:
        if self.editor.rename_party(self._selected, name.strip()):
            self.view_options.set(selected=name.strip())

    def _confine(self) -> None:
        """Set the region from its corners. A blank one is the space's own; two blanks clear it."""
        size = self.editor.document.scenario.space.size
        low, high = self.low.numbers, self.high.numbers
        self._set("region", [low or [0.0] * len(size), high or list(size)] if low or high else None)

    def remove_selected(self) -> None:
        """Remove the selected party from the current step on, and deselect it, if it is there."""
        if self.editor.party_now(self._selected):
            self.editor.remove_party(self._selected)
            self.view_options.set(selected=None)

    def recolour_selected(self) -> None:
        """Ask for a colour for the selected party, if any, and apply it unless cancelled."""
        if found := self.editor.party_now(self._selected):
            party = found[0]
            if colour := dialogs.ask_colour(self, self.view_options.theme.party(party)):
                self.editor.recolour_party(party.name, colour)

    def select_next(self, direction: int) -> None:
        """Select the next party if `direction` is 1, or the previous if -1, wrapping round.

        If none is selected, the first is.
        """
        snapshot = self.player.snapshot
        if names := [party.name for party in snapshot.state.setup.parties] if snapshot else []:
            at = names.index(self._selected) + direction if self._selected in names else 0
            self.view_options.set(selected=names[at % len(names)])

    def _refresh_strategy(self, party: Party) -> None:
        names = dict.fromkeys([*STRATEGIES, party.strategy])
        named = [(n.title() if n in BUILT_IN else n, n) for n in names if n != FORCES]
        self.strategy.offer([("The model's forces", FORCES), *named])
        self.strategy.choose(party.strategy)
        strategic = party.strategy != FORCES
        pinned = " It is pinned, so it cannot follow its strategy." * (party.pinned and strategic)
        self.strategy_help.setText(strategy_help(party.strategy) + pinned)
        self.stride.setVisible(strategic and party.strategy != "sticker")
        self.stride.show_value(party.stride)

    def show_snapshot(self, snapshot: Snapshot) -> None:
        setup, theme = snapshot.state.setup, self.view_options.theme
        listed = [(party.name, theme.party(party), party.stands) for party in setup.parties]
        found = self.editor.party_now(self._selected)
        self.list.blockSignals(True)
        if listed != self._listed:
            self._listed = listed
            self.list.clear()
            for name, colour, stands in listed:
                self.list.addItem(
                    QListWidgetItem(icon("disc" if stands else "diamond", colour), name)
                )
        self.list.setCurrentRow(setup.index(self._selected) if found else -1)
        self.list.blockSignals(False)
        self.inspector.setVisible(bool(found))
        self.remove.setEnabled(bool(found))
        if not found:
            return
        party, position = found
        self.name.show_value(party.name)
        if not (self.position.hasFocus() and self.player.playing):
            self.position.show_value(position, 4)
        self.colour.setIcon(self.list.currentItem().icon())
        self.pinned.setChecked(party.pinned)
        self.outlet.setChecked(not party.stands)
        self._refresh_strategy(party)
        for field, each in self.rows.items():
            each.show_value(setup.own(party, field), getattr(party, field) is not None)
        self.homing.show_value(party.mu_home)
        self.home.show_value(party.home)
        for corner, value in zip((self.low, self.high), party.region or (None, None), strict=True):
            corner.show_value(value)
