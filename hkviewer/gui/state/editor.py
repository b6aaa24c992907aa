"""Turns what a person does into changes of the scenario, at the step that is showing.

An edit in the past asks “what if?”: the future that it replaces is kept as the comparison, which is
drawn with the run.
"""

import secrets
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from PySide6.QtCore import QObject, Signal

from hkviewer.errors import InputError
from hkviewer.gui.state.document import Document
from hkviewer.gui.state.error_messages import window_message
from hkviewer.gui.state.player import Player
from hkviewer.gui.state.view_options import ViewOptions
from hkviewer.playback.zoom import Zoom
from hkviewer.scenario import edits, naming
from hkviewer.scenario.groups import with_group_rules
from hkviewer.scenario.parameters import label_of
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import Key, Party, Point
from hkviewer.views.view_state import Comparison

_FAR_FUTURE_STEP = 10**11
"""While a party is held, the player is told that its drag lasts until this step."""


class PlacedParty(NamedTuple):
    party: Party
    position: Point


class _Waypoint(NamedTuple):
    step: int
    position: Point


@dataclass
class _Drag:
    """A party that is being held, and the path along which it has been dragged so far."""

    name: str
    path: list[_Waypoint]


class Editor(QObject):
    """Makes undoable edits to the document, and passes every change of it on to the player.

    Attributes:
        refused: Emitted, with a message for the window, when an edit is bad input.
        accepted: Emitted when an edit is accepted, even one that changes nothing.
        hold_changed: Emitted when a party may have been picked up, dragged or let go.
    """

    refused = Signal(str)
    accepted = Signal()
    hold_changed = Signal()

    def __init__(self, document: Document, player: Player, view_options: ViewOptions) -> None:
        super().__init__(document)
        self.document = document
        self.player = player
        self._view_options = view_options
        self._drag: _Drag | None = None
        document.edited.connect(self._on_document_edited)
        document.opened.connect(self._forget_drag)

    def _forget_drag(self) -> None:
        self._drag = None
        self.hold_changed.emit()

    def _on_document_edited(self) -> None:
        self._forget_drag()
        old = self.player.scenario
        new = self.document.scenario
        self.player.revise(new)
        self._carry_names_over(old, new)
        if old.space.size != new.space.size or old.steps != new.steps:
            self._view_options.set(zoom=Zoom())

    def _carry_names_over(self, old: Scenario, new: Scenario) -> None:
        """After an edit, an undo or a redo, update what holds a party or a group by its name."""
        self._view_options.rename_parties(naming.renamed_parties(old, new))
        if comparison := self.player.comparison:
            renamed = naming.with_same_renaming(comparison.scenario, old, new)
            if renamed is not comparison.scenario:
                self.player.set_comparison(Comparison(renamed, comparison.trace))

    def apply(
        self,
        text: str,
        change: Callable[[Scenario, int], Scenario],
        gesture: object = None,
        what_if: bool = True,
    ) -> bool:
        """Let go of any held party, and make one undoable edit.

        If it is refused, the run goes on as it was. An edit that changes nothing is not recorded.

        Args:
            text: What the Undo command calls the edit, such as "add a party".
            change: Takes the scenario and the current step, and returns the edited scenario. It
                refuses by raising `InputError`.
            gesture: Edits in a row with the same gesture, other than None, are undone as one.
            what_if: Whether an edit in the past keeps the old future as the comparison.

        Returns:
            Whether the edit was accepted. If not, `refused` has been emitted.
        """
        self.let_go()
        try:
            scenario = change(self.document.scenario, self.player.step)
        except InputError as error:
            self.refused.emit(window_message(error))
            return False
        if scenario != self.document.scenario:
            if what_if:
                self.player.keep_future()
            self.document.change(scenario, text, gesture)
        self.accepted.emit()
        return True

    def edit_whole_run(self, text: str, change: Callable[[Scenario], Scenario]) -> bool:
        """Like `apply`, for an edit that belongs to no one step, and so starts no comparison."""
        return self.apply(text, lambda scenario, _step: change(scenario), what_if=False)

    def set_value(self, key: Key, value: Any, gesture: object = None) -> None:
        """Set `key` to `value` from the current step on.

        None hands a party's or a group's field back to its default.
        """

        def change(scenario: Scenario, step: int) -> Scenario:
            return edits.set_value(scenario, step, key, value)

        self.apply(f"change {label_of(key.field).lower()}", change, gesture)

    def set_up(self, text: str, changes: dict[str, Any]) -> bool:
        """Give dotted keys, such as "run.seed", new values for the whole run."""
        return self.edit_whole_run(text, lambda scenario: scenario.replace(changes))

    def new_seed(self) -> None:
        """Play the scenario from its start with a random seed."""
        self.set_up("new seed", {"run.seed": secrets.randbelow(1_000_000)})
        self.player.play()

    def watch_seed(self, seed: int) -> None:
        """Play the scenario from its start with the given seed."""
        self.set_up(f"watch seed {seed}", {"run.seed": seed})
        self.player.play()

    def start_from_here(self) -> None:
        """Start a run without events from the settings and the parties' positions now in force."""
        if not self.player.snapshot:
            return
        setup = self.player.snapshot.state.setup
        parties = tuple(
            replace(party, position=position) for party, position in self._parties_now()
        )

        def change(scenario: Scenario) -> Scenario:
            voters = with_group_rules(scenario.voters, setup.groups)
            restarted = replace(scenario, model=setup.model, parties=parties, voters=voters)
            return edits.with_events(restarted, ())

        self.player.restart()
        self.edit_whole_run("restart with these settings", change)

    def _parties_now(self) -> list[PlacedParty]:
        if not self.player.snapshot:
            return []
        state = self.player.snapshot.state
        pairs = zip(state.setup.parties, state.parties.tolist(), strict=True)
        return [PlacedParty(party, tuple(position)) for party, position in pairs]

    def party_now(self, name: str | None) -> PlacedParty | None:
        """Return the party as it is in the newest snapshot, or None if it is not in that."""
        for placed in self._parties_now():
            if placed.party.name == name:
                return placed
        return None

    def add_party(self, position: Point | None = None) -> str | None:
        """Add a party at the current step, at `position` or else in the middle of the space.

        Return the new party's name, or None if the edit was refused.
        """
        middle = tuple(side / 2 for side in self.document.scenario.space.size)
        name = None

        def change(scenario: Scenario, step: int) -> Scenario:
            nonlocal name
            edited, party = edits.add_party(scenario, step, position or middle)
            name = party.name
            return edited

        self.apply("add a party", change)
        return name

    def remove_party(self, name: str) -> None:
        """Take the party out of the run from the current step on."""

        def change(scenario: Scenario, step: int) -> Scenario:
            return edits.remove_party(scenario, step, name)

        self.apply(f"remove {name}", change)

    def place_party(self, name: str, position: Point, gesture: object = None) -> None:
        """Make the party jump to `position` at the current step."""

        def change(scenario: Scenario, step: int) -> Scenario:
            return edits.move(scenario, step, name, position)

        self.apply(f"move {name}", change, gesture)

    def rename_party(self, old: str, new: str) -> bool:
        """Rename the party throughout the run, and return whether the new name was accepted."""

        def change(scenario: Scenario) -> Scenario:
            return naming.rename_party(scenario, old, new)

        return self.edit_whole_run(f"rename {old}", change)

    def recolour_party(self, name: str, colour: str) -> None:
        """Give the party a colour, such as "#3366cc", throughout the run."""

        def change(scenario: Scenario) -> Scenario:
            return naming.recolour(scenario, name, colour)

        self.edit_whole_run(f"recolour {name}", change)

    def make_outlet(self, name: str, outlet: bool) -> None:
        """Make the party a media outlet, which stands in no election, or a candidate again."""

        def change(scenario: Scenario) -> Scenario:
            return naming.with_party_changes(scenario, name, stands=not outlet)

        self.edit_whole_run(f"change whether {name} stands", change)

    def delete_events(self, indices: tuple[int, ...]) -> None:
        self.edit_whole_run("delete event", lambda scenario: edits.delete_events(scenario, indices))

    def go_back_to_comparison(self) -> None:
        """Swap the run and its comparison, if there is one, as an undoable edit."""
        self.let_go()
        comparison = self.player.comparison
        if not comparison:
            return
        present_run = self.player.as_comparison()
        step = self.player.step
        self.document.change(comparison.scenario, "go back to the comparison")
        self.player.seek(step)
        self.player.set_comparison(present_run)

    @property
    def held(self) -> tuple[str, Point] | None:
        """The name and the latest position of the party that is being held, or None."""
        if not self._drag:
            return None
        return self._drag.name, self._drag.path[-1].position

    def hold(self, name: str, position: Point) -> None:
        """Pick the party up at `position`, or drag it there if it is held already.

        The position is clamped to the party's region. The player follows at once, but the document
        does not: the drag becomes one event on `let_go`.
        """
        step = self.player.step
        placed = self.party_now(name)
        if placed and placed.party.region:
            low, high = placed.party.region
            position = tuple(np.clip(position, low, high).tolist())

        if self._drag:
            rewound = step < self._drag.path[-1].step
            if rewound or self._drag.name != name:
                self.let_go()
        if self._drag:
            # A step has only one waypoint, so the new one replaces any at this step.
            path = [waypoint for waypoint in self._drag.path if waypoint.step != step]
        else:
            self.player.keep_future()
            path = []
        path.append(_Waypoint(step, position))

        endless_path = [*path, _Waypoint(_FAR_FUTURE_STEP, position)]
        try:
            self.player.revise(edits.drag(self.document.scenario, name, endless_path))
        except InputError:  # The party has left the run.
            self.let_go()
            return
        self._drag = _Drag(name, path)
        self.hold_changed.emit()

    def let_go(self) -> None:
        """Release the held party, if any, and record its drag as one undoable edit."""
        if not self._drag:
            return
        name = self._drag.name
        path = list(self._drag.path)
        step = self.player.step
        if step > path[-1].step:  # It has been held still since the pointer last moved.
            path.append(_Waypoint(step, path[-1].position))
        # Every edit of the document calls `_forget_drag`.
        self.document.change(edits.drag(self.document.scenario, name, path), f"drag {name}")

    def whole_run(self) -> Scenario:
        """Return the scenario to save or export.

        It has the present view and comparison, and is long enough to hold all that has been played.
        """
        scenario = self.document.scenario
        scenario = replace(scenario, view=self._view_options.view_table_for(scenario))
        snapshot = self.player.snapshot
        if snapshot and snapshot.furthest > scenario.steps:
            duration = scenario.time_at(snapshot.furthest)
            scenario = replace(scenario, run=replace(scenario.run, duration=duration))
        comparison = self.player.comparison
        return edits.with_comparison(scenario, comparison.scenario if comparison else None)
