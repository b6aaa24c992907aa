"""HTML for labels and tooltips, in which people's text shows literally."""

import html
from collections.abc import Sequence

from hkviewer.views.core.painter import SUBSCRIPT


def _marked(text: str) -> str:
    with_subscripts = SUBSCRIPT.sub(r"<sub>\1</sub>", html.escape(text))
    return with_subscripts.replace("\n", "<br>")


def rich_text(text: str) -> str:
    """Return HTML that shows `text` literally, but for the subscripts of symbols such as R_vv.

    Line breaks are kept, and the whole is wrapped in a <qt> tag.
    """
    return f"<qt>{_marked(text)}</qt>"


def paragraphs(texts: Sequence[str]) -> str:
    """Return HTML like that of `rich_text`, with a little space after each of the `texts`."""
    return "".join(f'<p style="margin: 0 0 5px 0">{_marked(text)}</p>' for text in texts)


def table(
    header: Sequence[str], rows: Sequence[Sequence[str]], words: int, colours: Sequence[str] = ()
) -> str:
    """Return a full-width HTML table in which all text shows literally.

    Args:
        header: The columns' headings, or nothing for no such row.
        rows: The texts of the cells, row by row.
        words: How many columns align left. Those after them align right.
        colours: The colour of a dot before each row's first cell. Rows beyond these have none.
    """

    def line(cells: Sequence[str], tag: str, colour: str = "") -> str:
        texts = [html.escape(cell) for cell in cells]
        texts[0] = f'<font color="{colour}">●</font> {texts[0]}' if colour else texts[0]
        sides = ("left" if i < words else "right" for i in range(len(cells)))
        return (
            "<tr>"
            + "".join(f'<{tag} align="{s}">{t}</{tag}>' for s, t in zip(sides, texts, strict=True))
            + "</tr>"
        )

    body = (
        line(cells, "td", colours[i] if i < len(colours) else "") for i, cells in enumerate(rows)
    )
    head = line(header, "th") if header else ""
    return f'<table width="100%" cellpadding="1">{head}{"".join(body)}</table>'
