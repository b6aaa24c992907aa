"""The Theory tab: what the paper predicts, beside what the run does."""

from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox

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

_MOST_ROWS = 8


class TheoryPanel(Panel):
    """Has sections on melting, clusters, stability, consensus and the mean field."""

    def __init__(self, editor: Editor, view_options: ViewOptions, melting: MeltingMonitor) -> None:
        """Follow the run of `editor`, with the layers of `view_options`, and ask `melting`."""
        super().__init__(editor, view_options)
        self.monitor, self.melting_text = melting, label(symbols=True)
        melting.changed.connect(self.refresh)
        self.cluster_table, self.regime_text = label(symbols=True), label()
        self.stability_text, self.consensus_text = label(symbols=True), label(symbols=True)
        self.cluster_note, self.stability_note, self.field_note = (
            label(role="warning") for _ in range(3)
        )
        self.cluster_table.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.cluster_table.setMinimumHeight(
            round(5.8 * self.fontMetrics().height())
        )  # Keeps what is below still.
        self.widths, self.growth, self.contrast = plots = Plot(), Plot(), Plot()
        self.chart_grids = {plot: self._chart_grid(plot) for plot in plots}
        self.switches = {
            name: layer_box(layer, editor.document, view_options)
            for name, layer in LAYERS.items()
            if layer.section
        }
        field = (
            "How infinitely many voters would spread, given where the parties go. It starts "
            "from the voters as they are now."
        )
        sections = {
            "Melting": (self.chart_grids[self.contrast], self.melting_text),
            "Clusters": (
                self.chart_grids[self.widths],
                self.cluster_table,
                self.cluster_note,
                self.regime_text,
            ),
            "Stability: do clusters form?": (
                self.chart_grids[self.growth],
                self.stability_text,
                self.stability_note,
            ),
            "Consensus without noise": (self.consensus_text,),
            "Mean field": (label(field, "note"), self.field_note),
        }
        self.melting, self.clusters, self.stability, self.consensus, self.field = made = [
            Section(
                title,
                column(*self._switches_in(title), *parts),
                opened=title in ("Melting", "Clusters"),
            )
            for title, parts in sections.items()
        ]
        for section in made:
            section.toggle.toggled.connect(self._ask_for_work)
        self.fill(column(*made, None))

    def _switches_in(self, section: str) -> list[QCheckBox]:
        return [box for name, box in self.switches.items() if LAYERS[name].section == section]

    def _chart_grid(self, plot: Plot) -> ChartGrid:
        chart_grid = ChartGrid(Style(self.view_options.theme, 11))
        chart_grid.add_chart(plot)
        chart_grid.setFixedHeight(180)
        return chart_grid

    def _ask_for_work(self) -> None:
        """Have the worker predict consensus only while that section is showing, and refresh."""
        self.view_options.ask_for(CONSENSUS, self.consensus.body.isVisible())
        self.refresh()

    def showEvent(self, event: Any) -> None:
        self._ask_for_work()

    def hideEvent(self, event: Any) -> None:
        self.view_options.ask_for(CONSENSUS, False)

    def show_snapshot(self, snapshot: Snapshot) -> None:
        state, theme = snapshot.state, self.view_options.theme
        notes, found = {}, stability(state.space, state.setup, state.dt, state.parties)
        if self.melting.body.isVisible():
            self._refresh_melting(snapshot, found)
        if self.clusters.body.isVisible():
            self._refresh_clusters(snapshot)
            notes[self.cluster_note] = [
                f"No prediction for cluster {number}: {'; '.join(cluster.caveats)}."
                for number, cluster in enumerate(snapshot.measurements.clusters[:_MOST_ROWS], 1)
                if cluster.caveats
            ][:3]
        if self.stability.body.isVisible():
            plot_growth(self.growth, found, theme)
            self.stability_text.setText(rich_text("\n".join(sentences.on_stability(found))))
            notes[self.stability_note] = sentences.caveat(found.caveats)
        if meeting := snapshot.results.get(CONSENSUS.name):
            ahead = consensus_ahead(meeting, snapshot.scenario, snapshot.step)
            self.consensus_text.setText(rich_text("\n".join(sentences.on_consensus(ahead))))
        notes[self.field_note] = (
            [why]
            if (why := why_no_live_field(state))
            else sentences.caveat(long_steps(state.setup, state.dt))
        )
        for note, lines in notes.items():
            note.setText("\n".join(lines))
            note.setVisible(bool(lines))
        for chart_grid in self.chart_grids.values():
            if chart_grid.isVisible():
                chart_grid.set_style(Style(theme, 11))

    def _refresh_melting(self, snapshot: Snapshot, found: Stability) -> None:
        self.monitor.refresh(snapshot.state, curve=True)
        result = self.monitor.result
        lines = sentences.on_melting(found, result.thresholds) if result else ["Working it out…"]
        self.chart_grids[self.contrast].setVisible(bool(result and result.from_uniform))
        if result and result.from_uniform:
            now = None
            if snapshot.state.space.dimensions <= 2:
                now, chance = measured_contrast(snapshot.state)
                lines.append(sentences.on_contrast(now, chance))
            plot_contrast(
                self.contrast,
                result.thresholds,
                result.from_uniform,
                result.from_cluster,
                found,
                now,
                self.view_options.theme,
            )
        if found.mu_pv:
            lines.append(f"With parties, the paper's σ_c = {found.sigma_c:.3g} is no guide.")
        self.melting_text.setText(paragraphs(lines + sentences.on_spacing(found)))

    def _refresh_clusters(self, snapshot: Snapshot) -> None:
        rows = [
            (
                str(i),
                c.kind,
                f"{c.size:,}",
                f"{c.width:.3f}",
                f"{c.predicted_width:.3f}" if c.covered else "–",
            )
            for i, c in enumerate(snapshot.measurements.clusters[:_MOST_ROWS], 1)
        ]
        none = (
            "No clusters now."
            if snapshot.state.space.dimensions <= 2
            else "Clusters are not looked for beyond 2 dimensions."
        )
        if not snapshot.measurements.searched:
            none = "The search for clusters is being compiled. Play on for a few seconds."
        unlisted = len(snapshot.measurements.clusters) - len(rows)
        more = f"and {unlisted} smaller" if unlisted else ""
        self.cluster_table.setText(
            table(("", "Kind", "Voters", "Width", "Theory"), rows, 2) + more if rows else none
        )
        self.regime_text.setText(
            "\n".join(sentences.on_regimes(regimes(snapshot.state))[:_MOST_ROWS])
        )
        plot_widths(self.widths, snapshot, self.view_options.theme)
