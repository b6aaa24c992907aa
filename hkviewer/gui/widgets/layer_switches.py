"""Switches for the layers of the view, as a menu and as check boxes."""

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QCheckBox, QMenu, QWidget

from hkviewer.gui.state.document import Document
from hkviewer.gui.state.view_options import ViewOptions
from hkviewer.gui.widgets.markup import rich_text
from hkviewer.views.layers import LAYERS, Layer


def _bind(
    switch: QAction | QCheckBox, layer: Layer, document: Document, view_options: ViewOptions
) -> None:
    """Make `switch` toggle `layer` and follow it, disabled where the layer does not apply."""

    def refresh() -> None:
        usable = layer.applies(document.scenario.space)
        switch.setChecked(usable and layer.name in view_options.layers_for(document.scenario))
        switch.setEnabled(usable)

    switch.setCheckable(True)
    switch.setToolTip(rich_text(layer.help))
    pressed = switch.triggered if isinstance(switch, QAction) else switch.clicked
    pressed.connect(lambda: view_options.show_layer(layer.name, switch.isChecked()))
    for signal in (document.opened, document.edited, view_options.changed):
        signal.connect(refresh)


def layer_box(layer: Layer, document: Document, view_options: ViewOptions) -> QCheckBox:
    """Return a check box for `layer`, which follows `document` and sets `view_options`."""
    box = QCheckBox(f"Draw the {layer.label[0].lower()}{layer.label[1:]}")
    _bind(box, layer, document, view_options)
    return box


def layer_menu(parent: QWidget, document: Document, view_options: ViewOptions) -> QMenu:
    """Return a menu of all layers for `parent`. It follows `document` and sets `view_options`."""
    menu = QMenu("&Layers", parent, toolTipsVisible=True)
    for layer in LAYERS.values():
        _bind(menu.addAction(layer.label), layer, document, view_options)
    return menu
