"""The menus that choose what the voters are coloured by, and which measures are plotted."""

from functools import partial

from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QMenu, QWidget

from hkviewer.analysis.measures import MEASURES
from hkviewer.gui.state.document import Document
from hkviewer.gui.state.view_options import ViewOptions
from hkviewer.gui.widgets.markup import rich_text
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.view import COLOURINGS


def _suits(colouring: str, scenario: Scenario) -> bool:
    """Return whether the colouring would tell any of this scenario's voters apart."""
    if colouring in ("allegiance", "vote"):
        return bool(scenario.all_parties)
    if colouring == "group":
        return len(scenario.voters.groups) > 1
    return True


def _current_colouring(scenario: Scenario, view_options: ViewOptions) -> str:
    chosen = view_options.spec_for(scenario).colour
    return chosen if _suits(chosen, scenario) else "none"


def next_colouring(document: Document, view_options: ViewOptions) -> None:
    """Switch to the next colouring that suits the scenario. After the last comes the first."""
    scenario = document.scenario
    names = [name for name in COLOURINGS if _suits(name, scenario)]
    index = names.index(_current_colouring(scenario, view_options))
    view_options.set(colour=names[(index + 1) % len(names)])


def colour_menu(parent: QWidget, document: Document, view_options: ViewOptions) -> QMenu:
    """Return a menu of the colourings. Those that do not suit the scenario are disabled."""
    menu = QMenu("Colour Voters &By\tC", parent)
    exclusive_group = QActionGroup(menu)
    actions: dict[str, QAction] = {}

    def choose(name: str, _checked: bool = False) -> None:
        view_options.set(colour=name)

    def refresh() -> None:
        for name, action in actions.items():
            action.setEnabled(_suits(name, document.scenario))
        current = _current_colouring(document.scenario, view_options)
        actions[current].setChecked(True)

    for name, text in COLOURINGS.items():
        action = menu.addAction(text)
        exclusive_group.addAction(action)
        action.setCheckable(True)
        action.triggered.connect(partial(choose, name))
        actions[name] = action
    menu.aboutToShow.connect(refresh)
    return menu


def _plotted_measures(scenario: Scenario, view_options: ViewOptions) -> tuple[str, ...]:
    """Return the names of the measures that are plotted. The "diagnostics" layer draws them."""
    spec = view_options.spec_for(scenario)
    return spec.curves if "diagnostics" in spec.layers else ()


def curves_menu(parent: QWidget, document: Document, view_options: ViewOptions) -> QMenu:
    """Return a menu of the measures, with a tick beside each one that is plotted."""
    menu = QMenu("C&urves", parent, toolTipsVisible=True)
    actions: dict[str, QAction] = {}

    def toggle(name: str, _checked: bool = False) -> None:
        plotted = set(_plotted_measures(document.scenario, view_options))
        if name in plotted:
            plotted.remove(name)
        else:
            plotted.add(name)
        in_menu_order = tuple(measure for measure in MEASURES if measure in plotted)
        view_options.set(curves=in_menu_order)
        view_options.show_layer("diagnostics", shown=True)

    def refresh() -> None:
        plotted = _plotted_measures(document.scenario, view_options)
        for name, action in actions.items():
            action.setChecked(name in plotted)

    for name, measure in MEASURES.items():
        action = menu.addAction(measure.label.replace("Q_vv", "Q"))  # A menu has no subscripts.
        action.setCheckable(True)
        action.setToolTip(rich_text(measure.help))
        action.triggered.connect(partial(toggle, name))
        actions[name] = action
    menu.aboutToShow.connect(refresh)
    return menu
