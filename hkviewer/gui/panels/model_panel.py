"""The Model tab: the four forces and the noise, with the set-up folded away below."""

from functools import partial
from itertools import groupby

from hkviewer.gui.panels.base import Panel
from hkviewer.gui.panels.brush_section import BrushSection
from hkviewer.gui.panels.groups_section import GroupsSection
from hkviewer.gui.panels.setup_section import SetupSection
from hkviewer.gui.state.editor import Editor
from hkviewer.gui.state.view_options import ViewOptions
from hkviewer.gui.widgets.layouts import column, label
from hkviewer.gui.widgets.markup import rich_text
from hkviewer.gui.widgets.parameter_row import ParameterRow
from hkviewer.playback.snapshot import Snapshot
from hkviewer.scenario.parameters import MODEL
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import Key, Setup
from hkviewer.theory import sentences
from hkviewer.theory.stability import Stability, stability


class ModelPanel(Panel):
    """Has a row for each parameter of the model, and marks the critical noise on that of σ_v."""

    def __init__(self, editor: Editor, view_options: ViewOptions) -> None:
        """Make changes through `editor`. `view_options` holds the theme and the brush."""
        super().__init__(editor, view_options)
        self.rows: dict[str, ParameterRow] = {}
        layout = column(spacing=1)
        for section, parameters in groupby(MODEL.values(), lambda parameter: parameter.section):
            layout.addWidget(label(section, "heading"))
            for parameter in parameters:
                change = partial(editor.set_value, Key("model", "", parameter.name))
                self.rows[parameter.name] = ParameterRow(parameter, change)
                layout.addWidget(self.rows[parameter.name])
        self.rows["sigma_v"].slider.setFixedHeight(34)
        self.setup = SetupSection(editor)
        self.groups, self.brush = GroupsSection(editor), BrushSection(editor, view_options)
        for part in (self.setup, self.groups, self.brush):
            layout.addWidget(part)
        layout.addStretch(1)
        self.fill(layout)
        editor.document.opened.connect(self._show_start)
        self._marked: tuple[Stability, str] | None = None

    def follow(self, snapshot: Snapshot) -> None:
        self._show(snapshot.scenario, snapshot.state.setup)

    def _show_start(self) -> None:
        """Needs no snapshot, so the controls are right while the engine gets ready."""
        self._show(self.player.scenario, self.player.scenario.setup)

    def _show(self, scenario: Scenario, setup: Setup) -> None:
        for name, each in self.rows.items():
            each.follow(getattr(setup.model, name))
        self.setup.follow(scenario)
        self.groups.follow(setup)
        self._mark_critical_noise(stability(scenario.space, setup, scenario.run.dt))

    def _mark_critical_noise(self, found: Stability) -> None:
        if self._marked == (found, self.view_options.theme.name):
            return
        self._marked, noise, critical = (
            (found, self.view_options.theme.name),
            self.rows["sigma_v"],
            found.sigma_c,
        )
        text = f"σ_c {'≈' if found.caveats else '='} {critical:.3g}"
        text = f"bound σ_c = {critical:.3g}" if found.mu_pv else text
        share = critical / noise.parameter.slider
        noise.slider.mark = share, text + (" →" if share > 1 else ""), self.view_options.theme
        noise.slider.update()
        meaning = "\n".join([sentences.stability_verdict(found), *sentences.caveat(found.caveats)])
        noise.setToolTip(rich_text(f"{noise.parameter.help}\n{meaning}"))
