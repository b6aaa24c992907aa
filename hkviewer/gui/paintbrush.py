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


class Paintbrush:
    """Edits the voters' starting positions. All the dabs of one stroke are undone together."""

    def __init__(self, editor: Editor, view_options: ViewOptions) -> None:
        """Make edits through `editor`, with the brush radius that `view_options` holds."""
        self.editor, self.view_options = editor, view_options
        self._stroke, self._per_dab = object(), 0

    def lift(self) -> None:
        """End the stroke, so that the next dab begins a new edit."""
        self._stroke, self._per_dab = object(), 0

    def dab(self, centre: Point, erase: bool) -> None:
        """Pause at step 0, and scatter voters about `centre`, or if `erase` remove those near it.

        At least one voter always remains, and explicit positions replace any blocs. Where blocs
        are tied to groups, new voters join the largest. The edit is refused
        beyond two dimensions or `MOST_VOTERS` voters.
        """
        self.editor.player.play(False)
        self.editor.player.seek(0)
        self.editor.apply(
            "erase voters" if erase else "paint voters",
            lambda scenario, _: self._dabbed(scenario, np.array(centre), erase),
            self._stroke,
            what_if=False,
        )

    def _dabbed(self, scenario: Scenario, centre: np.ndarray, erase: bool) -> Scenario:
        space, radius = scenario.space, self.view_options.brush_radius
        if scenario.voters.count > MOST_VOTERS or space.dimensions > 2:
            raise InputError(
                f"The brush works in 1 or 2 dimensions, on up to {MOST_VOTERS:,} voters",
                mend="lower these first.",
            )
        voters, labels = starting_voters(scenario), group_labels(scenario)
        if erase:
            outside = np.linalg.norm(space.displacement(centre, voters), axis=1) > radius
            outside[0] |= not outside.any()
            voters, labels = voters[outside], labels[outside]
        else:
            self._per_dab = self._per_dab or max(8, len(voters) // 150)
            random = np.random.default_rng([scenario.run.seed, len(voters)])
            new = random.normal(centre, radius / 2.2, (self._per_dab, space.dimensions)).round(5)
            new = (
                new % space.size
                if space.periodic
                else new[((new >= 0) & (new <= space.size)).all(1)]
            )
            voters = np.vstack([voters, new])
            labels = np.append(labels, np.full(len(new), np.bincount(labels).argmax()))
        painted = replace(scenario, voters=with_positions(scenario.voters, voters, labels))
        return with_origin(painted, origin_of(scenario))
