"""The dialog behind the Help menu: how the model works, the shortcuts, the log and credits."""

import html

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QTextCursor
from PySide6.QtWidgets import QDialog, QTabWidget, QTextBrowser, QWidget

from hkviewer.gui.widgets.layouts import button, column, row
from hkviewer.gui.widgets.markup import inline_html
from hkviewer.log import log_path, read_log
from hkviewer.scenario.parameters import MODEL
from hkviewer.version import __version__

_HOW_IT_WORKS = """
<h3>Voters and parties pull on each other</h3>
<p>Everyone holds an opinion, which is a position. Voters drift towards the voters they listen to
and the parties that reach them. Parties drift towards the voters they see, and away from close
rivals. Everyone also wobbles at random. In a periodic space, the two edges are the same place.</p>
<p>With one issue, time runs to the right: the shading shows where voters crowd, and the lines are
the parties. With two or more, each dot is a voter.</p>
<h3>Three kinds of voter</h3>
<p>A party's <b>base</b> is within reach of that party alone. <b>Disaffected</b> voters are within
reach of none. <b>Swing</b> voters are within reach of several: each party pulls harder the further
away it is, so the pulls balance midway, and voters gather there. In a periodic space there are
two ways round, so a second swing cluster forms across the edge.</p>
<p>Try it: open <i>Party base</i> and raise <i>How far parties reach</i> to 0.5.
Point at a party to see its reach; on the compass, the dashed circle is how far it looks.</p>
<h3>Look closer</h3>
<p>Turn the wheel to zoom, and drag the background to pan. Click a voter, the histogram or a party
to see the forces on it. Press L for the landscape that voters roll down, and C to colour them
another way. The mark on the noise slider, <b>σ<sub>melt</sub></b>, is where clusters
melt. Where it is a band, clusters form only below the band, but one large cluster lasts
within it.</p>
<h3>Two measures</h3>
<p><b>Q<sub>vv</sub></b>, clustering, is the share of pairs of voters who are close enough to listen
to each other. <b>D̂</b>, consensus, is near 0 when voters and parties are spread evenly, and 1 when
all agree; it is negative if they are further apart than by chance. A sign ≈ marks an estimate.</p>
<h3>The sliders</h3>
"""
_ABOUT = f"""
<h3>hkviewer {__version__}</h3>
<p>The model is that of P. H. Cahill and G. A. Gottwald, <i>A modified Hegselmann–Krause model for
interacting voters and political parties</i>, arXiv:2410.13378 (2024).</p>
<p>It shows mechanisms, and is not a forecast of any election. MIT licence.</p>
"""
_OTHER_KEYS = {
    "Skip back or ahead (on the plot)": "←, →",
    "Move the selected party (on the plot)": "Shift+arrows",
    "Go from control to control": "Tab, Shift+Tab",
}
"""These keys belong to no action, so the window's actions do not list them."""

_MAX_KEYS_PER_ACTION = 2
_MAX_LOG_CHARACTERS = 100_000


def show(window: QWidget, page: str) -> None:
    """Open a new help dialog over `window`, whose actions supply the list of shortcuts.

    `page` is the tab to start on: "How it works", "Shortcuts", "Log" or "About".
    """
    browsers = {
        "How it works": _browser(_HOW_IT_WORKS + _sliders_table()),
        "Shortcuts": _browser(_shortcuts_table(window)),
        "Log": _browser(_log_page()),
        "About": _browser(_ABOUT),
    }
    browsers["Log"].moveCursor(QTextCursor.MoveOperation.End)  # The newest entries are there.

    tabs = QTabWidget()
    for title, browser in browsers.items():
        tabs.addTab(browser, title)
    tabs.setCurrentWidget(browsers[page])

    dialog = QDialog(window)
    dialog.setWindowTitle("Help")
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    layout = column(tabs, row(None, button("Close", dialog.close)))
    layout.setContentsMargins(10, 6, 10, 10)
    dialog.setLayout(layout)
    dialog.resize(680, 620)
    dialog.show()


def _browser(page_html: str) -> QTextBrowser:
    browser = QTextBrowser()
    browser.document().setDocumentMargin(12)
    browser.setHtml(page_html)
    return browser


def _table(rows: list[tuple[str, str]]) -> str:
    """Return a table of two columns. The cells are HTML already."""
    cells = "".join(f"<tr><td>{left}</td><td>{right}</td></tr>" for left, right in rows)
    return f'<table cellpadding="3">{cells}</table>'


def _sliders_table() -> str:
    rows = []
    for parameter in MODEL.values():
        name = inline_html(f"{parameter.label}, {parameter.symbol}")
        rows.append((f"<b>{name}</b>", parameter.help))
    return _table(rows)


def _shortcuts_table(window: QWidget) -> str:
    keys_by_command = {}
    for action in window.actions():
        shortcuts = action.shortcuts()[:_MAX_KEYS_PER_ACTION]
        if shortcuts:
            keys = [key.toString(QKeySequence.SequenceFormat.NativeText) for key in shortcuts]
            keys_by_command[action.iconText()] = ", ".join(keys)
    keys_by_command.update(_OTHER_KEYS)

    rows = []
    for command, keys_text in keys_by_command.items():
        rows.append((html.escape(command), f"<b>{html.escape(keys_text)}</b>"))
    return _table(rows)


def _log_page() -> str:
    end_of_log = read_log()[-_MAX_LOG_CHARACTERS:]
    text = html.escape(end_of_log or "Nothing has gone wrong.")
    path = html.escape(str(log_path()))
    return f'<p>Errors are logged in {path}</p><pre style="white-space: pre-wrap">{text}</pre>'
