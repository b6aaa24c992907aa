"""The menus that choose the voters' colours and the curves."""

from functools import partial

from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QMenu, QWidget

from hkviewer.analysis.measures import MEASURES
from hkviewer.gui.state.document import Document
from hkviewer.gui.state.view_options import ViewOptions
from hkviewer.gui.widgets.markup import rich_text
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.view import COLOURINGS


def _colourings(scenario: Scenario) -> list[str]:
    """Those that say something about this scenario."""
    parties, groups = bool(scenario.all_parties), len(scenario.voters.groups) > 1
    useful = {"allegiance": parties, "vote": parties, "group": groups}
    return [name for name in COLOURINGS if useful.get(name, True)]


def _present_colouring(scenario: Scenario, view_options: ViewOptions) -> str:
    chosen = view_options.spec_for(scenario).colour
    return chosen if chosen in _colourings(scenario) else "none"


def next_colouring(document: Document, view_options: ViewOptions) -> None:
    """Set `view_options` to the next colouring that suits the scenario in `document`."""
    names = _colourings(document.scenario)
    index = names.index(_present_colouring(document.scenario, view_options))
    view_options.set(colour=names[(index + 1) % len(names)])


def colour_menu(parent: QWidget, document: Document, view_options: ViewOptions) -> QMenu:
    """Return a menu of colourings for `parent`. It follows `document` and sets `view_options`."""
    menu = QMenu("Colour Voters &By\tC", parent)
    group, actions = QActionGroup(menu), {}
    for name, text in COLOURINGS.items():
        actions[name] = action = group.addAction(menu.addAction(text))
        action.setCheckable(True)
        action.triggered.connect(lambda _=False, name=name: view_options.set(colour=name))

    def refresh() -> None:
        for name, action in actions.items():
            action.setEnabled(name in _colourings(document.scenario))
        actions[_present_colouring(document.scenario, view_options)].setChecked(True)

    menu.aboutToShow.connect(refresh)
    return menu


def curves_menu(parent: QWidget, document: Document, view_options: ViewOptions) -> QMenu:
    """Return a menu of measures for `parent`. It follows `document` and sets `view_options`."""
    menu, actions = QMenu("C&urves", parent, toolTipsVisible=True), dict[str, QAction]()

    def shown() -> tuple[str, ...]:
        spec = view_options.spec_for(document.scenario)
        return spec.curves if "diagnostics" in spec.layers else ()

    def switch(name: str, _checked: bool = False) -> None:
        view_options.set(curves=tuple(n for n in MEASURES if (n in shown()) != (n == name)))
        view_options.show_layer("diagnostics", True)

    def refresh() -> None:
        for name, action in actions.items():
            action.setChecked(name in shown())

    for name, measure in MEASURES.items():
        actions[name] = action = menu.addAction(measure.label.replace("Q_vv", "Q"))
        action.setCheckable(True)
        action.setToolTip(rich_text(measure.help))
        action.triggered.connect(partial(switch, name))
    menu.aboutToShow.connect(refresh)
    return menu
