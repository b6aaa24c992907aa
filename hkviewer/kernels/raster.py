"""Pictures of voters: dots for the map of two issues, and columns for the space-time plot.

A voter's class is a small integer that picks its colour, such as a party's index or SWING.
Arrays of N voters' positions are padded to a multiple of 16, so that SIMD vectors can load them.
"""

import math
from typing import Any

import numpy as np

from hkviewer.kernels.counting import DISAFFECTED, SWING
from hkviewer.kernels.jit import inline, kernel
from hkviewer.kernels.simd import LANES, bits, floor, load, store, where

DIMMED = -3
"""The class of a voter who is not among a followed agent's neighbours. No class is lower."""
_BATCH = 1024
"""How many voters' pixels are located before they are blended."""
_ONE_PIXEL_RADIUS = 0.6
"""A dot with a radius up to this is drawn as a single pixel."""
_TO_INTEGER = 1.5 * 2.0**52
"""Adding this to a whole number leaves it in the low bits of the float."""
_EVEN_BYTES = 0x00FF00FF
_ROUNDING = 0x00800080
"""Half of 256 in each of two channels, so that dividing by 256 rounds to the nearest."""
_LEAST_ALPHA = 3
"""No dot is fainter than this, out of 256."""


@inline
def _over(below: Any, colour: Any, alpha: int) -> Any:
    """Blend `colour` over the pixel `below`, in premultiplied ARGB. `alpha` runs from 0 to 256.

    Masking every other byte leaves each channel 16 bits, so two are multiplied at once.
    """
    rest = 256 - alpha
    even = (below & _EVEN_BYTES) * rest + (colour & _EVEN_BYTES) * alpha + _ROUNDING
    odd = ((below >> 8) & _EVEN_BYTES) * rest + ((colour >> 8) & _EVEN_BYTES) * alpha + _ROUNDING
    return ((even >> 8) & _EVEN_BYTES) | (odd & (_EVEN_BYTES << 8))


@kernel
def dots(
    image: np.ndarray,
    xs: np.ndarray,
    ys: np.ndarray,
    frame: np.ndarray,
    classes: np.ndarray,
    colours: np.ndarray,
    radius: float,
    opacity: float,
) -> None:
    """Blend a dot for each voter into an image: far quicker than a scatter plot of many points.

    Args:
        image: uint32 (height, width), premultiplied ARGB, top row first.
        xs: float64 (padded N,), the voters' positions along the horizontal axis.
        ys: The same along the vertical axis.
        frame: float64 (4,), the left, right, bottom and top of what is in view.
        classes: int8 (N,), each voter's class.
        colours: int64 ARGB, indexed by class − DIMMED.
        radius: A dot's radius in pixels. Up to 0.6, a dot is one pixel.
        opacity: The opacity of one dot, from 0 to 1.
    """
    height, width = image.shape
    left, right, bottom, top = frame
    x_scale = width / (right - left)
    y_scale = height / (top - bottom)
    alpha = max(int(256 * opacity), _LEAST_ALPHA)

    if radius <= _ONE_PIXEL_RADIUS:
        pixels = np.empty(_BATCH, np.int32)  # Flat indices into the image, or −1 if out of view.
        for begin in range(0, len(classes), _BATCH):
            for at in range(begin, min(begin + _BATCH, len(xs)), LANES):
                x_lanes = (load(xs, at) - left) * x_scale
                y_lanes = (top - load(ys, at)) * y_scale
                hidden = (x_lanes < 0.0) | (x_lanes > width) | (y_lanes < 0.0) | (y_lanes > height)
                # A voter exactly on the right or the bottom edge gets the last pixel.
                columns = floor(where(x_lanes < width - 1.0, x_lanes, width - 1.0))
                rows = floor(where(y_lanes < height - 1.0, y_lanes, height - 1.0))
                indices = where(hidden, -1.0, rows * width + columns)
                store(pixels, at - begin, bits(indices + _TO_INTEGER))
            for i in range(np.uint64(min(_BATCH, len(classes) - begin))):
                if pixels[i] >= 0:
                    pixel = np.uint32(pixels[i])
                    colour = colours[np.uint8(classes[np.uint64(begin) + i] - DIMMED)]
                    image.flat[pixel] = _over(image.flat[pixel], colour, alpha)
        return

    for i in range(len(classes)):
        x = (xs[i] - left) * x_scale
        y = (top - ys[i]) * y_scale
        colour = colours[classes[i] - DIMMED]
        if -radius < x < width + radius:
            for row in range(max(int(y - radius), 0), min(int(y + radius) + 1, height)):
                for column in range(max(int(x - radius), 0), min(int(x + radius) + 1, width)):
                    distance = math.sqrt((column + 0.5 - x) ** 2 + (row + 0.5 - y) ** 2)
                    # The dot's edge fades out over one pixel.
                    coverage = min(max(radius + 0.5 - distance, 0.0), 1.0)
                    image[row, column] = _over(image[row, column], colour, int(alpha * coverage))


@kernel
def party_classes(
    places: np.ndarray,
    reach: np.ndarray,
    centres: np.ndarray,
    period: float,
    by_vote: bool,
    abstain: bool,
) -> np.ndarray:
    """Return the class that a voter would have at each of some opinions and moments, in 1D.

    Args:
        places: float64 (moments, parties), the parties' positions, with NaN while one is absent.
        reach: float64 (moments, parties), how far each party reaches voters, likewise.
        centres: float64 (opinions,), the positions to classify.
        period: The width of a periodic issue, or else infinity.
        by_vote: Whether the class is the nearest party, rather than the one party in reach.
        abstain: With `by_vote`, whether those whom no party reaches stay DISAFFECTED.

    Returns:
        int16 (moments, opinions). Each entry is a party's index, SWING or DISAFFECTED.
    """
    classes = np.empty((len(places), len(centres)), np.int16)
    nearest = np.empty(len(centres), np.int16)
    least_distance = np.empty(len(centres))
    for moment in range(len(places)):
        sides = classes[moment]
        for i in range(len(centres)):
            sides[i] = DISAFFECTED
            nearest[i] = DISAFFECTED
            least_distance[i] = np.inf

        for party in range(places.shape[1]):
            place = places[moment, party]
            radius = reach[moment, party]
            if math.isnan(place):
                continue
            for i in range(len(centres)):
                distance = abs(centres[i] - place)
                distance = min(distance, period - distance)
                if distance < radius:
                    sides[i] = party if sides[i] == DISAFFECTED else SWING
                if distance < least_distance[i]:
                    nearest[i] = party
                    least_distance[i] = distance

        if by_vote:
            for i in range(len(centres)):
                if not (abstain and sides[i] == DISAFFECTED):
                    sides[i] = nearest[i]
    return classes


@kernel
def add_class_counts(
    xs: np.ndarray, classes: np.ndarray, low: float, high: float, counts: np.ndarray
) -> None:
    """Count the voters of each class in equal bins from `low` to `high`, leaving out the rest.

    Args:
        xs: float64 (padded N,), the voters' positions.
        classes: int8 (N,), each voter's class, counting from 0.
        low: Where the first bin starts.
        high: Where the last bin ends.
        counts: float32 (classes, bins), which is added to in place.
    """
    bins = counts.shape[1]
    for i in range(len(classes)):
        place = (xs[i] - low) * (bins / (high - low))
        if 0 <= place <= bins:
            counts[np.uint8(classes[i]), np.uint32(min(place, bins - 1.0))] += 1
