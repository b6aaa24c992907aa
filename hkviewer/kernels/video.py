"""A frame's colours as a video encoder takes them: Y′CbCr 4:2:0, by ITU-R BT.709.

ffmpeg can convert them too, but that adds half as much time again to the encoding.
"""

import numpy as np

from hkviewer.kernels.jit import kernel

_RED, _GREEN, _BLUE = range(3)
_LUMA = (0.2126, 1 - 0.2126 - 0.0722, 0.0722)
"""The shares of red, green and blue in luma."""
_LUMA_RANGE = 219
"""Luma runs from 16 to this much more."""
_CHROMA_RANGE = 112
"""Chroma runs this far to either side of 128."""


def _chroma_weights(colour: int) -> tuple[int, ...]:
    """Return the weights of red, green and blue in the difference between `colour` and luma."""
    scale = 2**14 * _CHROMA_RANGE / 255  # 2¹⁶ for fixed point, over the 4 pixels that are summed.
    weights = []
    for channel, luma_share in enumerate(_LUMA):
        colour_share = 1 if channel == colour else 0
        weights.append(round(scale * (colour_share - luma_share) / (1 - _LUMA[colour])))
    return tuple(weights)


# These weights have 16 bits after the point. Those of chroma apply to the sum of four pixels.
_Y = tuple(round(2**16 * _LUMA_RANGE / 255 * share) for share in _LUMA)
_CB = _chroma_weights(_BLUE)
_CR = _chroma_weights(_RED)
# Black has a luma of 16, and grey a chroma of 128. The extra half rounds to the nearest.
_LUMA_OFFSET = int(16.5 * 2**16)
_CHROMA_OFFSET = int(128.5 * 2**16)

_EVEN_BYTES = 0x00FF00FF00FF00FF


@kernel
def _convert(
    pixels: np.ndarray, pairs: np.ndarray, luma: np.ndarray, cb: np.ndarray, cr: np.ndarray
) -> None:
    """Fill the three planes of a frame.

    Args:
        pixels: uint32 (height × width,), as ARGB.
        pairs: The same memory as int64 (height, width / 2), with two pixels in each entry.
        luma: uint8 (height × width,), which receives Y′.
        cb: uint8 (height / 2, width / 2), which receives Cb for each block of 2 × 2 pixels.
        cr: The same for Cr.
    """
    for i in range(len(pixels)):
        r = (pixels[i] >> 16) & 255
        g = (pixels[i] >> 8) & 255
        b = pixels[i] & 255
        luma[i] = np.uint32(_Y[0] * r + _Y[1] * g + _Y[2] * b + _LUMA_OFFSET) >> 16

    for row in range(len(cb)):
        upper, lower = pairs[2 * row], pairs[2 * row + 1]
        cb_row, cr_row = cb[row], cr[row]
        for i in range(len(cb_row)):
            # Masking every other byte leaves each channel 16 bits, so several are summed at once.
            # The even bytes are blue and red, and the odd ones green and alpha.
            even_sums = (upper[i] & _EVEN_BYTES) + (lower[i] & _EVEN_BYTES)
            odd_sums = ((upper[i] >> 8) & _EVEN_BYTES) + ((lower[i] >> 8) & _EVEN_BYTES)
            # Add the right pixel of the pair, in the upper 32 bits, to the left one.
            even = np.uint32(even_sums + (even_sums >> 32))
            odd = np.uint32(odd_sums + (odd_sums >> 32))
            r = even >> 16
            g = odd & 0xFFFF
            b = even & 0xFFFF
            cb_row[i] = np.uint32(_CB[0] * r + _CB[1] * g + _CB[2] * b + _CHROMA_OFFSET) >> 16
            cr_row[i] = np.uint32(_CR[0] * r + _CR[1] * g + _CR[2] * b + _CHROMA_OFFSET) >> 16


def yuv420(frame: np.ndarray) -> np.ndarray:
    """Return the planes Y′, Cb and Cr of `frame`, one after the other, in limited (TV) range.

    `frame` is uint8 (height, width, 4), with even sides. Its channels are blue, green, red and one
    that is ignored.
    """
    height, width, _ = frame.shape
    if height % 2 or width % 2:
        raise ValueError(f"a video's sides must be even, not {width} by {height}")

    rows = np.require(frame, requirements=("C", "W")).reshape(height, -1)
    planes = np.empty(height * width * 3 // 2, np.uint8)
    luma = planes[: height * width]
    cb, cr = planes[height * width :].reshape(2, height // 2, -1)
    _convert(rows.view(np.uint32).ravel(), rows.view(np.int64), luma, cb, cr)
    return planes
