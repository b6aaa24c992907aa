"""The status bar: what to do next, the comparison, exports under way, and how forces are summed."""

from PySide6.QtCore import QLocale, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QSizePolicy, QStatusBar, QWidget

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
from hkviewer.gui.widgets.number_text import grouped

_SLOW = 0.06
"""Seconds a step, from which the mesh is offered."""


class StatusBar(QStatusBar):
    """Follows the run with hints and warnings, and picks the axes beyond two dimensions."""

    def __init__(
        self,
        editor: Editor,
        view_options: ViewOptions,
        notice: Notice,
        actions: dict[str, QAction],
        jobs: QWidget,
    ) -> None:
        """Build the bar, with its occasional parts hidden.

        Args:
            editor: Supplies the document and the player, and makes the switch to the mesh.
            view_options: Holds the axes and the brush.
            notice: Warns of an unstable time step or a missing font, and offers the mesh when a run
                is slow.
            actions: The window's actions by name, of which those on comparing get buttons.
            jobs: The widget that shows exports under way.
        """
        super().__init__(sizeGripEnabled=False)
        self.editor, self.player, self.view_options, self.notice = (
            editor,
            editor.player,
            view_options,
            notice,
        )
        self.hint, self.engine = label(role="note"), label(role="note")
        self.unstable = label(role="warning")
        self.missing_font = FontWarning(editor.document, view_options, notice)
        self.go_back = button(
            "Go back to it", actions["swap"].trigger, "Swap this run and the comparison."
        )
        self.compared = label()
        self.beside = button("", actions["side-by-side"].trigger, "Show the two runs another way.")
        drop = button("Drop it", actions["drop"].trigger, "Stop comparing.")
        self.comparison = widget_with(row(self.compared, self.beside, self.go_back, drop))
        self.across, self.up = ComboBox(), ComboBox()
        self.axes = widget_with(row(label("Across"), self.across, label("Up"), self.up))
        for choice in (self.across, self.up):
            choice.setMinimumContentsLength(16)
            choice.activated.connect(self._choose_axes)
        for words in (
            self.hint,
            self.engine,
            self.unstable,
            *self.comparison.findChildren(type(self.hint)),
        ):
            words.setWordWrap(False)
        self.hint.setIndent(8)
        self.hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.addWidget(self.hint, 1)
        self.addPermanentWidget(self.missing_font)
        for part in (self.unstable, self.comparison, self.axes, jobs, self.engine):
            self.addPermanentWidget(part)
        for part in (self.unstable, self.comparison, self.axes, jobs):
            part.hide()
        self.setFixedHeight(self.go_back.sizeHint().height() + 6)
        self._slow_frames = 0
        for signal in (self.player.shown, self.player.changed, view_options.changed):
            signal.connect(self._refresh)
        self.player.shown.connect(self._offer_mesh)
        editor.document.opened.connect(self._forget_slowness)
        editor.document.opened.connect(self.unstable.hide)
        for signal in (editor.document.opened, editor.document.edited):
            # Queued, so that the notice comes after those that opening and editing give or clear.
            signal.connect(self._check_steps, Qt.ConnectionType.QueuedConnection)

    def _check_steps(self) -> None:
        """Flag a time step that is unstable, with a notice when the flag first appears."""
        found = find_instability(self.editor.document.scenario)
        if found:
            message = spell(found.phrase, window_name)
            self.unstable.setText(f"Unstable from t = {found.time:g}")
            self.unstable.setToolTip(rich_text(message))
            if self.unstable.isHidden():
                self.notice.complain(message)
        self.unstable.setVisible(found is not None)

    def _choose_axes(self) -> None:
        """Take up the chosen axes. If both are the same, swap the old ones instead."""
        axes, old = (self.across.value, self.up.value), self.view_options.axes
        self.view_options.set(axes=axes if axes[0] != axes[1] else (old[1], old[0]))

    def _hint(self) -> str:
        player, snapshot = self.player, self.player.snapshot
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
            return (
                f"Playing the recording {player.recording.name}. A change carries it on as a "
                "live run."
            )
        if player.at_end:
            return "The end of the run. Play runs on; the time bar rewinds."
        if snapshot.furthest > player.step:
            return "You are in the past. Change something to ask “what if?”"
        return "Drag a party. Double-click to add one. The wheel zooms."

    def _refresh(self) -> None:
        snapshot = self.player.snapshot
        self.hint.setText(self._hint())
        self.comparison.setVisible(self.player.comparison is not None)
        beside = bool(snapshot and snapshot.beside)
        self.compared.setText(f"{'Left' if beside else 'Dashed'}: the comparison")
        self.beside.setText("Overlay" if beside else "Side by side")
        if snapshot:
            space = snapshot.state.space
            method = snapshot.scenario.method
            voters = grouped(snapshot.state.count, QLocale())
            self.engine.setText(f" {voters} voters · {space.boundary} · {method} forces ")
            self.axes.setVisible(space.dimensions > 2)
            for choice, axis in zip((self.across, self.up), self.view_options.axes, strict=True):
                choice.offer((space.axis_name(a), a) for a in range(space.dimensions))
                choice.choose(axis)

    def _forget_slowness(self) -> None:
        self._slow_frames = 0

    def _offer_mesh(self) -> None:
        """Offer the mesh at the third slow frame of a scenario that suits it."""
        scenario = self.player.scenario
        could = scenario.run.method == "exact" and scenario.suits_mesh
        if could and self.player.playing and self.player.seconds_a_step > _SLOW:
            self._slow_frames += 1
            if self._slow_frames == 3:
                self.notice.tell(
                    "Exact forces are slow for this crowd. The mesh is much quicker and "
                    "very nearly exact.",
                    "Restart with the mesh",
                    lambda: self.editor.set_up("use the mesh", {"run.method": "mesh"}),
                )
