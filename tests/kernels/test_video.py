"""Converting a frame's colours for the video encoder."""

import numpy as np

from hkviewer.kernels.video import yuv420


def test_a_frame_is_converted_as_bt709_says():
    frame = np.random.default_rng(0).integers(0, 256, (6, 70, 4), np.uint8)
    frame[:2, 0:2] = 255  # White
    frame[:2, 2:4] = 0  # Black
    frame[:2, 4:6] = (255, 0, 0, 255)  # Blue

    blue, green, red, _ = np.moveaxis(frame / 255, -1, 0)
    luma = 0.2126 * red + 0.7152 * green + 0.0722 * blue
    planes = [16 + 219 * luma]
    for chroma in ((blue - luma) / 1.8556, (red - luma) / 1.5748):
        block_means = chroma.reshape(3, 2, 35, 2).mean(axis=(1, 3))
        planes.append(128 + 224 * block_means)
    expected = np.concatenate([plane.ravel() for plane in planes])

    assert np.abs(yuv420(frame) - expected).max() < 0.53
