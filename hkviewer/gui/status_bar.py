"""The status bar: what to do next, the comparison, exports under way, and how forces are summed.

The comparison is another course of the same run, kept to ask “what if?”. Forces are summed either
exactly, or on a mesh, which is quicker for many voters.
"""

from PySide6.QtCore import QLocale, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QLabel, QSizePolicy, QStatusBar, QWidget

from hkviewer.engine.step_size import find_instability
from hkviewer.errors import spell
from hkviewer.gui.font_warning import FontWarning
from hkviewer.gui.state.editor import Editor
from hkviewer.gui.state.error_messages import window_name
from hkviewer.gui.state.view_options import ViewOptions
from hkviewer.gui.widgets.inputs import ComboBox
from hkviewer.gui.widgets.layouts import button, label, row, widget_with
from hkviewer.gui.widgets.markup import rich_text
from hkviewer.gui.widgets.notice import Notice
from hkviewer.gui.widgets.number_text import format_count
from hkviewer.playback.snapshot import Snapshot
from hkviewer.scenario.types import Space

_SLOW_STEP_SECONDS = 0.06
"""A frame is slow if a step takes more than this many seconds."""
_SLOW_FRAMES_BEFORE_OFFER = 3

_MESH_OFFER = (
    "Exact forces are slow for this crowd. The mesh is much quicker and very nearly exact."
)


def _one_line_label(role: str = "") -> QLabel:
    widget = label(role=role)
    widget.setWordWrap(False)
    return widget


