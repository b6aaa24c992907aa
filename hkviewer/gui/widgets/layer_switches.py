"""Switches for the layers of the view, as a menu and as check boxes."""

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QCheckBox, QMenu, QWidget

from hkviewer.gui.state.document import Document
from hkviewer.gui.state.view_options import ViewOptions
from hkviewer.gui.widgets.markup import rich_text
from hkviewer.views.layers import LAYERS
from hkviewer.views.layers.declaration import Layer


def layer_box(layer: Layer, document: Document, view_options: ViewOptions) -> QCheckBox:
    """Return a check box that switches `layer` on and off."""
    name_in_sentence = layer.label[0].lower() + layer.label[1:]
    box = QCheckBox(f"Draw the {name_in_sentence}")
    _bind(box, layer, document, view_options)
    return box


def layer_menu(parent: QWidget, document: Document, view_options: ViewOptions) -> QMenu:
    """Return a menu with a switch for every layer."""
    menu = QMenu("&Layers", parent, toolTipsVisible=True)
    for layer in LAYERS.values():
        action = menu.addAction(layer.label)
        _bind(action, layer, document, view_options)
    return menu


def _bind(
    switch: QAction | QCheckBox, layer: Layer, document: Document, view_options: ViewOptions
) -> None:
    """Keep `switch` and the layer in step. It is disabled in a space that the layer cannot show."""

    def apply_switch() -> None:
        view_options.show_layer(layer.name, shown=switch.isChecked())

    def refresh() -> None:
        scenario = document.scenario
        applies = layer.applies(scenario.space)
        switch.setChecked(applies and layer.name in view_options.layers_for(scenario))
        switch.setEnabled(applies)

    switch.setCheckable(True)
    switch.setToolTip(rich_text(layer.help))
    if isinstance(switch, QAction):
        switch.triggered.connect(apply_switch)
    else:
        switch.clicked.connect(apply_switch)
    document.opened.connect(refresh)
    document.edited.connect(refresh)
    view_options.changed.connect(refresh)
