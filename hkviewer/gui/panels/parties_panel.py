"""The Parties tab: the list of parties, and an inspector for the selected one."""

from functools import partial
from typing import Any, NamedTuple

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QCheckBox, QLayout, QListWidget, QListWidgetItem, QWidget

from hkviewer.gui import dialogs
from hkviewer.gui.panels.base import Panel
from hkviewer.gui.state.editor import Editor
from hkviewer.gui.state.view_options import ViewOptions
from hkviewer.gui.widgets.icons import icon
from hkviewer.gui.widgets.inputs import ComboBox, LineEdit
from hkviewer.gui.widgets.layouts import Section, button, column, form, label, row, widget_with
from hkviewer.gui.widgets.number_edit import NumberListEdit
from hkviewer.gui.widgets.parameter_row import ParameterRow
from hkviewer.playback.snapshot import Snapshot
from hkviewer.scenario.parameters import PARAMETERS, PARTY_OVERRIDES
from hkviewer.scenario.types import Key, Party, Point, Setup
from hkviewer.strategies.registry import BUILT_IN, FORCES, STRATEGIES, strategy_help


class _ListEntry(NamedTuple):
    """What the list shows of one party."""

    name: str
    colour: str
    shape: str


def _strategy_choices(current: str) -> list[tuple[str, str]]:
    """Return (text, name) for each known strategy, and for the `current` one if it is another."""
    names = list(STRATEGIES)
    if current not in names:
        names.append(current)

    choices = [("The model's forces", FORCES)]
    for name in names:
        if name != FORCES:
            text = name.title() if name in BUILT_IN else name
            choices.append((text, name))
    return choices


