"""The voters as images, made away from the GUI thread.

A picture has the voters as dots on the compass, the chart of two issues. A shading has their
density over time, in 1D. A class is the voters of one colour.
"""

import math
from functools import lru_cache

import numpy as np

from hkviewer.analysis.elections import abstaining
from hkviewer.analysis.state import State
from hkviewer.kernels.raster import DIMMED, dots, party_classes
from hkviewer.playback.colouring import BY_PARTY
from hkviewer.playback.snapshot import Detail, Palette, Shading, SnapshotRequest
from hkviewer.playback.trace import REACH
from hkviewer.scenario.scenario import Scenario

_MOST_DOTS = 50_000
"""With more voters than this in view, each is a single pixel."""
_SAMPLING_STRIDE = 97
"""The voters in view are estimated from one in this many."""
_GREATEST_OPACITY = 0.8

_LEVELS = 256
_DENSEST = 16.0
"""A shading has its full colour from this many times the density of evenly spread voters."""
_STRENGTHS = np.log1p(np.linspace(0, _DENSEST, _LEVELS)) / np.log1p(_DENSEST)
"""How strongly each level of density shows, from 0 to 1. It is logarithmic, so that strays show."""


def class_colours(palette: Palette, colouring: str, party_ids: list[int]) -> np.ndarray:
    """Return the colour of each class as int64 ARGB, indexed by class − DIMMED.

    `party_ids` are those of the parties in the order of their classes.
    """
    colour_of = dict(palette.sides)
    # The negative classes are DIMMED, SWING and DISAFFECTED.
    colours = [colour_of.get(side, palette.plain) for side in range(DIMMED, 0)]
    if colouring in BY_PARTY:
        colours += [colour_of.get(party_id, palette.plain) for party_id in party_ids]
    else:
        colours += palette.classes
    return np.array(colours, np.int64)


def dot_style(count: int, magnified: float = 1.0) -> tuple[float, float]:
    """Return a dot's radius, as a share of the compass, and its opacity, for `count` voters.

    More voters get smaller and fainter dots. In a view that is `magnified` so many times, they are
    further apart, and so get bolder again.
    """
    # Magnifying never makes dots bolder than those of 300 voters.
    apparent_count = max(count / magnified, min(count, 300))
    radius = min(0.008, 0.0062 * (500 / apparent_count) ** 0.27)
    area_of_all_dots = apparent_count * math.pi * radius**2
    opacity = min(_GREATEST_OPACITY, 0.3 * magnified**0.5 / area_of_all_dots)
    return radius, opacity


def magnification(state: State, request: SnapshotRequest) -> float:
    """Return how many times the request's zoom enlarges the compass, along a side."""
    spans = [request.zoom.span(axis, state.space) for axis in request.axes]
    area_in_view = math.prod(high - low for low, high in spans)
    whole_area = math.prod(state.space.size[axis] for axis in request.axes)
    return math.sqrt(whole_area / area_in_view)


def _share_in_view(xs: np.ndarray, ys: np.ndarray, frame: np.ndarray) -> float:
    """Estimate the share of the voters at `xs` and `ys` who are inside `frame`."""
    left, right, bottom, top = frame
    x = xs[::_SAMPLING_STRIDE]
    y = ys[::_SAMPLING_STRIDE]
    return float(np.mean((x >= left) & (x <= right) & (y >= bottom) & (y <= top)))


def picture_of(state: State, classes: np.ndarray, request: SnapshotRequest) -> np.ndarray | None:
    """Return the voters on the compass, coloured by their `classes`, as premultiplied ARGB.

    It is None if the request has no size or no palette. A large crowd gets fewer pixels than asked.
    """
    width, height = request.pixels
    if not (width and height and request.palette):
        return None
    x_axis, y_axis = request.axes
    xs = state.crowd[x_axis]
    ys = state.crowd[y_axis]
    left, right = request.zoom.span(x_axis, state.space)
    bottom, top = request.zoom.span(y_axis, state.space)
    frame = np.array([left, right, bottom, top])

    voters_in_view = float(state.count)
    if state.count > _MOST_DOTS and request.zoom.issues:
        voters_in_view *= _share_in_view(xs, ys, frame)

    if voters_in_view > _MOST_DOTS:
        # Each voter is one pixel, so the picture must be coarse enough for a pixel to show.
        most_pixels = min(4 * voters_in_view, 1e6)
        scale = min(1.0, math.sqrt(most_pixels / (width * height)))
        width = max(1, round(width * scale))
        height = max(1, round(height * scale))
        radius = 0.0
        opacity = min(_GREATEST_OPACITY, 0.3 * width * height / voters_in_view)
    else:
        relative_radius, opacity = dot_style(state.count, magnification(state, request))
        radius = relative_radius * math.sqrt(width * height)

    party_ids = [party.id for party in state.setup.parties]
    colours = class_colours(request.palette, request.colour, party_ids)
    image = np.zeros((height, width), np.uint32)
    dots(image, xs, ys, frame, classes, colours, radius, opacity)
    return image


