"""A frame's colours as a video encoder takes them: Y′CbCr 4:2:0, by ITU-R BT.709.

ffmpeg can convert them too, but takes half as long over it as over the encoding.
"""

from typing import Any

import numpy as np

from hkviewer.kernels.jit import kernel

_RED, _BLUE = 0.2126, 0.0722
_LUMA = (_RED, 1 - _RED - _BLUE, _BLUE)
_Y = tuple(round(2**16 * 219 / 255 * weight) for weight in _LUMA)
_CB, _CR = (
    tuple(
        round(2**14 * 112 / 255 * ((channel == own) - weight) / (1 - _LUMA[own]))
        for channel, weight in enumerate(_LUMA)
    )
    for own in (2, 0)
)
"""Weights of red, green and blue, with 16 bits after the point; in chroma, of four pixels' sum."""
_EVEN_BYTES = 0x00FF00FF00FF00FF


@kernel
def _convert(pixels: Any, pairs: Any, luma: Any, blue: Any, red: Any) -> None:
    """Fill the three planes of a frame. Return nothing.

    pixels: uint32 (height × width,), as ARGB. pairs: the same memory as int64 (height, width / 2).
    luma: uint8 (height × width,). blue, red: uint8 (height / 2, width / 2), for Cb and Cr.
    """
    for i in range(len(pixels)):
        r, g, b = pixels[i] >> 16 & 255, pixels[i] >> 8 & 255, pixels[i] & 255
        luma[i] = np.uint32(_Y[0] * r + _Y[1] * g + _Y[2] * b + (33 << 15)) >> 16
    for row in range(len(blue)):
        upper, lower, cb, cr = pairs[2 * row], pairs[2 * row + 1], blue[row], red[row]
        for i in range(len(cb)):
            even = (upper[i] & _EVEN_BYTES) + (lower[i] & _EVEN_BYTES)
            odd = (upper[i] >> 8 & _EVEN_BYTES) + (lower[i] >> 8 & _EVEN_BYTES)
            even, odd = np.uint32(even + (even >> 32)), np.uint32(odd + (odd >> 32))
            r, g, b = even >> 16, odd & 0xFFFF, even & 0xFFFF
            cb[i] = np.uint32(_CB[0] * r + _CB[1] * g + _CB[2] * b + (257 << 15)) >> 16
            cr[i] = np.uint32(_CR[0] * r + _CR[1] * g + _CR[2] * b + (257 << 15)) >> 16


def yuv420(frame: np.ndarray) -> np.ndarray:
    """Return the planes Y′, Cb and Cr of `frame`, one after the other, in the range of television.

    `frame` is uint8 (height, width, 4), as blue, green, red and any, with even sides.
    """
    height, width, _ = frame.shape
    if height % 2 or width % 2:
        raise ValueError(f"a video's sides must be even, not {width} by {height}")
    rows = np.require(frame, requirements=("C", "W")).reshape(height, -1)
    planes = np.empty(height * width * 3 // 2, np.uint8)
    luma, chroma = planes[: height * width], planes[height * width :].reshape(2, height // 2, -1)
    _convert(rows.view(np.uint32).ravel(), rows.view(np.int64), luma, *chroma)
    return planes