class PartiesPanel(Panel):
    """Lists the parties that are in the run at the current step, and edits the selected one.

    The selection is kept in the view options, so that the plot and the menus share it.
    """

    def __init__(self, editor: Editor, view_options: ViewOptions) -> None:
        super().__init__(editor, view_options)
        self._list_entries: list[_ListEntry] = []

        self.list = QListWidget()
        self.list.setAccessibleName("Parties")
        self.list.setFixedHeight(164)
        self.list.currentTextChanged.connect(self._select)
        self.add = button("Add", self._add_party)
        self.remove = button("Remove", self.remove_selected)
        self.inspector = self._build_inspector()

        hint = label("Drag a party on the plot, or double-click there to add one.", role="note")
        self.fill(column(hint, self.list, row(self.add, self.remove), self.inspector, None))

    # Building the inspector

    def _build_inspector(self) -> QWidget:
        basics = self._build_basics()
        self.strategy_help = label(role="note")
        self.stride = ParameterRow(PARAMETERS["party.stride"], partial(self._set, "stride"))

        self.pinned = QCheckBox("Pinned: only your hand moves it")
        self.pinned.clicked.connect(lambda checked: self._set("pinned", checked))
        self.outlet = QCheckBox("Media outlet: pulls, but gets no votes")
        self.outlet.clicked.connect(self._set_outlet)

        self.own_parameters = self._build_own_parameters()
        self.memory = self._build_memory()
        layout = column(
            basics,
            self.strategy_help,
            self.stride,
            self.pinned,
            self.outlet,
            self.own_parameters,
            self.memory,
        )
        return widget_with(layout)

    def _build_basics(self) -> QLayout:
        self.name = LineEdit(name="Name")
        self.name.entered.connect(self._rename)
        self.position = self._build_position_field("Position")
        self.position.entered.connect(self._move)
        self.colour = button("Choose…", self.recolour_selected)
        self.strategy = ComboBox()
        self.strategy.activated.connect(lambda: self._set("strategy", self.strategy.value))
        return form(
            ("Name", self.name),
            ("Position", self.position),
            ("Colour", self.colour),
            ("Strategy", self.strategy),
        )

    def _build_own_parameters(self) -> Section:
        self.rows: dict[str, ParameterRow] = {}
        for field, parameter in PARTY_OVERRIDES.items():
            self.rows[field] = ParameterRow(parameter, partial(self._set, field), optional=True)
        return Section("Its own strength and reach", column(*self.rows.values(), spacing=1))

    def _build_memory(self) -> Section:
        """Build the fields for the home that the party is drawn back to, and for its region.

        The party may not leave the region, which is a box given by two corners.
        """
        self.homing = ParameterRow(PARAMETERS["party.mu_home"], partial(self._set, "mu_home"))
        self.home = self._build_position_field("Home")
        self.home.setPlaceholderText("where it started")
        self.home.entered.connect(lambda: self._set("home", self.home.numbers or None))

        self.low = self._build_position_field("Stays above")
        self.high = self._build_position_field("Stays below")
        for corner in (self.low, self.high):
            corner.setPlaceholderText("the edge of the space")
            corner.setToolTip("A corner of the region that the party may not leave.")
            corner.entered.connect(self._set_region)

        fields = form(("Home", self.home), ("Stays above", self.low), ("Stays below", self.high))
        return Section("Memory", column(self.homing, fields))

    def _build_position_field(self, name: str) -> NumberListEdit:
        return NumberListEdit(name, counts=lambda: [self.editor.document.scenario.space.dimensions])

    # Selecting

    @property
    def _selected_name(self) -> str:
        return self.view_options.selected or ""

    def _select(self, name: str) -> None:
        self.view_options.set(selected=name or None)

    def select_next(self, direction: int) -> None:
        """Select the next party if `direction` is 1, or the previous if it is -1, wrapping round.

        If no party is selected, select the first.
        """
        snapshot = self.player.snapshot
        if not snapshot or not snapshot.state.setup.parties:
            return
        names = [party.name for party in snapshot.state.setup.parties]
        index = 0
        if self._selected_name in names:
            index = (names.index(self._selected_name) + direction) % len(names)
        self.view_options.set(selected=names[index])

    # Editing

    def _add_party(self) -> None:
        name = self.editor.add_party()
        self.view_options.set(selected=name)

    def remove_selected(self) -> None:
        """Remove the selected party from the current step on, if it is in the run now."""
        if self.editor.party_now(self._selected_name):
            self.editor.remove_party(self._selected_name)
            self.view_options.set(selected=None)

    def recolour_selected(self) -> None:
        """Ask for a colour for the selected party, if there is one, and apply the answer."""
        selected = self.editor.party_now(self._selected_name)
        if not selected:
            return
        party, _ = selected
        colour = dialogs.ask_colour(self, self.view_options.theme.party(party))
        if colour:
            self.editor.recolour_party(party.name, colour)

    def _set(self, field: str, value: Any, gesture: object = None) -> None:
        key = Key(owner="parties", name=self._selected_name, field=field)
        self.editor.set_value(key, value, gesture)

    def _rename(self, text: str) -> None:
        new_name = text.strip()
        accepted = self.editor.rename_party(self._selected_name, new_name)
        if accepted:
            self.view_options.set(selected=new_name)

    def _move(self) -> None:
        self.editor.place_party(self._selected_name, tuple(self.position.numbers))

    def _set_outlet(self, checked: bool) -> None:
        self.editor.make_outlet(self._selected_name, outlet=checked)

    def _set_region(self) -> None:
        """Set the region from its two corners.

        A blank field means the corner of the space. If both are blank, the party has no region.
        """
        low, high = self.low.numbers, self.high.numbers
        if not low and not high:
            self._set("region", None)
            return
        size = self.editor.document.scenario.space.size
        origin = [0.0] * len(size)
        self._set("region", [low or origin, high or list(size)])

    # Showing

    def show_snapshot(self, snapshot: Snapshot) -> None:
        setup = snapshot.state.setup
        selected = self.editor.party_now(self._selected_name)
        selected_row = setup.index(self._selected_name) if selected else -1  # -1 selects no row.
        with QSignalBlocker(self.list):
            self._list_parties(setup.parties)
            self.list.setCurrentRow(selected_row)

        self.inspector.setVisible(bool(selected))
        self.remove.setEnabled(bool(selected))
        if selected:
            party, position = selected
            self._show_basics(party, position)
            self._show_strategy(party)
            self._show_own_parameters(party, setup)
            self._show_memory(party)

    def _list_parties(self, parties: tuple[Party, ...]) -> None:
        entries = []
        for party in parties:
            colour = self.view_options.theme.party(party)
            shape = "disc" if party.stands else "diamond"  # A media outlet stands in no election.
            entries.append(_ListEntry(party.name, colour, shape))
        if entries == self._list_entries:
            return

        self._list_entries = entries
        self.list.clear()
        for entry in entries:
            self.list.addItem(QListWidgetItem(icon(entry.shape, entry.colour), entry.name))

    def _show_basics(self, party: Party, position: Point) -> None:
        self.name.show_value(party.name)
        # While the run plays, the position would keep changing under a person's cursor.
        if not (self.position.hasFocus() and self.player.playing):
            self.position.show_value(position, digits=4)
        self.colour.setIcon(self.list.currentItem().icon())
        self.pinned.setChecked(party.pinned)
        self.outlet.setChecked(not party.stands)

    def _show_strategy(self, party: Party) -> None:
        self.strategy.set_items(_strategy_choices(party.strategy))
        self.strategy.choose(party.strategy)

        has_strategy = party.strategy != FORCES
        help_text = strategy_help(party.strategy)
        if has_strategy and party.pinned:
            help_text += " It is pinned, so it cannot follow its strategy."
        self.strategy_help.setText(help_text)

        self.stride.setVisible(has_strategy and party.strategy != "sticker")  # A sticker stays put.
        self.stride.show_value(party.stride)

    def _show_own_parameters(self, party: Party, setup: Setup) -> None:
        for field, parameter_row in self.rows.items():
            overridden = getattr(party, field) is not None
            parameter_row.show_value(setup.own(party, field), overridden=overridden)

    def _show_memory(self, party: Party) -> None:
        self.homing.show_value(party.mu_home)
        self.home.show_value(party.home)
        low, high = party.region or (None, None)
        self.low.show_value(low)
        self.high.show_value(high)
