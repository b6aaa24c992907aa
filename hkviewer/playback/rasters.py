"""The voters as images, made away from the GUI thread."""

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

_DENSEST = 16.0
_STRENGTHS = np.log1p(np.linspace(0, _DENSEST, 256)) / np.log1p(_DENSEST)
"""How strongly 256 densities up to the densest show; logarithmic, so that strays still do."""


def class_colours(palette: Palette, colouring: str, party_ids: list[int]) -> np.ndarray:
    """Return int64 ARGB for each class from DIMMED upwards.

    They come from `palette`, under `colouring`, for the parties with `party_ids` in that order.
    """
    known = dict(palette.sides)
    special = [known.get(side, palette.plain) for side in range(DIMMED, 0)]
    own = [known.get(party, palette.plain) for party in party_ids]
    return np.array([*special, *(own if colouring in BY_PARTY else palette.classes)], np.int64)


def dot_style(count: int, magnified: float = 1.0) -> tuple[float, float]:
    """Return a dot's radius, as a share of the compass, and its opacity, for `count` voters.

    In a view that is `magnified` so many times, they are further apart, and so get bolder.
    """
    count_in_view = max(count / magnified, min(count, 300))
    radius = min(0.008, 0.0062 * (500 / count_in_view) ** 0.27)
    return radius, min(0.8, 0.3 * magnified**0.5 / (count_in_view * math.pi * radius**2))


def magnification(state: State, request: SnapshotRequest) -> float:
    """Return how many times `request` enlarges the compass of `state`, along a side."""
    spans = [request.zoom.span(axis, state.space) for axis in request.axes]
    whole = math.prod(state.space.size[axis] for axis in request.axes)
    return math.sqrt(whole / math.prod(high - low for low, high in spans))


def picture_of(state: State, classes: np.ndarray, request: SnapshotRequest) -> np.ndarray | None:
    """Return the voters of `state`, coloured by their `classes`, on the compass of `request`."""
    width, height = request.pixels
    if not (width and height and request.palette):
        return None
    ids, magnified = [party.id for party in state.setup.parties], magnification(state, request)
    radius, opacity = dot_style(state.count, magnified)
    radius *= math.sqrt(width * height)
    frame = np.ravel([request.zoom.span(axis, state.space) for axis in request.axes])
    xs, ys = (state.crowd[axis] for axis in request.axes)
    in_view = float(state.count)
    if state.count > 50_000 and request.zoom.issues:
        x, y = xs[::97], ys[::97]
        in_view *= np.mean((x >= frame[0]) & (x <= frame[1]) & (y >= frame[2]) & (y <= frame[3]))
    if in_view > 50_000:  # One pixel a voter, in a picture coarse enough for that to show.
        shrink = min(1.0, math.sqrt(min(4 * in_view, 1e6) / (width * height)))
        width, height = max(1, round(width * shrink)), max(1, round(height * shrink))
        radius, opacity = 0.0, min(0.8, 0.3 * width * height / in_view)
    image = np.zeros((height, width), np.uint32)
    colours = class_colours(request.palette, request.colour, ids)
    dots(image, xs, ys, frame, classes, colours, radius, opacity)
    return image


def _rgba(colours: object) -> np.ndarray:
    return np.asarray(np.asarray(colours)[..., None] >> np.array([16, 8, 0, 24]) & 255, np.float32)


@lru_cache(maxsize=4)
def _ramps(colours: tuple[int, ...], background: int) -> np.ndarray:
    """For each colour, 256 packed RGBA values that lead from the background to it."""
    low, high = _rgba(background), _rgba(colours)[:, None, :]
    return np.asarray((low + (high - low) * _STRENGTHS[:, None]).round(), np.uint8).view(np.uint32)


def shading_of(detail: Detail, scenario: Scenario, request: SnapshotRequest) -> Shading:
    """Return the voters in `detail`, a stretch of `scenario`, coloured as `request` asks."""
    (trace, (low, high)), palette, space = detail, request.palette or Palette(), scenario.space
    shown, total = request.zoom.span(0, space), trace.density.sum(axis=1)
    scale = 255 / _DENSEST * (shown[1] - shown[0]) / (high - low)
    levels = np.minimum(total * np.float32(scale), 255).astype(np.int32)
    if trace.density.shape[1] > 1:  # Where classes meet, their colours mix.
        shares = (trace.density / np.maximum(total, 1e-9)[:, None, :]).transpose(0, 2, 1)
        background = _rgba(palette.background)
        mixed = shares @ (_rgba(palette.classes)[: shares.shape[-1]] - background)
        pixels = (background + mixed * _STRENGTHS.astype(np.float32)[levels, None]).astype(np.uint8)
        return Shading(np.ascontiguousarray(pixels.transpose(1, 0, 2)), trace.steps, detail.span)
    colours: tuple[int, ...] = (palette.plain,)
    if request.colour in BY_PARTY and trace.parties:
        tracks, bins = np.stack(list(trace.parties.values()), axis=1), total.shape[1]
        outlets = {party.id for party in scenario.all_parties if not party.stands}
        classes = party_classes(
            np.where([key in outlets for key in trace.parties], np.nan, tracks[..., 0]),
            tracks[..., REACH].copy(),
            low + (np.arange(bins) + 0.5) * (high - low) / bins,
            space.size[0] if space.periodic else math.inf,
            request.colour == "vote",
            abstaining(scenario.election),
        )
        levels += 256 * (classes.astype(np.int32) - DIMMED)
        colours = tuple(class_colours(palette, request.colour, list(trace.parties)).tolist())
    pixels = _ramps(colours, palette.background).take(levels.T)
    return Shading(pixels.view(np.uint8).reshape(*pixels.shape, 4), trace.steps, detail.span)
