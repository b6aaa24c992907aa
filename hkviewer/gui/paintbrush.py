"""Painting and erasing voters before a run."""

from dataclasses import replace

import numpy as np

from hkviewer.engine.electorate import group_labels, starting_voters
from hkviewer.errors import InputError
from hkviewer.gui.state.editor import Editor
from hkviewer.gui.state.view_options import ViewOptions
from hkviewer.scenario.groups import with_positions
from hkviewer.scenario.origin import origin_of, with_origin
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import Point

MOST_VOTERS = 200_000
"""Each painted voter is a line in the scenario file, and a copy in the undo history."""
_DEVIATIONS_IN_RADIUS = 2.2
"""New voters are scattered normally, with so many standard deviations in the brush's radius."""


class Paintbrush:
    """Edits the voters' starting positions. All the dabs of one stroke are undone together."""

    def __init__(self, editor: Editor, view_options: ViewOptions) -> None:
        self._editor = editor
        self._view_options = view_options
        self._stroke = object()
        self._voters_per_dab: int | None = None
        """The first dab of a stroke sets this, so that dabs do not grow with the electorate."""

    def lift(self) -> None:
        """End the stroke, so that the next dab begins a new edit."""
        self._stroke = object()
        self._voters_per_dab = None

    def dab(self, centre: Point, erase: bool) -> None:
        """Pause at step 0, and scatter voters about `centre`, or erase those near it.

        At least one voter always remains, and explicit positions replace any blocs. Where blocs
        are tied to groups, new voters join the largest. The edit is refused beyond two dimensions
        or `MOST_VOTERS` voters.
        """
        self._editor.player.pause()
        self._editor.player.seek(0)

        def change(scenario: Scenario, _step: int) -> Scenario:
            return self._after_dab(scenario, np.array(centre), erase=erase)

        text = "erase voters" if erase else "paint voters"
        self._editor.apply(text, change, gesture=self._stroke, what_if=False)

    def _after_dab(self, scenario: Scenario, centre: np.ndarray, erase: bool) -> Scenario:
        if scenario.voters.count > MOST_VOTERS or scenario.space.dimensions > 2:
            raise InputError(
                f"The brush works in 1 or 2 dimensions, on up to {MOST_VOTERS:,} voters",
                mend="lower these first.",
            )
        positions = starting_voters(scenario)
        groups = group_labels(scenario)
        if erase:
            distances = np.linalg.norm(scenario.space.displacement(centre, positions), axis=1)
            kept = distances > self._view_options.brush_radius
            if not kept.any():
                kept[0] = True
            positions = positions[kept]
            groups = groups[kept]
        else:
            new_positions = self._scatter(scenario, centre, voter_count=len(positions))
            largest_group = np.bincount(groups).argmax()
            positions = np.vstack([positions, new_positions])
            groups = np.append(groups, np.full(len(new_positions), largest_group))
        painted = replace(scenario, voters=with_positions(scenario.voters, positions, groups))
        return with_origin(painted, origin_of(scenario))

    def _scatter(self, scenario: Scenario, centre: np.ndarray, voter_count: int) -> np.ndarray:
        """Return the positions of one dab's new voters. Any that fall beyond a wall are dropped."""
        if self._voters_per_dab is None:
            self._voters_per_dab = max(8, voter_count // 150)
        space = scenario.space
        # The count is part of the seed, so that each dab scatters its voters differently.
        random = np.random.default_rng([scenario.run.seed, voter_count])
        deviation = self._view_options.brush_radius / _DEVIATIONS_IN_RADIUS
        positions = random.normal(centre, deviation, (self._voters_per_dab, space.dimensions))
        positions = positions.round(5)
        if space.periodic:
            positions %= space.size
        else:
            inside = (positions >= 0) & (positions <= space.size)
            positions = positions[inside.all(axis=1)]
        return positions
