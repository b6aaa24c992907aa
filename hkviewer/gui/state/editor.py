"""Turns what a person does into changes of the scenario, at the step that is showing."""

import secrets
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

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

_NEVER = 10**11
"""The step at which a party that is still held is let go."""


@dataclass
class _Hold:
    """A party in hand: its name, and the (step, position) points of its drag so far."""

    name: str
    path: list[tuple[int, Point]]


class Editor(QObject):
    """Makes undoable edits to the document, and passes every change of it on to the player.

    Attributes:
        refused: The signal that an edit was bad input. It carries a message for the window.
        accepted: The signal that `apply` took an edit, even one that changed nothing.
        hold_changed: The signal that a party may have been taken in hand, moved or let go.
    """

    refused = Signal(str)
    accepted = Signal()
    hold_changed = Signal()

    def __init__(self, document: Document, player: Player, view_options: ViewOptions) -> None:
        """Edit `document`, its owner, at the step of `player`. `view_options` are saved with it."""
        super().__init__(document)
        self.document, self.player, self._view_options = document, player, view_options
        self._hold: _Hold | None = None
        document.edited.connect(self._on_document_edited)
        document.opened.connect(self._forget_hold)

    def _forget_hold(self) -> None:
        self._hold = None
        self.hold_changed.emit()

    def _on_document_edited(self) -> None:
        self._forget_hold()
        old, new = self.player.scenario, self.document.scenario
        self.player.revise(new)
        self._carry_names_over(old, new)
        if (old.space.size, old.steps) != (new.space.size, new.steps):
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

    def set_value(self, key: Key, value: Any, gesture: object = None) -> None:
        """Set `key` to `value` from the current step on. `gesture` is as for `apply`.

        None hands a party's or a group's field back to its default.
        """
        label = label_of(key.field)
        self.apply(
            f"change {label.lower()}", lambda s, at: edits.set_value(s, at, key, value), gesture
        )

    def set_up(self, text: str, changes: dict[str, Any]) -> bool:
        """Change what holds for the whole run, as an edit called `text`. Return whether accepted.

        `changes` maps dotted keys, such as "run.seed", to their new values.
        """
        return self.apply(text, lambda scenario, _: scenario.replace(changes), what_if=False)

    def new_seed(self) -> None:
        """Start the run again with a random seed, and play it."""
        self.set_up("new seed", {"run.seed": secrets.randbelow(1_000_000)})
        self.player.play()

    def watch_seed(self, seed: int) -> None:
        """Play the scenario from its start with that `seed`."""
        self.set_up(f"watch seed {seed}", {"run.seed": seed})
        self.player.play()

    def start_from_here(self) -> None:
        """Make the settings now in force, and the parties' places, the start of a clean run."""
        if snapshot := self.player.snapshot:
            setup, places = snapshot.state.setup, map(tuple, snapshot.state.parties.tolist())
            parties = tuple(
                replace(p, position=at) for p, at in zip(setup.parties, places, strict=True)
            )

            def change(scenario: Scenario, _: int) -> Scenario:
                voters = with_group_rules(scenario.voters, setup.groups)
                return edits.with_events(
                    replace(scenario, model=setup.model, parties=parties, voters=voters), ()
                )

            self.player.restart()
            self.apply("restart with these settings", change, what_if=False)

    def party_now(self, name: str | None) -> tuple[Party, Point] | None:
        """Return the party `name` and its position in the newest snapshot, or None if absent."""
        if snapshot := self.player.snapshot:
            for party, at in zip(snapshot.state.setup.parties, snapshot.state.parties, strict=True):
                if party.name == name:
                    return party, tuple(at.tolist())
        return None

    def add_party(self, position: Point | None = None) -> str | None:
        """Add a party at the current step, at `position` or else in the middle of the space.

        Return the new party's name, or None if the edit was refused.
        """
        middle, added = tuple(side / 2 for side in self.document.scenario.space.size), []

        def change(scenario: Scenario, step: int) -> Scenario:
            scenario, party = edits.add_party(scenario, step, position or middle)
            added.append(party.name)
            return scenario

        return added[0] if self.apply("add a party", change) else None

    def remove_party(self, name: str) -> None:
        """Take the party `name` out of the run from the current step on."""
        self.apply(
            f"remove {name}", lambda scenario, step: edits.remove_party(scenario, step, name)
        )

    def place_party(self, name: str, position: Point, gesture: object = None) -> None:
        """Make the party `name` jump to `position` now. `gesture` is as for `apply`."""
        self.apply(f"move {name}", lambda s, step: edits.move(s, step, name, position), gesture)

    def rename_party(self, old: str, new: str) -> bool:
        """Rename the party `old` to `new` for the whole run. Return whether that was accepted."""
        return self.apply(f"rename {old}", lambda s, _: naming.rename(s, old, new), what_if=False)

    def recolour_party(self, name: str, colour: str) -> None:
        """Give the party `name` a `colour`, such as "#3366cc", for the whole run."""
        self.apply(f"recolour {name}", lambda s, _: naming.recolour(s, name, colour), what_if=False)

    def make_outlet(self, name: str, outlet: bool) -> None:
        """Make the party `name` a media `outlet`, or else a candidate, for the whole run."""
        change = partial(naming.with_party_changes, old=name, stands=not outlet)
        self.apply(f"change whether {name} stands", lambda s, _: change(s), what_if=False)

    def delete_events(self, indices: tuple[int, ...]) -> None:
        """Delete the events at `indices` in the scenario's events, as one edit."""
        self.apply("delete event", lambda s, _: edits.delete_events(s, indices), what_if=False)

    def go_back_to_comparison(self) -> None:
        """Swap the run and its comparison, if there is one, as an undoable edit."""
        self.let_go()
        comparison, current = self.player.comparison, self.player.course()
        if comparison:
            step = self.player.step
            self.document.change(comparison.scenario, "go back to the comparison")
            self.player.seek(step)
            self.player.set_comparison(current)

    @property
    def held(self) -> tuple[str, Point] | None:
        """The name and the latest position of the party in hand, or None."""
        return (self._hold.name, self._hold.path[-1][1]) if self._hold else None

    def hold(self, name: str, position: Point) -> None:
        """Take the party `name` in hand at `position`, or move the hand there.

        The position is clamped to the party's region. The player follows at once, but the document
        does not: the drag becomes one event on `let_go`.
        """
        step, found = self.player.step, self.party_now(name)
        if self._hold and (self._hold.name != name or step < self._hold.path[-1][0]):
            self.let_go()
        if found and found[0].region:
            position = tuple(np.clip(position, *found[0].region).tolist())
        if not self._hold:
            self.player.keep_future()
        path = [point for point in (self._hold.path if self._hold else []) if point[0] != step]
        path.append((step, position))
        try:
            self.player.revise(
                edits.drag(self.document.scenario, name, [*path, (_NEVER, position)])
            )
        except InputError:  # The party has left the run.
            self.let_go()
            return
        self._hold = _Hold(name, path)
        self.hold_changed.emit()

    def let_go(self) -> None:
        """Release the party in hand, if any, and record its drag as one undoable edit."""
        if hold := self._hold:
            path, step = hold.path, self.player.step
            path = [*path, (step, path[-1][1])] if step > path[-1][0] else path
            self.document.change(
                edits.drag(self.document.scenario, hold.name, path), f"drag {hold.name}"
            )

    def whole_run(self) -> Scenario:
        """Return the scenario to save or export: long enough to hold all that has been played."""
        scenario, snapshot = self.document.scenario, self.player.snapshot
        scenario = replace(scenario, view=self._view_options.view_of(scenario))
        if snapshot and snapshot.furthest > scenario.steps:
            duration = scenario.time_at(snapshot.furthest)
            scenario = replace(scenario, run=replace(scenario.run, duration=duration))
        comparison = self.player.comparison
        return edits.with_comparison(scenario, comparison.scenario if comparison else None)
