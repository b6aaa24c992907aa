"""The sweep window's form, which says what a sweep varies and over which ranges.

A sweep runs a scenario for every combination of the values of some keys. A key is the dotted name
of a number in the scenario, such as "model.sigma_v" for the voters' noise.
"""

from dataclasses import replace
from typing import NamedTuple

from PySide6.QtWidgets import QGridLayout, QWidget

from hkviewer.gui.widgets.inputs import ComboBox
from hkviewer.gui.widgets.layouts import label
from hkviewer.gui.widgets.number_edit import NumberEdit
from hkviewer.scenario.parameters import GROUP_OVERRIDES, MODEL, PARAMETERS, PARTY_OVERRIDES, number
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import SweepPlan, Vary
from hkviewer.strategies.registry import FORCES
from hkviewer.sweep.plan import Sweep
from hkviewer.sweep.runner import plan_sweep

_DEFAULT_VALUE_COUNT = 11
_DEFAULT_PLAN = SweepPlan(
    vary=(
        Vary("model.r_pv", start=0.0, stop=0.5, count=_DEFAULT_VALUE_COUNT),  # Parties' reach.
        Vary("model.sigma_v", start=0.0, stop=0.2, count=_DEFAULT_VALUE_COUNT),
    )
)
_LOWEST_VALUE = -1e12
"""`number` refuses negative values unless it is given a lower bound."""
_MAX_COUNT = 10_000
"""This limits both the values of one key and the repeats."""


class _KeyChoice(NamedTuple):
    """How the form offers a key: its name in the list, and the range that is suggested for it."""

    text: str
    start: float
    stop: float


def _key_choices(scenario: Scenario) -> dict[str, _KeyChoice]:
    """Return what can be varied in `scenario`, by dotted key.

    The range suggested for a parameter is that of its slider, which ends at `parameter.slider`.
    """
    choices = {}
    for parameter in MODEL.values():
        choices[parameter.key] = _KeyChoice(parameter.label, 0.0, parameter.slider)
    choices["voters.count"] = _KeyChoice("Voters", start=100, stop=2100)
    choices["run.dt"] = _KeyChoice("Time step", start=0.01, stop=0.2)

    for party in scenario.parties:
        for field, parameter in PARTY_OVERRIDES.items():
            text = f"{party.name}: {parameter.label}"
            choices[f"parties.{party.name}.{field}"] = _KeyChoice(text, 0, parameter.slider)

    for group in scenario.voters.groups:
        for field, parameter in GROUP_OVERRIDES.items():
            text = f"{group.name}: {parameter.label}"
            choices[f"voters.groups.{group.name}.{field}"] = _KeyChoice(text, 0, parameter.slider)

    for party in scenario.parties:
        if party.strategy != FORCES:
            choices[f"parties.{party.name}.stride"] = _KeyChoice(f"{party.name}: Stride", 0, 0.1)

    if scenario.space.dimensions == 1:  # Only then is a position a single number.
        width = scenario.space.size[0]
        for party in scenario.parties:
            text = f"{party.name}: Position"
            choices[f"parties.{party.name}.position"] = _KeyChoice(text, 0, width)
    return choices


class _RangeRow(NamedTuple):
    """The fields for one axis of the sweep."""

    key: ComboBox
    start: NumberEdit
    stop: NumberEdit
    value_count: NumberEdit

    @property
    def number_fields(self) -> tuple[NumberEdit, ...]:
        return self.start, self.stop, self.value_count

    def contents(self) -> tuple[str, ...]:
        """Return the chosen key and the texts, by which to tell whether the row has changed."""
        return self.key.value, self.start.text(), self.stop.text(), self.value_count.text()

    def typed_range(self) -> str:
        """Return the row as KEY=FROM:TO:COUNT. A field that is not valid raises InputError."""
        start = number(self.start.number, "“From”", low=_LOWEST_VALUE)
        stop = number(self.stop.number, "“To”", low=_LOWEST_VALUE)
        count = number(self.value_count.number, "“Values”", low=1, high=_MAX_COUNT, whole=True)
        return f"{self.key.value}={start}:{stop}:{count}"


