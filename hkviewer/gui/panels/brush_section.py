"""The folded section with the tools that paint and erase voters."""

from functools import partial

from PySide6.QtWidgets import QPushButton

from hkviewer.gui.state.editor import Editor
from hkviewer.gui.state.view_options import ViewOptions
from hkviewer.gui.widgets.layouts import (
    Section,
    column,
    form,
    label,
    row,
    with_properties,
)
from hkviewer.gui.widgets.slider import Slider


class BrushSection(Section):
    """Taking up a tool restarts the run, paused. Playing puts the tool down again."""

    def __init__(self, editor: Editor, view_options: ViewOptions) -> None:
        """Follow the player of `editor`, and keep the tool and its radius in `view_options`."""
        layout = column(label("Drag on the plot to shape the electorate at the start.", "note"))
        super().__init__("Paint voters", layout)
        self.player, self.view_options = editor.player, view_options
        self.tools = {
            tool: with_properties(QPushButton(tool.title()), checkable=True)
            for tool in ("paint", "erase")
        }
        for tool, each in self.tools.items():
            each.clicked.connect(partial(self._take_up, tool))
        size = Slider()
        size.setRange(1, 50)
        size.setValue(round(view_options.brush_radius * 100))
        size.valueChanged.connect(lambda value: view_options.set(brush_radius=value / 100))
        layout.addLayout(row(*self.tools.values()))
        layout.addLayout(form(("Brush size", size)))
        view_options.changed.connect(self._refresh)
        self.player.changed.connect(self._on_player_changed)

    def _take_up(self, tool: str, _checked: bool = False) -> None:
        self.player.restart(playing=False)
        self.view_options.set(brush="" if self.view_options.brush == tool else tool)

    def _on_player_changed(self) -> None:
        usable = self.player.scenario.space.dimensions <= 2
        for tool in self.tools.values():
            tool.setEnabled(usable)
        if self.player.playing or not usable:
            self.view_options.set(brush="")

    def _refresh(self) -> None:
        for tool, each in self.tools.items():
            each.setChecked(self.view_options.brush == tool)
