"""The Theory tab: what the paper predicts, beside what the run does.

Clusters melt as the noise rises. Their contrast is the share of voters who would have to move to
make the density even. The mean field is the model with infinitely many voters.
"""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QCheckBox, QLabel, QWidget

from hkviewer.analysis.state import State
from hkviewer.gui.panels.base import Panel
from hkviewer.gui.state.editor import Editor
from hkviewer.gui.state.melting_monitor import MeltingMonitor
from hkviewer.gui.state.view_options import ViewOptions
from hkviewer.gui.widgets.layer_switches import layer_box
from hkviewer.gui.widgets.layouts import Section, column, label
from hkviewer.gui.widgets.markup import paragraphs, rich_text, table
from hkviewer.playback.snapshot import CONSENSUS, Snapshot
from hkviewer.theory import sentences
from hkviewer.theory.assumptions import long_steps
from hkviewer.theory.contrast import measured_contrast
from hkviewer.theory.density_grid import why_no_live_field
from hkviewer.theory.regimes import regimes
from hkviewer.theory.report import consensus_ahead
from hkviewer.theory.stability import Stability, stability
from hkviewer.views.core.grid_layout import ChartGrid
from hkviewer.views.core.theme import Style
from hkviewer.views.layers import LAYERS
from hkviewer.views.plots.curves import Plot
from hkviewer.views.plots.predictions import plot_contrast, plot_growth, plot_widths

_MAX_LISTED_CLUSTERS = 8
_MAX_CLUSTER_CAVEATS = 3
_MAX_REGIME_LINES = 8

_MEAN_FIELD_HINT = (
    "How infinitely many voters would spread, given where the parties go. It starts from the "
    "voters as they are now."
)


class TheoryPanel(Panel):
    """The tab's sections on melting, clusters, stability, consensus and the mean field.

    The costly parts of a section are worked out only while it is open.

    Attributes:
        switches: The check boxes of the layers that belong to a section, by the layers' names.
    """

    def __init__(self, editor: Editor, view_options: ViewOptions, melting: MeltingMonitor) -> None:
        super().__init__(editor, view_options)
        self.monitor = melting
        melting.changed.connect(self.refresh)

        self.chart_grids: dict[Plot, ChartGrid] = {}
        self.switches: dict[str, QCheckBox] = {}
        for name, layer in LAYERS.items():
            if layer.section:
                self.switches[name] = layer_box(layer, editor.document, view_options)

        self.melting = self._build_melting_section()
        self.clusters = self._build_clusters_section()
        self.stability = self._build_stability_section()
        self.consensus = self._build_consensus_section()
        self.mean_field = self._build_mean_field_section()
        sections = (self.melting, self.clusters, self.stability, self.consensus, self.mean_field)
        self.fill(column(*sections, None))

    # Building

    def _build_melting_section(self) -> Section:
        self.contrast = Plot()
        self.melting_text = label(symbols=True)
        parts = (self._build_chart_grid(self.contrast), self.melting_text)
        return self._build_section("Melting", parts, opened=True)

    def _build_clusters_section(self) -> Section:
        self.widths = Plot()
        self.cluster_table = label(symbols=True)
        self.cluster_table.setAlignment(Qt.AlignmentFlag.AlignTop)
        # A minimum height keeps what is below the table still, as clusters come and go.
        self.cluster_table.setMinimumHeight(round(5.8 * self.fontMetrics().height()))
        self.cluster_note = label(role="warning")
        self.regime_text = label()
        chart_grid = self._build_chart_grid(self.widths)
        parts = (chart_grid, self.cluster_table, self.cluster_note, self.regime_text)
        return self._build_section("Clusters", parts, opened=True)

    def _build_stability_section(self) -> Section:
        self.growth = Plot()
        self.stability_text = label(symbols=True)
        self.stability_note = label(role="warning")
        parts = (self._build_chart_grid(self.growth), self.stability_text, self.stability_note)
        return self._build_section("Stability: do clusters form?", parts)

    def _build_consensus_section(self) -> Section:
        self.consensus_text = label(symbols=True)
        return self._build_section("Consensus without noise", [self.consensus_text])

    def _build_mean_field_section(self) -> Section:
        hint = label(_MEAN_FIELD_HINT, role="note")
        self.field_note = label(role="warning")
        return self._build_section("Mean field", [hint, self.field_note])

    def _build_section(self, title: str, parts: Sequence[QWidget], opened: bool = False) -> Section:
        """Put `parts` in a section, below the switches of the layers that name its `title`."""
        switches = [box for name, box in self.switches.items() if LAYERS[name].section == title]
        section = Section(title, column(*switches, *parts), opened=opened)
        section.toggle.toggled.connect(self._on_visible_sections_changed)
        return section

    def _build_chart_grid(self, plot: Plot) -> ChartGrid:
        chart_grid = ChartGrid(self._chart_style())
        chart_grid.add_chart(plot)
        chart_grid.setFixedHeight(180)
        self.chart_grids[plot] = chart_grid
        return chart_grid

    def _chart_style(self) -> Style:
        return Style(self.view_options.theme, em=11)

    # Having the worker predict consensus, only while that section is showing

    def _on_visible_sections_changed(self) -> None:
        self.view_options.ask_for(CONSENSUS, wanted=self.consensus.body.isVisible())
        self.refresh()

    def showEvent(self, _event: QShowEvent) -> None:
        self._on_visible_sections_changed()

    def hideEvent(self, _event: QHideEvent) -> None:
        self.view_options.ask_for(CONSENSUS, wanted=False)

    # Showing

    def show_snapshot(self, snapshot: Snapshot) -> None:
        state = snapshot.state
        current_stability = stability(state.space, state.setup, state.dt, state.parties)
        if self.melting.body.isVisible():
            self._show_melting(state, current_stability)
        if self.clusters.body.isVisible():
            self._show_clusters(snapshot)
        if self.stability.body.isVisible():
            self._show_stability(current_stability)
        self._show_consensus(snapshot)
        self._show_mean_field_warning(state)

        for chart_grid in self.chart_grids.values():
            if chart_grid.isVisible():
                chart_grid.set_style(self._chart_style())  # This also redraws the chart.

    def _show_melting(self, state: State, current_stability: Stability) -> None:
        self.monitor.refresh(state, curve=True)
        result = self.monitor.result
        lines = ["Working it out…"]
        if result:
            lines = sentences.on_melting(current_stability, result.thresholds)

        has_curves = result is not None and result.from_uniform is not None
        self.chart_grids[self.contrast].setVisible(has_curves)
        if result and result.from_uniform:
            contrast_now = None
            if state.space.dimensions <= 2:
                contrast_now, by_chance = measured_contrast(state)
                lines.append(sentences.on_contrast(contrast_now, by_chance))
            plot_contrast(
                self.contrast,
                result.thresholds,
                result.from_uniform,
                result.from_cluster,
                current_stability,
                now=contrast_now,
                theme=self.view_options.theme,
            )

        # mu_pv is the parties' pull on voters, and σ_c the least noise at which no ripple on evenly
        # spread voters grows.
        if current_stability.mu_pv:
            sigma_c = current_stability.sigma_c
            lines.append(f"With parties, the paper's σ_c = {sigma_c:.3g} is no guide.")
        lines.extend(sentences.on_spacing(current_stability))
        self.melting_text.setText(paragraphs(lines))

    def _show_clusters(self, snapshot: Snapshot) -> None:
        if snapshot.measurements.clusters:
            self.cluster_table.setText(_cluster_table(snapshot))
        else:
            self.cluster_table.setText(_why_no_clusters(snapshot))
        _show_warning(self.cluster_note, _cluster_caveats(snapshot))

        regime_lines = sentences.on_regimes(regimes(snapshot.state))
        self.regime_text.setText("\n".join(regime_lines[:_MAX_REGIME_LINES]))
        plot_widths(self.widths, snapshot, self.view_options.theme)

    def _show_stability(self, current_stability: Stability) -> None:
        plot_growth(self.growth, current_stability, self.view_options.theme)
        lines = sentences.on_stability(current_stability)
        self.stability_text.setText(rich_text("\n".join(lines)))
        _show_warning(self.stability_note, sentences.caveat(current_stability.caveats))

    def _show_consensus(self, snapshot: Snapshot) -> None:
        prediction = snapshot.results.get(CONSENSUS.name)
        if not prediction:
            return
        ahead = consensus_ahead(prediction, snapshot.scenario, snapshot.step)
        lines = sentences.on_consensus(ahead)
        self.consensus_text.setText(rich_text("\n".join(lines)))

    def _show_mean_field_warning(self, state: State) -> None:
        if reason := why_no_live_field(state):
            lines = [reason]
        else:
            lines = sentences.caveat(long_steps(state.setup, state.dt))
        _show_warning(self.field_note, lines)


