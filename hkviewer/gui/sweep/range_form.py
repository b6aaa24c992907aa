"""The fields that say what a sweep varies."""

from dataclasses import replace

from PySide6.QtWidgets import QGridLayout, QWidget

from hkviewer.gui.widgets.inputs import ComboBox
from hkviewer.gui.widgets.layouts import label
from hkviewer.gui.widgets.number_edit import NumberEdit
from hkviewer.scenario.parameters import GROUP_OWN, MODEL, PARAMETERS, PARTY_OWN, number
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import SweepPlan, Vary
from hkviewer.strategies.registry import FORCES
from hkviewer.sweep.plan import Sweep
from hkviewer.sweep.runner import planned

_USUAL = SweepPlan((Vary("model.r_pv", 0.0, 0.5, 11), Vary("model.sigma_v", 0.0, 0.2, 11)))


def _keys(scenario: Scenario) -> dict[str, tuple[str, float, float]]:
    """Each key's name and usual range."""
    keys = {p.key: (p.label, 0.0, p.slider) for p in MODEL.values()}
    keys |= {"voters.count": ("Voters", 100, 2100), "run.dt": ("Time step", 0.01, 0.2)}
    owners = (
        ("parties", scenario.parties, PARTY_OWN),
        ("voters.groups", scenario.voters.groups, GROUP_OWN),
    )
    for owner, agents, own in owners:
        for agent in agents:
            keys |= {
                f"{owner}.{agent.name}.{f}": (f"{agent.name}: {p.label}", 0, p.slider)
                for f, p in own.items()
            }
    strategic = (party.name for party in scenario.parties if party.strategy != FORCES)
    keys |= {f"parties.{name}.stride": (f"{name}: Stride", 0, 0.1) for name in strategic}
    if scenario.space.dimensions == 1:
        size = scenario.space.size[0]
        keys |= {
            f"parties.{p.name}.position": (f"{p.name}: Position", 0, size) for p in scenario.parties
        }
    return keys


class SweepForm(QWidget):
    """Two rows of a key, its range and its number of values, and a field for the repeats."""

    def __init__(self) -> None:
        super().__init__()
        self._keys: dict[str, tuple[str, float, float]] = {}
        self._listed: dict[tuple[str, ...], Vary] = {}
        """Lists of values, by the key and the three texts that stand for them."""
        self._further: tuple[Vary, ...] = ()
        """The keys beyond two that a scenario's own sweep varies."""
        self.rows = [
            (
                ComboBox(),
                NumberEdit(name="From"),
                NumberEdit(name="To"),
                NumberEdit(name="Values", whole=True),
            )
            for _ in range(2)
        ]
        self.repeats = NumberEdit(1, "Repeats", whole=True)
        self.repeats.setToolTip("Runs for each cell, each with a seed of its own.")
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        for place, text in enumerate(("Vary", "From", "To", "Values", "Repeats"), 1):
            grid.addWidget(label(text, "note"), 0, place)
        for line, (name, fields) in enumerate(zip(("Across", "Up"), self.rows, strict=True), 1):
            for place, widget in enumerate((label(name), *fields)):
                grid.addWidget(widget, line, place)
            fields[0].activated.connect(lambda _, line=line: self._suggest_range(line - 1))
        grid.addWidget(self.repeats, 1, 5)
        for place, stretch in enumerate((0, 4, 1, 1, 1, 1)):
            grid.setColumnStretch(place, stretch)

    def _suggest_range(self, line: int) -> None:
        choice, start, stop, count = self.rows[line]
        for entry in (start, stop, count):
            entry.setEnabled(choice.value is not None)
        if choice.value is None:
            for entry in (start, stop, count):
                entry.show_value(None)
            return
        _, low, high = self._keys[choice.value]
        whole = choice.value in PARAMETERS and PARAMETERS[choice.value].whole
        for entry, value in ((start, low), (stop, high)):
            entry.whole = whole
            entry.show_value(value)
        if count.blank:
            count.show_value(11)

    def fill_in(self, scenario: Scenario) -> None:
        """Offer the keys of `scenario`, and fill the fields from its own sweep.

        Without one, what has been typed stays, and a new form gets the usual sweep.
        """
        plan = scenario.sweep or (None if self._keys else _USUAL)
        self._listed, self._further = {}, plan.vary[2:] if plan else ()
        self._keys = {v.key: (v.key, v.start, v.stop) for v in (plan.vary if plan else ())} | _keys(
            scenario
        )
        for line, (choice, *entries) in enumerate(self.rows):
            choice.offer(
                [
                    *([("Nothing", None)] * line),
                    *((name, key) for key, (name, _, _) in self._keys.items()),
                    *([("Nothing: repeats alone", None)] * (1 - line)),
                ]
            )
            if plan:
                vary = plan.vary[line] if line < len(plan.vary) else None
                choice.choose(vary.key if vary else None)
                self._suggest_range(line)
                for entry, value in zip(
                    entries, (vary.start, vary.stop, vary.count) if vary else (), strict=False
                ):
                    entry.show_value(value, 15)
                if vary and vary.listed:
                    self._listed[vary.key, *(entry.text() for entry in entries)] = vary
        if plan:
            self.repeats.show_value(plan.repeats)

    def sweep_of(self, scenario: Scenario) -> Sweep:
        """Return the sweep of `scenario` that the fields describe.

        Raises:
            InputError: A field is not valid, or the sweep as a whole is not.
        """
        ranges = []
        for key, start, stop, count in self.rows:
            if listed := self._listed.get((key.value, start.text(), stop.text(), count.text())):
                ranges.append(str(listed))
            elif key.value:
                ends = (number(start.number, "“From”", -1e12), number(stop.number, "“To”", -1e12))
                values = number(count.number, "“Values”", 1, 10_000, whole=True)
                ranges.append(f"{key.value}={ends[0]}:{ends[1]}:{values}")
        number(self.repeats.number, "“Repeats”", 1, 10_000, whole=True)
        ranges += map(str, self._further)
        return planned(replace(scenario, sweep=None), ranges, self.repeats.number)
