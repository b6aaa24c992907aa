"""Pictures of voters: dots for the compass, and columns for the space-time plot."""

import math
from typing import Any

import numpy as np

from hkviewer.kernels.counting import DISAFFECTED, SWING
from hkviewer.kernels.jit import inline, kernel
from hkviewer.kernels.simd import LANES, bits, floor, load, store, where

DIMMED = -3
"""The class of a voter who is not among a followed agent's neighbours. No class is lower."""
_BATCH = 1024
_WHOLE = 1.5 * 2.0**52
"""Adding this to a whole number leaves it in the low bits of the float."""


@inline
def _over(below: Any, colour: Any, alpha: int) -> Any:
    """Blend two channels at a time, in premultiplied ARGB. `alpha` runs to 256."""
    rest, mask = 256 - alpha, 0x00FF00FF
    even = ((below & mask) * rest + (colour & mask) * alpha + 0x00800080) >> 8
    odd = ((below >> 8) & mask) * rest + ((colour >> 8) & mask) * alpha + 0x00800080
    return (even & mask) | (odd & (mask << 8))


@kernel
def dots(
    image: Any,
    xs: Any,
    ys: Any,
    frame: Any,
    classes: Any,
    colours: Any,
    radius: float,
    opacity: float,
) -> None:
    """Blend a dot for each voter into an image: far quicker than a scatter plot of many points.

    image: uint32 (height, width), premultiplied ARGB, top row first. xs, ys: float64 (padded N,).
    frame: float64 (4,), the left, right, bottom and top in view. classes: int8 (N,).
    colours: int64 ARGB, indexed by class − DIMMED. radius: in pixels; up to 0.6 it means one pixel.
    opacity: of one dot, from 0 to 1.
    """
    (height, width), (left, right, bottom, top) = image.shape, frame
    across, down = width / (right - left), height / (top - bottom)
    alpha = max(int(256 * opacity), 3)
    if radius <= 0.6:
        pixels = np.empty(_BATCH, np.int32)
        for begin in range(0, len(classes), _BATCH):
            for at in range(begin, min(begin + _BATCH, len(xs)), LANES):
                xv, yv = (load(xs, at) - left) * across, (top - load(ys, at)) * down
                hidden = (xv < 0.0) | (xv > width) | (yv < 0.0) | (yv > height)
                column = floor(where(xv < width - 1.0, xv, width - 1.0))
                row = floor(where(yv < height - 1.0, yv, height - 1.0))
                pixel = where(hidden, -1.0, row * width + column)
                store(pixels, at - begin, bits(pixel + _WHOLE))
            for i in range(np.uint64(min(_BATCH, len(classes) - begin))):
                if pixels[i] >= 0:
                    place = np.uint32(pixels[i])
                    colour = colours[np.uint8(classes[np.uint64(begin) + i] - DIMMED)]
                    image.flat[place] = _over(image.flat[place], colour, alpha)
        return
    for i in range(len(classes)):
        x, y, colour = (xs[i] - left) * across, (top - ys[i]) * down, colours[classes[i] - DIMMED]
        if -radius < x < width + radius:
            for v in range(max(int(y - radius), 0), min(int(y + radius) + 1, height)):
                for u in range(max(int(x - radius), 0), min(int(x + radius) + 1, width)):
                    cover = radius + 0.5 - math.sqrt((u + 0.5 - x) ** 2 + (v + 0.5 - y) ** 2)
                    share = int(alpha * min(max(cover, 0.0), 1.0))
                    image[v, u] = _over(image[v, u], colour, share)


@kernel
def party_classes(
    places: Any, reach: Any, centres: Any, period: float, by_vote: bool, abstain: bool
) -> np.ndarray:
    """Return the class of a voter at each of some opinions and moments: int16 (moments, opinions).

    A class is a party's index, SWING or DISAFFECTED. places, reach: float64 (moments, parties),
    NaN while a party is absent. centres: float64 (opinions,). period: the width of a periodic
    issue, or else infinity. by_vote: whether the nearest party counts, or those in reach.
    abstain: whether those out of reach do not vote.
    """
    classes = np.empty((len(places), len(centres)), np.int16)
    nearest, least = np.empty(len(centres), np.int16), np.empty(len(centres))
    for moment in range(len(places)):
        sides = classes[moment]
        for at in range(len(centres)):
            sides[at], nearest[at], least[at] = DISAFFECTED, DISAFFECTED, np.inf
        for party in range(places.shape[1]):
            place, radius = places[moment, party], reach[moment, party]
            if place != place:
                continue
            for at in range(len(centres)):
                distance = abs(centres[at] - place)
                distance = min(distance, period - distance)
                if distance < radius:
                    sides[at] = party if sides[at] == DISAFFECTED else SWING
                if distance < least[at]:
                    nearest[at], least[at] = party, distance
        for at in range(len(centres) if by_vote else 0):
            if not (abstain and sides[at] == DISAFFECTED):
                sides[at] = nearest[at]
    return classes


@kernel
def class_counts(xs: Any, classes: Any, low: float, high: float, counts: Any) -> None:
    """Count the voters of each class in equal bins from `low` to `high`, leaving out the rest.

    xs: float64 (padded N,). classes: int8 (N,), from 0. counts: float32 (classes, bins), added to.
    """
    bins = counts.shape[1]
    for i in range(len(classes)):
        place = (xs[i] - low) * (bins / (high - low))
        if 0 <= place <= bins:
            counts[np.uint8(classes[i]), np.uint32(min(place, bins - 1.0))] += 1
