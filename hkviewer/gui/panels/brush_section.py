"""The Model tab's section with the tools that paint and erase voters."""

from functools import partial

from PySide6.QtWidgets import QPushButton

from hkviewer.gui.state.editor import Editor
from hkviewer.gui.state.view_options import ViewOptions
from hkviewer.gui.widgets.layouts import Section, column, form, label, row
from hkviewer.gui.widgets.slider import Slider

_NO_TOOL = ""
_NOTCHES_PER_UNIT = 100
"""The size slider counts the brush's radius in hundredths of the space's unit."""


class BrushSection(Section):
    """Chooses the tool and its size, which are kept in the view options.

    Choosing a tool restarts the run, paused. Playing puts the tool down again.
    """

    def __init__(self, editor: Editor, view_options: ViewOptions) -> None:
        hint = label("Drag on the plot to shape the electorate at the start.", role="note")
        layout = column(hint)
        super().__init__("Paint voters", layout)
        self.player = editor.player
        self.view_options = view_options

        self.tools = {tool: self._build_tool_button(tool) for tool in ("paint", "erase")}
        size_slider = self._build_size_slider()
        layout.addLayout(row(*self.tools.values()))
        layout.addLayout(form(("Brush size", size_slider)))

        view_options.changed.connect(self._show_chosen_tool)
        self.player.changed.connect(self._on_player_changed)

    def _build_tool_button(self, tool: str) -> QPushButton:
        button = QPushButton(tool.title())
        button.setCheckable(True)
        button.clicked.connect(partial(self._toggle_tool, tool))
        return button

    def _build_size_slider(self) -> Slider:
        slider = Slider()
        slider.setRange(1, 50)
        slider.setValue(round(self.view_options.brush_radius * _NOTCHES_PER_UNIT))
        slider.valueChanged.connect(self._set_radius)
        return slider

    def _set_radius(self, notches: int) -> None:
        self.view_options.set(brush_radius=notches / _NOTCHES_PER_UNIT)

    def _toggle_tool(self, tool: str, _checked: bool = False) -> None:
        self.player.restart(playing=False)
        if self.view_options.brush == tool:
            self.view_options.set(brush=_NO_TOOL)
        else:
            self.view_options.set(brush=tool)

    def _on_player_changed(self) -> None:
        can_paint = self.player.scenario.space.dimensions <= 2
        for button in self.tools.values():
            button.setEnabled(can_paint)
        if self.player.playing or not can_paint:
            self.view_options.set(brush=_NO_TOOL)

    def _show_chosen_tool(self) -> None:
        for tool, button in self.tools.items():
            button.setChecked(self.view_options.brush == tool)