def _rgba(colours: int | tuple[int, ...]) -> np.ndarray:
    """Split ARGB colours into float32 red, green, blue and alpha, along a new last axis."""
    shifts = np.array([16, 8, 0, 24])
    channels = (np.asarray(colours)[..., None] >> shifts) & 255
    return np.asarray(channels, np.float32)


@lru_cache(maxsize=4)
def _ramps(colours: tuple[int, ...], background: int) -> np.ndarray:
    """Return, for each colour, the 256 levels from the background to it, as packed RGBA."""
    start = _rgba(background)
    ends = _rgba(colours)[:, None, :]
    channels = start + (ends - start) * _STRENGTHS[:, None]
    return np.asarray(channels.round(), np.uint8).view(np.uint32)


def _mixed_pixels(
    density: np.ndarray, total: np.ndarray, levels: np.ndarray, palette: Palette
) -> np.ndarray:
    """Return RGBA (bins, samples, 4) in which the colours of classes mix where they meet.

    `density` is (samples, classes, bins). `total` is its sum over the classes, (samples, bins), and
    `levels` has the level of each of those sums.
    """
    class_count = density.shape[1]
    shares = density / np.maximum(total, 1e-9)[:, None, :]
    background = _rgba(palette.background)
    tints = _rgba(palette.classes)[:class_count] - background
    mixed_tints = shares.transpose(0, 2, 1) @ tints
    strengths = _STRENGTHS.astype(np.float32)[levels, None]
    pixels = (background + mixed_tints * strengths).astype(np.uint8)
    return np.ascontiguousarray(pixels.transpose(1, 0, 2))


def _ramp_pixels(indices: np.ndarray, colours: tuple[int, ...], background: int) -> np.ndarray:
    """Return RGBA (bins, samples, 4). `indices`, (samples, bins), are 256 × colour + level."""
    packed = _ramps(colours, background).take(indices.T)
    return packed.view(np.uint8).reshape(*packed.shape, 4)


def _classes_of_bins(detail: Detail, scenario: Scenario, colouring: str) -> np.ndarray:
    """Return the class that a voter would have in the middle of each bin, as (samples, bins)."""
    trace = detail.trace
    low, high = detail.span
    bins = trace.density.shape[2]
    tracks = np.stack(list(trace.parties.values()), axis=1)  # (samples, parties, columns)

    # A media outlet is given as absent, which is NaN.
    outlet_ids = {party.id for party in scenario.all_parties if not party.stands}
    is_outlet = [party_id in outlet_ids for party_id in trace.parties]
    classes: np.ndarray = party_classes(
        places=np.where(is_outlet, np.nan, tracks[..., 0]),
        reach=tracks[..., REACH].copy(),
        centres=low + (np.arange(bins) + 0.5) * (high - low) / bins,
        period=scenario.space.size[0] if scenario.space.periodic else math.inf,
        by_vote=colouring == "vote",
        abstain=abstaining(scenario.election),
    )
    return classes


def shading_of(detail: Detail, scenario: Scenario, request: SnapshotRequest) -> Shading:
    """Return the sampled densities in `detail` as an image, coloured as the request asks."""
    trace = detail.trace
    palette = request.palette or Palette()

    # The detail's density is relative to its own span. Its level is relative to the span in view.
    low, high = detail.span
    low_in_view, high_in_view = request.zoom.span(axis=0, space=scenario.space)
    top_level = _LEVELS - 1
    levels_per_density = top_level / _DENSEST * (high_in_view - low_in_view) / (high - low)
    total = trace.density.sum(axis=1)
    levels = np.minimum(total * np.float32(levels_per_density), top_level).astype(np.int32)

    has_classes = trace.density.shape[1] > 1
    if has_classes:
        pixels = _mixed_pixels(trace.density, total, levels, palette)
    elif request.colour in BY_PARTY and trace.parties:
        colours = class_colours(palette, request.colour, list(trace.parties))
        classes = _classes_of_bins(detail, scenario, request.colour)
        indices = _LEVELS * (classes.astype(np.int32) - DIMMED)
        indices += levels
        pixels = _ramp_pixels(indices, tuple(colours.tolist()), palette.background)
    else:
        pixels = _ramp_pixels(levels, (palette.plain,), palette.background)
    return Shading(pixels, trace.steps, detail.span)
