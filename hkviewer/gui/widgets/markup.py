"""HTML for labels and tooltips. Text is escaped, so a name such as "<b>" shows as it was typed."""

import html
from collections.abc import Sequence

from hkviewer.views.core.plain_text import SUBSCRIPT


def inline_html(text: str) -> str:
    """Escape `text`, keep its line breaks, and give symbols such as R_vv their subscripts."""
    with_subscripts = SUBSCRIPT.sub(r"<sub>\1</sub>", html.escape(text))
    return with_subscripts.replace("\n", "<br>")


def rich_text(text: str) -> str:
    """Return the `inline_html` of `text` in a <qt> tag, which makes Qt take it as HTML."""
    return f"<qt>{inline_html(text)}</qt>"


def paragraphs(texts: Sequence[str]) -> str:
    """Return the `inline_html` of each text as a paragraph, with a little space after it."""
    return "".join(f'<p style="margin: 0 0 5px 0">{inline_html(text)}</p>' for text in texts)


def table(
    header: Sequence[str],
    rows: Sequence[Sequence[str]],
    left_columns: int,
    dot_colours: Sequence[str] = (),
) -> str:
    """Return a full-width HTML table.

    Args:
        header: The columns' headings. If it is empty, the table has no such row.
        rows: The texts of the cells, row by row.
        left_columns: How many columns align left. Those after them align right.
        dot_colours: The colour of a dot before each row's first cell. Further rows have no dot.
    """
    html_rows = []
    if header:
        html_rows.append(_table_row(header, "th", left_columns))
    for index, cells in enumerate(rows):
        dot_colour = dot_colours[index] if index < len(dot_colours) else ""
        html_rows.append(_table_row(cells, "td", left_columns, dot_colour))
    return f'<table width="100%" cellpadding="1">{"".join(html_rows)}</table>'


def _table_row(cells: Sequence[str], tag: str, left_columns: int, dot_colour: str = "") -> str:
    html_cells = []
    for index, cell in enumerate(cells):
        text = html.escape(cell)
        if index == 0 and dot_colour:
            text = f'<font color="{dot_colour}">●</font> {text}'
        side = "left" if index < left_columns else "right"
        html_cells.append(f'<{tag} align="{side}">{text}</{tag}>')
    return f"<tr>{''.join(html_cells)}</tr>"
