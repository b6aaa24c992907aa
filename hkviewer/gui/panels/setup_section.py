"""The Model tab's section for what holds throughout a run, such as the voters' number or the seed.

A change to how the run starts begins it again.
"""

from collections.abc import Callable
from operator import attrgetter
from typing import Any

from hkviewer.gui.state.editor import Editor
from hkviewer.gui.widgets.inputs import ComboBox, LineEdit
from hkviewer.gui.widgets.layouts import Section, form
from hkviewer.gui.widgets.markup import rich_text
from hkviewer.gui.widgets.number_edit import NumberEdit, NumberListEdit
from hkviewer.scenario.parameters import PARAMETERS, Parameter
from hkviewer.scenario.scenario import Scenario

_NUMBER_KEYS = ("voters.count", "space.dimensions", "run.dt", "run.duration", "run.seed")


def _size_in(field: NumberListEdit) -> Any:
    """Return the space's size as a file gives it: nothing, one number for all issues, or a list."""
    widths = field.numbers
    if not widths:
        return None
    if len(widths) == 1:
        return widths[0]
    return widths


def _axis_names_in(field: LineEdit) -> list[str]:
    names = [name.strip() for name in field.text().split(";")]
    return [name for name in names if name]


class SetupSection(Section):
    """A folded form for the number of voters, the space, the run, the title and the description.

    Attributes:
        entries: The text fields, by their dotted keys in the scenario, such as "run.seed".
        choices: The combo boxes, likewise.
    """

    def __init__(self, editor: Editor) -> None:
        layout = form()
        super().__init__("Set-up (restarts the run)", layout)
        self.editor = editor
        self.entries: dict[str, LineEdit] = {}
        self.choices: dict[str, ComboBox] = {}
        self._form = layout

        for key in _NUMBER_KEYS:
            self._add_number(PARAMETERS[key])
        self._add_choice(
            "space.boundary",
            name="Boundary",
            tip="Periodic: the two extremes meet, as on a circle. Reflective: they are walls.",
            items=[("Periodic", "periodic"), ("Reflective", "reflective")],
        )
        self._add_choice(
            "run.method",
            name="Forces",
            tip="Exact sums over everyone, or a much quicker mesh for big crowds in 2D and 3D.",
            items=[("Exact", "exact"), ("Mesh", "mesh")],
        )
        self._add_size()
        self._add_axis_names()
        self._add_text("title", name="Title", tip="Shown above the plot and in movies.")
        self._add_text("description", name="Description", tip="One sentence on what to watch for.")

    def _add_number(self, parameter: Parameter) -> None:
        field = NumberEdit(name=parameter.label, whole=parameter.whole)
        self._add_entry(parameter.key, field, parameter.help, read=lambda: field.number)

    def _add_size(self) -> None:
        field = NumberListEdit("Size", counts=self._size_counts)
        tip = "The width of each issue, such as 1, 0.5."
        self._add_entry("space.size", field, tip, read=lambda: _size_in(field))

    def _size_counts(self) -> list[int]:
        """Return how many numbers “Size” takes: one for all issues, or one for each."""
        return [1, self.editor.document.scenario.space.dimensions]

    def _add_axis_names(self) -> None:
        field = LineEdit(name="Axis names")
        tip = "One name for each issue, with ; between them."
        self._add_entry("space.axes", field, tip, read=lambda: _axis_names_in(field))

    def _add_text(self, key: str, name: str, tip: str) -> None:
        field = LineEdit(name=name)
        self._add_entry(key, field, tip, read=field.text)

    def _add_entry(self, key: str, field: LineEdit, tip: str, read: Callable[[], Any]) -> None:
        """Add a row for `field`. When its text is entered, `key` is set to what `read` returns."""
        name = field.accessibleName()
        field.setToolTip(rich_text(tip))
        field.entered.connect(lambda: self._change(key, name, read()))
        self.entries[key] = field
        self._form.addRow(name, field)

    def _add_choice(self, key: str, name: str, tip: str, items: list[tuple[str, str]]) -> None:
        choice = ComboBox(items)
        choice.setToolTip(rich_text(tip))
        choice.activated.connect(lambda: self._change(key, name, choice.value))
        self.choices[key] = choice
        self._form.addRow(name, choice)

    def _change(self, key: str, name: str, value: Any) -> None:
        self.editor.set_up(f"change {name.lower()}", {key: value})

    def refresh(self, scenario: Scenario) -> None:
        """Show the values of `scenario`, except in a field that is being edited."""
        for key, field in self.entries.items():
            value = attrgetter(key)(scenario)
            if key == "space.axes":
                field.show_value("; ".join(value))
            else:
                field.show_value(value)
        for key, choice in self.choices.items():
            choice.choose(attrgetter(key)(scenario))
