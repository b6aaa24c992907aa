"""Voters as antialiased dots in an image: far quicker than a scatter plot of many points."""

import math
from typing import Any

import numpy as np

from hkviewer.kernels.jit import inline, kernel


@inline
def _over(below: Any, colour: Any, alpha: int) -> Any:
    """Blend two channels at a time, in premultiplied ARGB. `alpha` runs to 256."""
    rest, mask = 256 - alpha, 0x00FF00FF
    even = ((below & mask) * rest + (colour & mask) * alpha + 0x00800080) >> 8
    odd = ((below >> 8) & mask) * rest + ((colour >> 8) & mask) * alpha + 0x00800080
    return (even & mask) | (odd & (mask << 8))


@kernel
def dots(
    image: Any, xs: Any, ys: Any, size: Any, sides: Any, colours: Any, radius: float, opacity: float
) -> None:
    """Voter i gets colours[sides[i] + 2]. The image's first row is the top of the space."""
    height, width = image.shape
    across, down, alpha = width / size[0], height / size[1], max(int(256 * opacity), 3)
    if radius <= 0.6:
        for i in range(len(sides)):
            column = np.uint32(min(xs[i] * across, width - 1.0))
            row = np.uint32(max(height - ys[i] * down - 1e-6, 0.0))
            image[row, column] = _over(image[row, column], colours[np.uint8(sides[i] + 2)], alpha)
        return
    for i in range(len(sides)):
        x, y, colour = xs[i] * across, height - ys[i] * down, colours[sides[i] + 2]
        for v in range(max(int(y - radius), 0), min(int(y + radius) + 1, height)):
            for u in range(max(int(x - radius), 0), min(int(x + radius) + 1, width)):
                cover = radius + 0.5 - math.sqrt((u + 0.5 - x) ** 2 + (v + 0.5 - y) ** 2)
                image[v, u] = _over(image[v, u], colour, int(alpha * min(max(cover, 0.0), 1.0)))
