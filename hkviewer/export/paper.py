"""Giving a figure a size on paper, from a width, a resolution and a style."""

import re
from dataclasses import replace
from typing import TypeVar

from hkviewer.errors import InputError, brief, option, suggest
from hkviewer.export.options import LONGEST_SIDE, FigureOptions, PictureOptions
from hkviewer.scenario.parameters import number
from hkviewer.scenario.scenario import Scenario

Options = TypeVar("Options", bound=PictureOptions)

_STYLES = ("screen", "print")
_USUAL_DPI = 300
_USUAL_PRINT_WIDTH = "170mm"
_WIDTH_OPTION = option("the width", "--width")
_MM_AN_INCH = 25.4
_UNITS_AN_INCH = {"mm": _MM_AN_INCH, "cm": 2.54, "in": 1}
_COLUMN_INCHES = 4.5
"""A figure for print that is narrower than this is taken to be for one column of a journal."""
_UPRIGHT_SHAPE = 1.35
"""The height of an upright figure, as a multiple of its width."""


def for_paper(
    options: Options, width: str | float | None, dpi: float | None, style: str
) -> Options:
    """Return `options` with a size on paper. Their own size then gives only the shape.

    Args:
        options: The options of a figure.
        width: Such as "85mm", "8.5cm" or "3.4in". A bare number is in millimetres. None keeps the
            size in pixels.
        dpi: The pixels in an inch; with a width, 300 by default.
        style: "screen", or "print", which is 170 mm wide by default.
    """
    _check_style(style)
    printed = style == "print"
    if printed and width is None:
        width = _USUAL_PRINT_WIDTH
    if dpi is not None:
        dpi = number(dpi, option("the resolution", "--dpi"), low=30, high=2400)
    if width is None:
        return replace(options, dpi=dpi)

    if dpi is None:
        dpi = _USUAL_DPI
    pixels_across = _inches(width) * dpi
    height_per_width = options.size[1] / max(options.size[0], 1)
    pixels_up = pixels_across * height_per_width
    if max(pixels_across, pixels_up) > LONGEST_SIDE:
        raise InputError(
            f"is over {LONGEST_SIDE:,} pixels at this dpi",
            key=_WIDTH_OPTION,
            value=width,
            mend="lower one of them.",
        )
    size = (round(pixels_across), round(pixels_up))
    return replace(options, size=size, dpi=dpi, printed=printed)


def for_column(options: FigureOptions, scenario: Scenario) -> FigureOptions:
    """Return `options`, made upright if they print a single compass in a narrow column.

    The compass is the chart of two issues. In an upright figure, the curves go below it.
    """
    if not (options.printed and options.dpi):
        return options
    width = options.size[0]
    narrow = width / options.dpi < _COLUMN_INCHES
    single_compass = scenario.space.dimensions > 1 and not options.compare and not options.is_grid
    if narrow and single_compass:
        return replace(options, size=(width, round(_UPRIGHT_SHAPE * width)))
    return options


def _check_style(style: str) -> None:
    if style not in _STYLES:
        raise InputError(
            f"cannot be {brief(style)}.",
            key=option("the style", "--style"),
            value=style,
            mend=suggest(str(style), _STYLES),
        )


def _inches(width: str | float) -> float:
    """Return a width like "85mm" in inches. It must be from 60 to 2,000 mm."""
    match = re.fullmatch(r"(?P<amount>\d+\.?\d*) *(?P<unit>mm|cm|in)?", str(width).strip().lower())
    if not match:
        raise InputError(
            f"cannot be {brief(width)}",
            key=_WIDTH_OPTION,
            value=width,
            mend="write it like 85mm or 3.4in.",
        )
    unit = match["unit"] or "mm"
    inches = float(match["amount"]) / _UNITS_AN_INCH[unit]
    millimetres = round(inches * _MM_AN_INCH, 3)
    number(millimetres, option("the width in mm", "--width"), low=60, high=2000)
    return inches
