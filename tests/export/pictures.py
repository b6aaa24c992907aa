"""What the tests of movies and figures share."""

from xml.etree import ElementTree

import numpy as np
from PIL import Image

import hkviewer as hk

SHORT = {"size": (642, 362), "fps": 10, "seconds": 0.9, "embed": True}
"""The options of a small movie of nine frames.

Asking for `embed` avoids the warning that the listed voters of `eventful()` may be confidential.
"""
SVG = "{http://www.w3.org/2000/svg}"


def still(scenario, time, **options):
    """The RGB pixels of a figure of the same size as a `SHORT` movie."""
    hk.save_figure(scenario, "still.png", times=[time], size=SHORT["size"], embed=True, **options)
    with Image.open("still.png") as picture:
        return np.asarray(picture.convert("RGB"), dtype=float)


def words_in(svg_path):
    """All the text of an SVG, joined up, since a change of font starts a new node."""
    nodes = ElementTree.parse(svg_path).iter(f"{SVG}text")
    return "".join(node.text for node in nodes)
