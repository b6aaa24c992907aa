"""The Model tab: the four forces and the noise, with the set-up folded away below."""

from functools import partial
from itertools import groupby

import numpy as np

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
from hkviewer.scenario.parameters import MODEL
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import Key, Setup
from hkviewer.theory import sentences
from hkviewer.theory.melting import Thresholds
from hkviewer.theory.stability import Stability, stability
from hkviewer.views.core.theme import Theme


def _noise_mark(thresholds: Thresholds, slider_end: float, theme: Theme) -> Mark | None:
    form, melt, _ = thresholds
    if form is None:
        return None
    highest = melt or form
    band_start = None
    if melt is None:
        text = f"σ_form = {form:.3g}"
    elif thresholds.differ:
        text = f"form {form:.3g}, melt {melt:.3g}"
        band_start = form / slider_end
    else:
        text = f"σ_melt = {melt:.3g}"
    if highest > slider_end:
        text += " →"
    return Mark(highest / slider_end, text, theme, band_start)


class ModelPanel(Panel):
    """Has a row for each parameter of the model, and marks σ_form and σ_melt on that of σ_v."""

    def __init__(self, editor: Editor, view_options: ViewOptions, melting: MeltingMonitor) -> None:
        """Make changes through `editor`, show radii through `view_options`, and ask `melting`."""
        super().__init__(editor, view_options)
        self.melting = melting
        melting.changed.connect(self.refresh)
        self.rows: dict[str, ParameterRow] = {}
        layout = column(spacing=1)
        for section, parameters in groupby(MODEL.values(), lambda parameter: parameter.section):
            layout.addWidget(label(section, "heading"))
            for parameter in parameters:
                change = partial(editor.set_value, Key("model", "", parameter.name))
                self.rows[parameter.name] = ParameterRow(parameter, change)
                layout.addWidget(self.rows[parameter.name])
                if parameter.name.startswith("r_"):
                    self.rows[parameter.name].pointed.connect(partial(self._point, parameter.name))
        self.rows["sigma_v"].slider.setFixedHeight(34)
        self.setup = SetupSection(editor)
        self.groups, self.brush = GroupsSection(editor), BrushSection(editor, view_options)
        self.other_models = OtherModelsSection(editor, view_options)
        for part in (self.setup, self.groups, self.brush, self.other_models):
            layout.addWidget(part)
        layout.addStretch(1)
        self.fill(layout)
        editor.document.opened.connect(self._show_start)
        self._marked: object = None

    def show_snapshot(self, snapshot: Snapshot) -> None:
        self.melting.refresh(snapshot.state)
        self._show(snapshot.scenario, snapshot.state.setup)

    def _point(self, radius: str, pointed: bool) -> None:
        if pointed or self.view_options.radius == radius:
            self.view_options.set(radius=radius if pointed else None)

    def _show_start(self) -> None:
        """Needs no snapshot, so the controls are right while the engine gets ready."""
        self.melting.forget()
        self._show(self.player.scenario, self.player.scenario.setup)

    def _show(self, scenario: Scenario, setup: Setup) -> None:
        for name, each in self.rows.items():
            each.show_value(getattr(setup.model, name))
        self.setup.refresh(scenario)
        self.groups.refresh(setup)
        self.other_models.refresh(scenario, setup.model)
        held = np.reshape(
            [party.position for party in setup.parties], (-1, scenario.space.dimensions)
        )
        self._mark_melting(stability(scenario.space, setup, scenario.run.dt, held))

    def _mark_melting(self, found: Stability) -> None:
        thresholds = self.melting.result.thresholds if self.melting.result else None
        theme = self.view_options.theme
        marked = (found, thresholds, theme.name)
        if marked == self._marked:
            return
        self._marked = marked
        noise = self.rows["sigma_v"]
        noise.slider.mark = None
        lines = [noise.parameter.help]
        if thresholds:
            noise.slider.mark = _noise_mark(thresholds, noise.parameter.slider, theme)
            lines += sentences.on_melting(found, thresholds)
        noise.slider.update()
        noise.setToolTip(rich_text("\n".join(lines)))
