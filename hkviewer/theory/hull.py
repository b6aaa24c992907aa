"""The convex hull and the diameter of a set of points, which have the shape (count, d)."""

import numpy as np

_ON_THE_EDGE = 1e-18
"""A point whose cross product with an edge is no greater than this is not outside that edge."""


def _extreme_points(points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the lowest of the leftmost points, and the highest of the rightmost."""
    xs = points[:, 0]
    leftmost = points[xs == xs.min()]
    rightmost = points[xs == xs.max()]
    return leftmost[leftmost[:, -1].argmin()], rightmost[rightmost[:, -1].argmax()]


def hull_corners(points: np.ndarray) -> np.ndarray:
    """Return the corners of the convex hull in 1D or 2D, anticlockwise from the left.

    This is quickhull. The points may coincide, or all lie on one line.
    """
    left, right = _extreme_points(points)
    if points.shape[1] == 1:
        return np.array([left, right])

    corners = []
    # A stack of edges, each with the points that may lie outside it. The lower side is on top.
    edges = [(right, left, points), (left, right, points)]
    while edges:
        start, end, candidates = edges.pop()
        edge_x, edge_y = end - start
        outward = edge_y * (candidates[:, 0] - start[0]) - edge_x * (candidates[:, 1] - start[1])
        is_outside = outward > _ON_THE_EDGE
        if is_outside.any():
            furthest = candidates[outward.argmax()]
            outside = candidates[is_outside]
            edges.append((furthest, end, outside))
            edges.append((start, furthest, outside))
        else:
            corners.append(start)
    return np.array(corners)


def diameter(points: np.ndarray) -> float:
    """Return the exact greatest distance between two of the points.

    Two points are no further apart than the sum of their distances from a centre. So the outermost
    points are tried first, and pairs that cannot beat the longest so far are skipped.
    """
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    from_centre = np.linalg.norm(points - centre, axis=1)
    outermost_first = np.argsort(-from_centre)
    ordered = points[outermost_first]
    radii = from_centre[outermost_first]

    longest = 0.0
    for index, radius in enumerate(radii):
        if 2 * radius <= longest:
            break
        # Only partners whose radius is at least `longest - radius` can be far enough away.
        end = np.searchsorted(-radii, radius - longest, side="right")
        distances = np.linalg.norm(ordered[index:end] - ordered[index], axis=1)
        longest = max(longest, float(distances.max(initial=0.0)))
    return longest