def _show_warning(warning: QLabel, lines: list[str]) -> None:
    """Put `lines` in the label, or hide it if there are none."""
    warning.setText("\n".join(lines))
    warning.setVisible(bool(lines))


def _cluster_table(snapshot: Snapshot) -> str:
    """Return HTML that lists the largest clusters, with their measured and predicted widths."""
    clusters = snapshot.measurements.clusters
    rows = []
    for number, cluster in enumerate(clusters[:_MAX_LISTED_CLUSTERS], start=1):
        width = f"{cluster.width:.3f}"
        theory_applies = cluster.covered
        predicted_width = f"{cluster.predicted_width:.3f}" if theory_applies else "–"
        rows.append((str(number), cluster.kind, f"{cluster.size:,}", width, predicted_width))
    html = table(header=("", "Kind", "Voters", "Width", "Theory"), rows=rows, left_columns=2)

    unlisted = len(clusters) - len(rows)
    if unlisted == 1:
        html += "One smaller cluster is not listed."
    elif unlisted > 1:
        html += f"{unlisted} smaller clusters are not listed."
    return html


def _why_no_clusters(snapshot: Snapshot) -> str:
    if not snapshot.measurements.searched:
        return "The search for clusters is being compiled. Play on for a few seconds."
    if snapshot.state.space.dimensions > 2:
        return "Clusters are not looked for beyond 2 dimensions."
    return "No clusters now."


def _cluster_caveats(snapshot: Snapshot) -> list[str]:
    """Say why the theory predicts no width, for the first few listed clusters that have none."""
    listed = snapshot.measurements.clusters[:_MAX_LISTED_CLUSTERS]
    lines = []
    for number, cluster in enumerate(listed, start=1):
        if cluster.caveats:
            lines.append(f"No prediction for cluster {number}: {'; '.join(cluster.caveats)}.")
    return lines[:_MAX_CLUSTER_CAVEATS]
