"""What holds for a whole run: changing how it starts begins the run again."""

from collections.abc import Callable
from functools import partial
from typing import Any

from hkviewer.gui.state.editor import Editor
from hkviewer.gui.widgets.inputs import ComboBox, LineEdit, parsed, parsed_list
from hkviewer.gui.widgets.layouts import Section, form
from hkviewer.gui.widgets.markup import rich_text
from hkviewer.scenario.parameters import PARAMETERS
from hkviewer.scenario.scenario import Scenario

_NUMBERS = ("voters.count", "space.dimensions", "run.dt", "run.duration", "run.seed")


def _sizes(text: str) -> Any:
    values = parsed_list(text)
    return values[0] if len(values) == 1 else values or None


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split(";") if name.strip()]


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

        def entry(key: str, name: str, tip: str, read: Callable[[str], Any]) -> None:
            made = self.entries[key] = LineEdit(name=name)
            made.setToolTip(rich_text(tip))
            made.entered.connect(
                lambda text: editor.set_up(f"change {name.lower()}", {key: read(text)})
            )
            layout.addRow(name, made)

        def choice(key: str, name: str, tip: str, items: dict[str, str]) -> None:
            made = self.choices[key] = ComboBox(items.items())
            made.setToolTip(rich_text(tip))
            made.activated.connect(partial(self._choose, key, name))
            layout.addRow(name, made)

        for key in _NUMBERS:
            entry(key, PARAMETERS[key].label, PARAMETERS[key].help, parsed)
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
        entry("space.size", "Size", "The width of each issue, such as 1, 0.5.", _sizes)
        entry("space.axes", "Axis names", "One name for each issue, with ; between them.", _names)
        entry("title", "Title", "Shown above the plot and in movies.", str)
        entry("description", "Description", "One sentence on what to watch for.", str)

    def _choose(self, key: str, name: str, _index: int) -> None:
        self.editor.set_up(f"change {name.lower()}", {key: self.choices[key].value})

    def follow(self, scenario: Scenario) -> None:
        """Show the values of `scenario`, except in a field that is being edited."""
        for key, field in (*self.entries.items(), *self.choices.items()):
            value: Any = scenario
            for name in key.split("."):
                value = getattr(value, name)
            if isinstance(field, ComboBox):
                field.choose(value)
            elif isinstance(field, LineEdit):
                field.follow("; ".join(value) if key == "space.axes" else value)
