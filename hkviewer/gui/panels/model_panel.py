"""The Model tab: sliders for the four forces and the noise, with folded sections below them.

The voters' noise, sigma_v, has two thresholds. Below σ_form, clusters form from evenly spread
voters. Above σ_melt, which is never the lower, even a cluster that exists melts.
"""

from functools import partial
from itertools import groupby

import numpy as np
from PySide6.QtWidgets import QLayout

from hkviewer.gui.panels.base import Panel
from hkviewer.gui.panels.brush_section import BrushSection
from hkviewer.gui.panels.groups_section import GroupsSection
from hkviewer.gui.panels.other_models_section import OtherModelsSection
from hkviewer.gui.panels.setup_section import SetupSection
from hkviewer.gui.state.editor import Editor
from hkviewer.gui.state.melting_monitor import MeltingMonitor
from hkviewer.gui.state.view_options import ViewOptions
from hkviewer.gui.widgets.layouts import column, label
from hkviewer.gui.widgets.markup import rich_text
from hkviewer.gui.widgets.parameter_row import ParameterRow
from hkviewer.gui.widgets.slider import Mark
from hkviewer.playback.snapshot import Snapshot
from hkviewer.scenario.parameters import MODEL, Parameter
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import Key, Setup
from hkviewer.theory import sentences
from hkviewer.theory.melting import Thresholds
from hkviewer.theory.stability import stability
from hkviewer.views.core.theme import Theme


def _noise_mark(thresholds: Thresholds, slider_end: float, theme: Theme) -> Mark | None:
    """Return the mark for the noise slider: a line at one threshold, or a band between the two."""
    sigma_form = thresholds.sigma_form
    sigma_melt = thresholds.sigma_melt
    if sigma_form is None:
        return None

    band_start = None
    if sigma_melt is None:
        text = f"σ_form = {sigma_form:.3g}"
    elif thresholds.differ:
        text = f"form {sigma_form:.3g}, melt {sigma_melt:.3g}"
        band_start = sigma_form / slider_end
    else:
        text = f"σ_melt = {sigma_melt:.3g}"

    marked_noise = sigma_melt or sigma_form
    if marked_noise > slider_end:
        text += " →"
    return Mark(place=marked_noise / slider_end, text=text, theme=theme, band_start=band_start)


class ModelPanel(Panel):
    """The Model tab. Its noise slider is marked with the noises at which clusters form and melt.

    Attributes:
        rows: The row of each of the model's parameters, by a name such as "r_vv".
    """

    def __init__(self, editor: Editor, view_options: ViewOptions, melting: MeltingMonitor) -> None:
        super().__init__(editor, view_options)
        self.melting = melting
        self.rows: dict[str, ParameterRow] = {}
        self._mark_inputs: object = None
        """What the noise slider's mark and tooltip were last made from."""

        layout = column(spacing=1)
        self._add_parameter_rows(layout)
        self.setup = SetupSection(editor)
        self.groups = GroupsSection(editor)
        self.brush = BrushSection(editor, view_options)
        self.other_models = OtherModelsSection(editor, view_options)
        for section in (self.setup, self.groups, self.brush, self.other_models):
            layout.addWidget(section)
        layout.addStretch(1)
        self.fill(layout)

        melting.changed.connect(self.refresh)
        editor.document.opened.connect(self._show_opened_scenario)

    def _add_parameter_rows(self, layout: QLayout) -> None:
        by_heading = groupby(MODEL.values(), key=lambda parameter: parameter.section)
        for heading, parameters in by_heading:
            layout.addWidget(label(heading, role="heading"))
            for parameter in parameters:
                parameter_row = self._build_row(parameter)
                self.rows[parameter.name] = parameter_row
                layout.addWidget(parameter_row)
        self.rows["sigma_v"].slider.setFixedHeight(34)  # This leaves room for the mark's label.

    def _build_row(self, parameter: Parameter) -> ParameterRow:
        key = Key(owner="model", name="", field=parameter.name)
        parameter_row = ParameterRow(parameter, partial(self.editor.set_value, key))
        is_radius = parameter.name.startswith("r_")
        if is_radius:
            parameter_row.pointed.connect(partial(self._on_radius_pointed, parameter.name))
        return parameter_row

    def _on_radius_pointed(self, radius: str, pointed: bool) -> None:
        """Have the picture show a radius for as long as its row is pointed at."""
        if pointed:
            self.view_options.set(radius=radius)
        elif self.view_options.radius == radius:
            self.view_options.set(radius=None)

    def show_snapshot(self, snapshot: Snapshot) -> None:
        self.melting.refresh(snapshot.state)
        self._show_values(snapshot.scenario, snapshot.state.setup)

    def _show_opened_scenario(self) -> None:
        """Show the starting values at once, since the first snapshot may take a while."""
        self.melting.forget()
        scenario = self.player.scenario
        self._show_values(scenario, scenario.setup)

    def _show_values(self, scenario: Scenario, setup: Setup) -> None:
        for name, parameter_row in self.rows.items():
            parameter_row.show_value(getattr(setup.model, name))
        self.setup.refresh(scenario)
        self.groups.refresh(setup)
        self.other_models.refresh(scenario, setup.model)
        self._mark_noise_slider(scenario, setup)

    def _mark_noise_slider(self, scenario: Scenario, setup: Setup) -> None:
        """Put the melting monitor's latest thresholds on the slider, and into its tooltip."""
        positions = [party.position for party in setup.parties]
        parties = np.reshape(positions, (len(positions), scenario.space.dimensions))
        current_stability = stability(scenario.space, setup, scenario.run.dt, parties)
        thresholds = self.melting.result.thresholds if self.melting.result else None
        theme = self.view_options.theme

        inputs = (current_stability, thresholds, theme.name)
        if inputs == self._mark_inputs:
            return
        self._mark_inputs = inputs

        noise_row = self.rows["sigma_v"]
        mark = None
        tooltip_lines = [noise_row.parameter.help]
        if thresholds:
            mark = _noise_mark(thresholds, noise_row.parameter.slider, theme)
            tooltip_lines += sentences.on_melting(current_stability, thresholds)
        noise_row.slider.mark = mark
        noise_row.slider.update()
        noise_row.setToolTip(rich_text("\n".join(tooltip_lines)))
