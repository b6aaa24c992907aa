"""The Model tab's section for groups of voters, which can have parameters of their own.

A bloc is a part of the electorate that starts in a place of its own, and may be tied to a group.
"""

from dataclasses import asdict
from functools import partial
from typing import Any

from PySide6.QtWidgets import QWidget

from hkviewer.gui.state.editor import Editor
from hkviewer.gui.widgets.inputs import ComboBox, LineEdit
from hkviewer.gui.widgets.layouts import Section, button, column, form, label, row, widget_with
from hkviewer.gui.widgets.number_edit import NumberEdit, NumberListEdit
from hkviewer.gui.widgets.parameter_row import ParameterRow
from hkviewer.scenario import edits, naming
from hkviewer.scenario.parameters import GROUP_OVERRIDES
from hkviewer.scenario.types import Bloc, Group, Key, Setup


def _unused_name(groups: tuple[Group, ...]) -> str:
    taken = {group.name for group in groups}
    number = 1
    while f"Group {number}" in taken:
        number += 1
    return f"Group {number}"


def _single_start(blocs: list[Bloc]) -> list[float] | None:
    """Return the one point at which all the voters of `blocs` start, or None if there is none."""
    if len(blocs) != 1:
        return None
    points = blocs[0].points
    if points is None or len(points) != 1:
        return None
    start: list[float] = points.array[0].tolist()
    return start


class GroupsSection(Section):
    """Adds and removes groups, and edits the chosen one's name, share, start and parameters."""

    def __init__(self, editor: Editor) -> None:
        hint = label("Give some voters, such as the stubborn, rules of their own.", role="note")
        layout = column(hint)
        super().__init__("Groups of voters", layout)
        self.editor = editor
        self._shown_setup = editor.document.scenario.setup

        self.choice = ComboBox()
        self.choice.activated.connect(lambda: self.refresh(self._shown_setup))
        self.add = button("Add", self._add_group)
        self.remove = button("Remove", self._remove_group)
        self.details = self._build_details()
        layout.addLayout(row(self.choice, self.add, self.remove))
        layout.addWidget(self.details)

    def _build_details(self) -> QWidget:
        """Build the fields for the chosen group."""
        self.name = LineEdit(name="Name")
        self.name.entered.connect(self._rename_group)

        self.share = NumberEdit(name="Share")
        self.share.setToolTip("Groups divide the voters in proportion to their shares.")
        self.share.entered.connect(self._resize_group)

        self.start = NumberListEdit("Starts at", counts=self._position_counts)
        self.start.setToolTip("Give a position, and the whole group starts there.")
        self.start.entered.connect(self._place_group)

        self.rows: dict[str, ParameterRow] = {}
        for field, parameter in GROUP_OVERRIDES.items():
            self.rows[field] = ParameterRow(parameter, partial(self._set, field), optional=True)

        basics = form(("Name", self.name), ("Share", self.share), ("Starts at", self.start))
        return widget_with(column(basics, *self.rows.values()))

    def _position_counts(self) -> list[int]:
        """Return how many numbers “Starts at” takes: one for each issue."""
        return [self.editor.document.scenario.space.dimensions]

    # Editing

    def _set(self, field: str, value: Any, gesture: object) -> None:
        key = Key(owner="voters.groups", name=self.choice.value, field=field)
        self.editor.set_value(key, value, gesture)

    def _add_group(self) -> None:
        """Add a group with the last one's share, or two equal groups if there are none yet."""
        groups = self.editor.document.scenario.voters.groups
        tables = [asdict(group) for group in groups]
        if groups:
            tables.append({"name": _unused_name(groups), "share": groups[-1].share})
        else:
            tables.append({"name": "Group 1", "share": 0.5})
            tables.append({"name": "Group 2", "share": 0.5})
        self.editor.set_up("add a group", {"voters.groups": tables})

    def _remove_group(self) -> None:
        name = self.choice.value
        self.editor.edit_whole_run(
            f"remove {name}", lambda scenario: edits.remove_group(scenario, name)
        )

    def _rename_group(self, new: str) -> None:
        old = self.choice.value
        self.editor.edit_whole_run(
            f"rename {old}", lambda scenario: naming.rename_group(scenario, old, new)
        )

    def _resize_group(self) -> None:
        name = self.choice.value
        share = self.share.number
        self.editor.edit_whole_run(
            "change a share", lambda scenario: edits.resize_group(scenario, name, share)
        )

    def _place_group(self) -> None:
        name = self.choice.value
        start = self.start.numbers or None
        self.editor.edit_whole_run(
            "place a group", lambda scenario: edits.place_group(scenario, name, start)
        )

    # Showing

    def refresh(self, setup: Setup) -> None:
        """Show the groups in `setup`."""
        self._shown_setup = setup
        groups = setup.groups
        old_index = max(self.choice.currentIndex(), 0)
        self.choice.set_items((group.name, group.name) for group in groups)

        has_groups = bool(groups)
        self.details.setVisible(has_groups)
        self.remove.setEnabled(has_groups)
        self.choice.setEnabled(has_groups)
        if not has_groups:
            return

        # The choice keeps its place in the list, so that a group stays chosen when it is renamed.
        kept_index = min(old_index, len(groups) - 1)
        self.choice.choose(groups[kept_index].name)
        shown_index = max(self.choice.currentIndex(), 0)  # An open list ignores `choose`.
        self._show_group(groups[shown_index], setup)

    def _show_group(self, group: Group, setup: Setup) -> None:
        self.name.show_value(group.name)
        self.share.show_value(group.share)

        all_blocs = self.editor.document.scenario.voters.blocs
        blocs = [bloc for bloc in all_blocs if bloc.group == group.name]
        self.start.show_value(_single_start(blocs))
        self.start.setPlaceholderText("in its own bloc" if blocs else "among the others")

        for field, parameter_row in self.rows.items():
            overridden = getattr(group, field) is not None
            parameter_row.show_value(setup.own(group, field), overridden=overridden)