class StatusBar(QStatusBar):
    """Shows hints and warnings about the run. Beyond two dimensions, it also chooses the axes."""

    def __init__(
        self,
        editor: Editor,
        view_options: ViewOptions,
        notice: Notice,
        actions: dict[str, QAction],
        jobs: QWidget,
    ) -> None:
        """`actions` are the window's, by name. `jobs` is the widget for the exports under way."""
        super().__init__(sizeGripEnabled=False)
        self.editor = editor
        self.player = editor.player
        self.view_options = view_options
        self.notice = notice
        self._slow_frames = 0

        self.hint = self._build_hint()
        self.missing_font = FontWarning(editor.document, view_options, notice)
        self.unstable = _one_line_label(role="warning")
        self.comparison = self._build_comparison_controls(actions)
        self.axes = self._build_axis_choices()
        self.engine = _one_line_label(role="note")

        self.addWidget(self.hint, stretch=1)
        self.addPermanentWidget(self.missing_font)
        for occasional_part in (self.unstable, self.comparison, self.axes, jobs):
            self.addPermanentWidget(occasional_part)
            occasional_part.hide()
        self.addPermanentWidget(self.engine)
        self.setFixedHeight(self.go_back.sizeHint().height() + 6)
        self._connect()

    # Building

    def _build_hint(self) -> QLabel:
        hint = _one_line_label(role="note")
        hint.setIndent(8)
        # A long hint is cut off, and does not widen the window.
        hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        return hint

    def _build_comparison_controls(self, actions: dict[str, QAction]) -> QWidget:
        self.comparison_legend = _one_line_label()
        self.switch_layout = button(
            "", actions["side-by-side"].trigger, tip="Show the two runs another way."
        )
        self.go_back = button(
            "Go back to it", actions["swap"].trigger, tip="Swap this run and the comparison."
        )
        drop = button("Drop it", actions["drop"].trigger, tip="Stop comparing.")
        return widget_with(row(self.comparison_legend, self.switch_layout, self.go_back, drop))

    def _build_axis_choices(self) -> QWidget:
        self.across = ComboBox()
        self.up = ComboBox()
        for choice in (self.across, self.up):
            choice.setMinimumContentsLength(16)
            choice.activated.connect(self._on_axis_chosen)
        return widget_with(row(label("Across"), self.across, label("Up"), self.up))

    def _connect(self) -> None:
        self.player.shown.connect(self._refresh)
        self.player.changed.connect(self._refresh)
        self.view_options.changed.connect(self._refresh)
        self.player.shown.connect(self._offer_mesh_if_slow)

        document = self.editor.document
        document.opened.connect(self._forget_slow_frames)
        document.opened.connect(self.unstable.hide)  # So each scenario gets its own notice.
        # These are queued, so that the notice comes after any that opening or editing shows or
        # clears.
        document.opened.connect(self._check_time_step, Qt.ConnectionType.QueuedConnection)
        document.edited.connect(self._check_time_step, Qt.ConnectionType.QueuedConnection)

    # Following the run

    def _refresh(self) -> None:
        snapshot = self.player.snapshot
        self.hint.setText(self._hint_text())
        self._show_comparison(side_by_side=bool(snapshot and snapshot.beside))
        if snapshot:
            self._show_engine(snapshot)
            self._show_axes(snapshot.state.space)

    def _hint_text(self) -> str:
        """Return the most pressing of the hints that apply."""
        player = self.player
        snapshot = player.snapshot
        if not snapshot:
            return "Starting…"
        if not player.arrived:
            return f"Working out the run up to t = {player.scenario.time_at(player.step):g}…"
        if self.view_options.brush:
            return "Drag to paint or erase voters. Play puts the brush down."
        if not player.complete:
            return "Working out the detail…"
        if self.view_options.follow is not None:
            return "Arrows show the forces. Esc stops following."
        if self.view_options.zoom:
            return "Drag the background to pan. Home shows everything."
        if player.recording:
            name = player.recording.name
            return f"Playing the recording {name}. A change carries it on as a live run."
        if player.at_end:
            return "The end of the run. Play runs on; the time bar rewinds."
        if snapshot.furthest > player.step:
            return "You are in the past. Change something to ask “what if?”"
        return "Drag a party. Double-click to add one. The wheel zooms."

    def _show_comparison(self, *, side_by_side: bool) -> None:
        self.comparison.setVisible(self.player.comparison is not None)
        if side_by_side:
            self.comparison_legend.setText("Left: the comparison")
            self.switch_layout.setText("Overlay")
        else:
            self.comparison_legend.setText("Dashed: the comparison")
            self.switch_layout.setText("Side by side")

    def _show_engine(self, snapshot: Snapshot) -> None:
        """Show the number of voters, the boundary, and how forces are summed."""
        voters = format_count(snapshot.state.count, QLocale())
        boundary = snapshot.state.space.boundary
        method = snapshot.scenario.method
        self.engine.setText(f" {voters} voters · {boundary} · {method} forces ")

    # The axes

    def _show_axes(self, space: Space) -> None:
        self.axes.setVisible(space.dimensions > 2)
        issues = [(space.axis_name(axis), axis) for axis in range(space.dimensions)]
        across, up = self.view_options.axes
        self.across.set_items(issues)
        self.across.choose(across)
        self.up.set_items(issues)
        self.up.choose(up)

    def _on_axis_chosen(self) -> None:
        """Use the chosen axes. If both are the same issue, swap the old ones instead."""
        across, up = self.across.value, self.up.value
        if across == up:
            old_across, old_up = self.view_options.axes
            self.view_options.set(axes=(old_up, old_across))
        else:
            self.view_options.set(axes=(across, up))

    # Warnings and offers

    def _check_time_step(self) -> None:
        """Flag a time step that is unstable, with a notice when the flag first appears."""
        instability = find_instability(self.editor.document.scenario)
        if instability is None:
            self.unstable.hide()
            return

        message = spell(instability.phrase, window_name)
        self.unstable.setText(f"Unstable from t = {instability.time:g}")
        self.unstable.setToolTip(rich_text(message))
        if self.unstable.isHidden():
            self.notice.complain(message)
        self.unstable.show()

    def _forget_slow_frames(self) -> None:
        self._slow_frames = 0

    def _offer_mesh_if_slow(self) -> None:
        """Offer the mesh once, after a few slow frames of a scenario that suits it."""
        scenario = self.player.scenario
        mesh_could_help = scenario.run.method == "exact" and scenario.suits_mesh
        frame_is_slow = self.player.playing and self.player.seconds_per_step > _SLOW_STEP_SECONDS
        if not (mesh_could_help and frame_is_slow):
            return
        self._slow_frames += 1
        if self._slow_frames == _SLOW_FRAMES_BEFORE_OFFER:
            self.notice.tell(_MESH_OFFER, offer="Restart with the mesh", action=self._use_mesh)

    def _use_mesh(self) -> None:
        self.editor.set_up("use the mesh", {"run.method": "mesh"})