class SweepForm(QWidget):
    """A row for the key that is varied across, a row for the one varied up, and the repeats.

    A scenario's own sweep can hold more than the fields can show: a list of values in place of a
    range, or more than two keys. The form remembers both, and `sweep_of` puts them back.
    """

    def __init__(self) -> None:
        super().__init__()
        self._key_choices: dict[str, _KeyChoice] = {}
        self._value_lists: dict[tuple[str, ...], Vary] = {}
        """Each list of values, by the contents of its row. It applies until the row is changed."""
        self._further_keys: tuple[Vary, ...] = ()

        self.rows = [self._build_row(), self._build_row()]
        self.repeats = NumberEdit(1, name="Repeats", whole=True)
        self.repeats.setToolTip("Runs for each cell, each with a seed of its own.")
        self._lay_out()

    def _build_row(self) -> _RangeRow:
        row = _RangeRow(
            key=ComboBox(),
            start=NumberEdit(name="From"),
            stop=NumberEdit(name="To"),
            value_count=NumberEdit(name="Values", whole=True),
        )
        row.key.activated.connect(lambda: self._suggest_range(row))
        return row

    def _lay_out(self) -> None:
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)

        # Line 0 has the columns' headings, and column 0 has the rows' names.
        headings = ("Vary", "From", "To", "Values", "Repeats")
        for column, heading in enumerate(headings, start=1):
            grid.addWidget(label(heading, role="note"), 0, column)
            grid.setColumnStretch(column, 4 if heading == "Vary" else 1)

        across, up = self.rows
        for line, name, row in ((1, "Across", across), (2, "Up", up)):
            widgets = (label(name), row.key, row.start, row.stop, row.value_count)
            for column, widget in enumerate(widgets):
                grid.addWidget(widget, line, column)
        grid.addWidget(self.repeats, 1, len(headings))

    def _suggest_range(self, row: _RangeRow) -> None:
        """Fill the row with a range that suits its key, or blank it if it has no key."""
        key = row.key.value
        for field in row.number_fields:
            field.setEnabled(key is not None)
        if key is None:
            for field in row.number_fields:
                field.show_value(None)
            return

        whole = key in PARAMETERS and PARAMETERS[key].whole
        row.start.whole = whole
        row.stop.whole = whole
        suggestion = self._key_choices[key]
        row.start.show_value(suggestion.start)
        row.stop.show_value(suggestion.stop)
        if row.value_count.blank:
            row.value_count.show_value(_DEFAULT_VALUE_COUNT)

    def fill_in(self, scenario: Scenario) -> None:
        """Offer the keys of `scenario`, and fill the fields from its own sweep.

        If it has no sweep, what has been typed stays, and a new form gets a default sweep.
        """
        is_new_form = not self._key_choices
        plan = scenario.sweep
        if plan is None and is_new_form:
            plan = _DEFAULT_PLAN

        self._value_lists = {}
        self._further_keys = ()
        self._offer_keys(scenario, plan)
        if plan:
            self._show_plan(plan)

    def _offer_keys(self, scenario: Scenario, plan: SweepPlan | None) -> None:
        """Offer the plan's keys first. Any that the form does not know go by their dotted names."""
        self._key_choices = {}
        if plan:
            for vary in plan.vary:
                self._key_choices[vary.key] = _KeyChoice(vary.key, vary.start, vary.stop)
        self._key_choices.update(_key_choices(scenario))

        items = [(choice.text, key) for key, choice in self._key_choices.items()]
        across, up = self.rows
        across.key.set_items([*items, ("Nothing: repeats alone", None)])
        up.key.set_items([("Nothing", None), *items])

    def _show_plan(self, plan: SweepPlan) -> None:
        for index, row in enumerate(self.rows):
            if index < len(plan.vary):
                self._show_range(row, plan.vary[index])
            else:
                row.key.choose(None)
                self._suggest_range(row)
        self._further_keys = plan.vary[len(self.rows) :]
        self.repeats.show_value(plan.repeats)

    def _show_range(self, row: _RangeRow, vary: Vary) -> None:
        row.key.choose(vary.key)
        self._suggest_range(row)  # This also enables the fields, and says whether they are whole.
        row.start.show_value(vary.start, digits=15)
        row.stop.show_value(vary.stop, digits=15)
        row.value_count.show_value(vary.count)
        if vary.listed:
            self._value_lists[row.contents()] = vary

    def sweep_of(self, scenario: Scenario) -> Sweep:
        """Return the sweep of `scenario` that the fields describe.

        Raises:
            InputError: A field is not valid, or the sweep as a whole is not.
        """
        ranges = []
        for row in self.rows:
            if value_list := self._value_lists.get(row.contents()):
                ranges.append(str(value_list))
            elif row.key.value:
                ranges.append(row.typed_range())
        for vary in self._further_keys:
            ranges.append(str(vary))

        repeats = self.repeats.number
        number(repeats, "“Repeats”", low=1, high=_MAX_COUNT, whole=True)  # This only checks it.
        return plan_sweep(replace(scenario, sweep=None), ranges, repeats)
