"""The folded section on groups of voters with their own parameters."""

from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from itertools import count
from typing import Any

from hkviewer.gui.state.editor import Editor
from hkviewer.gui.widgets.inputs import ComboBox, LineEdit
from hkviewer.gui.widgets.layouts import (
    Section,
    button,
    column,
    form,
    label,
    row,
    widget_with,
)
from hkviewer.gui.widgets.number_edit import NumberEdit, NumberListEdit
from hkviewer.gui.widgets.parameter_row import ParameterRow
from hkviewer.scenario import edits, naming
from hkviewer.scenario.parameters import GROUP_OWN
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import Key, Setup


class GroupsSection(Section):
    """Adds and removes groups, and edits the chosen one's name, share and own parameters."""

    def __init__(self, editor: Editor) -> None:
        """Build the section, which makes its changes through `editor`."""
        layout = column(
            label("Give some voters, such as the stubborn, rules of their own.", "note")
        )
        super().__init__("Groups of voters", layout)
        self.editor, self._setup = editor, editor.document.scenario.setup
        self.choice = ComboBox()
        self.name = LineEdit(name="Name")
        self.share = NumberEdit(name="Share")
        self.share.setToolTip("Groups divide the voters in proportion to their shares.")
        self.start = NumberListEdit(
            "Starts at", lambda: [editor.document.scenario.space.dimensions]
        )
        self.start.setToolTip("Give a position, and the whole group starts there.")
        self.add, self.remove = button("Add", self._add), button("Remove", self._remove)
        self.rows = {
            field: ParameterRow(parameter, partial(self._set, field), optional=True)
            for field, parameter in GROUP_OWN.items()
        }
        self.details = widget_with(
            column(
                form(("Name", self.name), ("Share", self.share), ("Starts at", self.start)),
                *self.rows.values(),
            )
        )
        layout.addLayout(row(self.choice, self.add, self.remove))
        layout.addWidget(self.details)
        self.choice.activated.connect(lambda: self.refresh(self._setup))
        self.name.entered.connect(self._rename)
        self.share.entered.connect(
            lambda: self._edit("change a share", edits.resize_group, self.share.number)
        )
        self.start.entered.connect(
            lambda: self._edit("place a group", edits.place_group, self.start.numbers or None)
        )

    def _edit(
        self, text: str, change: Callable[[Scenario, str, Any], Scenario], value: Any
    ) -> None:
        name = self.choice.value
        self.editor.apply(text, lambda scenario, _: change(scenario, name, value), what_if=False)

    def _set(self, field: str, value: Any, gesture: object) -> None:
        self.editor.set_value(Key("voters.groups", self.choice.value, field), value, gesture)

    def _add(self) -> None:
        """Add a group with the last one's share, or two equal groups if there are none yet."""
        groups = [asdict(group) for group in self.editor.document.scenario.voters.groups]
        taken = {group["name"] for group in groups}
        names = (f"Group {n}" for n in count(1) if f"Group {n}" not in taken)
        share = groups[-1]["share"] if groups else 0.5
        groups += [{"name": next(names), "share": share} for _ in range(1 if groups else 2)]
        self.editor.set_up("add a group", {"voters.groups": groups})

    def _remove(self) -> None:
        name = self.choice.value
        self.editor.apply(f"remove {name}", lambda s, _: edits.remove_group(s, name), what_if=False)

    def _rename(self, new: str) -> None:
        old = self.choice.value
        self.editor.apply(
            f"rename {old}", lambda s, _: naming.rename_group(s, old, new), what_if=False
        )

    def refresh(self, setup: Setup) -> None:
        """Show the groups in `setup`. The choice keeps its place in the list after a rename."""
        self._setup, index = setup, self.choice.currentIndex()
        self.choice.offer((group.name, group.name) for group in setup.groups)
        self.details.setVisible(bool(setup.groups))
        self.remove.setEnabled(bool(setup.groups))
        self.choice.setEnabled(bool(setup.groups))
        if setup.groups:
            self.choice.choose(setup.groups[min(max(index, 0), len(setup.groups) - 1)].name)
            group = setup.groups[max(self.choice.currentIndex(), 0)]
            self.name.show_value(group.name)
            self.share.show_value(group.share)
            blocs = [b for b in self.editor.document.scenario.voters.blocs if b.group == group.name]
            points = blocs[0].points if len(blocs) == 1 else None
            self.start.show_value(points.array[0].tolist() if points and len(points) == 1 else None)
            self.start.setPlaceholderText("in its own bloc" if blocs else "among the others")
            for field, each in self.rows.items():
                each.show_value(setup.own(group, field), getattr(group, field) is not None)
