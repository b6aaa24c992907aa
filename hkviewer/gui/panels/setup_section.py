"""What holds for a whole run: changing how it starts begins the run again."""

from collections.abc import Callable
from functools import partial
from typing import Any

from hkviewer.gui.state.editor import Editor
from hkviewer.gui.widgets.inputs import ComboBox, LineEdit
from hkviewer.gui.widgets.layouts import Section, form
from hkviewer.gui.widgets.markup import rich_text
from hkviewer.gui.widgets.number_edit import NumberEdit, NumberListEdit
from hkviewer.scenario.parameters import PARAMETERS
from hkviewer.scenario.scenario import Scenario

_NUMBERS = ("voters.count", "space.dimensions", "run.dt", "run.duration", "run.seed")


def _sizes(field: NumberListEdit) -> Any:
    values = field.numbers
    return values[0] if len(values) == 1 else values or None


def _number(field: NumberEdit) -> Any:
    return field.number


def _names(field: LineEdit) -> list[str]:
    return [name.strip() for name in field.text().split(";") if name.strip()]


class SetupSection(Section):
    """A folded form for the number of voters, the space, the run, the title and the description.

    Attributes:
        entries: The text fields, by their dotted keys in the scenario.
        choices: The combo boxes, likewise.
    """

    def __init__(self, editor: Editor) -> None:
        """Build the form, which makes its changes through `editor`."""
        layout = form()
        super().__init__("Set-up (restarts the run)", layout)
        self.editor = editor
        self.entries: dict[str, LineEdit] = {}
        self.choices: dict[str, ComboBox] = {}

        def entry(key: str, field: LineEdit, tip: str, read: Callable[[Any], Any]) -> None:
            name = field.accessibleName()
            self.entries[key] = field
            field.setToolTip(rich_text(tip))
            field.entered.connect(
                lambda: editor.set_up(f"change {name.lower()}", {key: read(field)})
            )
            layout.addRow(name, field)

        def choice(key: str, name: str, tip: str, items: dict[str, str]) -> None:
            made = self.choices[key] = ComboBox(items.items())
            made.setToolTip(rich_text(tip))
            made.activated.connect(partial(self._choose, key, name))
            layout.addRow(name, made)

        for key in _NUMBERS:
            parameter = PARAMETERS[key]
            field = NumberEdit(name=parameter.label, whole=parameter.whole)
            entry(key, field, parameter.help, _number)
        choice(
            "space.boundary",
            "Boundary",
            "Periodic: the two extremes meet, as on a circle. Reflective: they are walls.",
            {"Periodic": "periodic", "Reflective": "reflective"},
        )
        choice(
            "run.method",
            "Forces",
            "Exact sums over everyone, or a much quicker mesh for big crowds in 2D and 3D.",
            {"Exact": "exact", "Mesh": "mesh"},
        )
        size = NumberListEdit("Size", lambda: [1, editor.document.scenario.space.dimensions])
        entry("space.size", size, "The width of each issue, such as 1, 0.5.", _sizes)
        axes = LineEdit(name="Axis names")
        entry("space.axes", axes, "One name for each issue, with ; between them.", _names)
        title = LineEdit(name="Title")
        entry("title", title, "Shown above the plot and in movies.", LineEdit.text)
        description = LineEdit(name="Description")
        entry("description", description, "One sentence on what to watch for.", LineEdit.text)

    def _choose(self, key: str, name: str, _index: int) -> None:
        self.editor.set_up(f"change {name.lower()}", {key: self.choices[key].value})

    def refresh(self, scenario: Scenario) -> None:
        """Show the values of `scenario`, except in a field that is being edited."""
        for key, field in (*self.entries.items(), *self.choices.items()):
            value: Any = scenario
            for name in key.split("."):
                value = getattr(value, name)
            if isinstance(field, ComboBox):
                field.choose(value)
            elif isinstance(field, LineEdit):
                field.show_value("; ".join(value) if key == "space.axes" else value)
